"""The chosen model and another from the ranking, on the same residual plots."""

import streamlit as st

from rhawkes_core import InputError
from rhawkes_core.diagnostics.diagnose import tabulate
from rhawkes_core.diagnostics.poisson_tests import MAIN_CHECKS
from rhawkes_core.diagnostics.time_change import time_change
from rhawkes_ui.controls.chosen import Chosen
from rhawkes_ui.controls.current_model import compared, fitted
from rhawkes_ui.controls.settings import Settings
from rhawkes_ui.export.methods import ranked_label
from rhawkes_ui.figures.residuals import overlaid
from rhawkes_ui.page.display import chart, estimates_table, say, show_caption, show_table
from rhawkes_ui.page.tables import main_checks
from rhawkes_ui.page.work import remembered


def show(settings: Settings, data: Chosen) -> None:
    fit, comparison = fitted(settings, data), compared(data)
    if fit is None or comparison is None:
        return
    label = ranked_label(fit, comparison) or "Your model"
    ranked = comparison.table.sort_values("bic", kind="stable")["model"]
    others = {str(name): each for name, each in ranked.items() if each != label}
    if not others:
        raise InputError("There are not enough events for a second model. Use a longer record.")
    with st.sidebar:
        usual = "poisson" if "poisson" in others else None
        name = settings.choice("against", "Second model", others, usual)
    models = {label: fit.model, others[name]: comparison.fits[name].model}
    changes = remembered(
        "versus",
        (fit, comparison.fits[name]),
        lambda: {key: time_change(model, data.events) for key, model in models.items()},
    )
    say(
        "Grey is the chosen model, and :violet[**violet**] is the second. The residuals of a model "
        "that fits stay within the :green[**green**] bands."
    )
    chart(overlaid(changes, 330), "versus")
    show_table(main_checks({key: tabulate(x, checks=MAIN_CHECKS) for key, x in changes.items()}))
    show_caption("These p-values are too large, because the models were fitted to these events.")
    show_caption("The estimates of the chosen model:")
    estimates_table(fit)
