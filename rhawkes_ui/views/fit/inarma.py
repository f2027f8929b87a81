"""INARMA series fitted to counts, beside the models in continuous time."""

import pandas as pd

from rhawkes_core import Counts, InputError, fit_inarma
from rhawkes_core.fitting.inarma import InarmaFit
from rhawkes_core.progress import Progress, each
from rhawkes_core.verdict.compare import Comparison
from rhawkes_ui.page.display import show_caption, show_table
from rhawkes_ui.page.work import on_demand
from rhawkes_ui.text import decimals, number

ORDERS = ((1, 0), (2, 0), (4, 0), (1, 1))
MOST_TERMS = 200_000
"""In one likelihood. A fit takes a few hundred of those, and cannot be stopped."""


def show(counts: Counts, comparison: Comparison) -> None:
    if not counts.scored.all():
        show_caption("INARMA is left out, as it cannot pass over a history or missing bins.")
        return
    if ((counts.parents + 1.0) ** 2).sum() > MOST_TERMS:
        show_caption("INARMA is left out, as these counts are too large to sum over quickly.")
        return

    def work(progress: Progress) -> dict[str, InarmaFit]:
        try:
            fits = each(lambda order: fit_inarma(counts.parents, *order), ORDERS, progress)
        except InputError:  # Too few bins with events.
            return {}
        return {f"INARMA{order}": fit for order, fit in zip(ORDERS, fits, strict=True)}

    if fits := on_demand("inarma", counts, "Fitting INARMA series", work):
        rows = {
            name: {
                "Log-likelihood": decimals(fit.log_likelihood),
                "ΔAIC": decimals(fit.aic - comparison.table["aic"].min()),
                "Children per event": number(sum(fit.model.ar), 2),
            }
            for name, fit in fits.items()
        }
        show_table(pd.DataFrame.from_dict(rows, orient="index"))
        show_caption(
            "INARMA series on the same counts, against the best AIC above. They have no children "
            "within a bin, so they see less excitation when delays are short."
        )
