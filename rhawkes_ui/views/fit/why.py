"""Why this answer: the leading models, the whole ranking, and the cautions that had no room."""

from collections.abc import Sequence

import streamlit as st

from rhawkes_core import Counts
from rhawkes_core.fitting.result import Fit
from rhawkes_core.verdict.compare import Comparison
from rhawkes_ui.figures.analysis import ranking_bars
from rhawkes_ui.page import tables
from rhawkes_ui.page.caution import Caution, show_cautions
from rhawkes_ui.page.display import chart, folded, say
from rhawkes_ui.text import plain, plain_message
from rhawkes_ui.views.fit import inarma

_LEADERS = 3
_LEGEND = (
    "BIC and AIC reward a good fit and charge for each parameter, so the best model is 0 behind. A "
    "lead of 6 in BIC is strong evidence. The report under Export has more columns, and tests of "
    "nested models."
)


def show(comparison: Comparison, current: Fit | None, cautions: Sequence[Caution]) -> None:
    """The first of the cautions is on show already."""
    box = folded("Why this answer", "why", ["ranking"])
    if not box.open:
        return
    with box:
        say(plain_message(comparison._support))
        if comparison._verdict.findings:
            st.table(tables.rivals(comparison), border="horizontal")
        chart(ranking_bars(comparison.table.loc[_leaders(comparison)]), "ranking")
        st.table(tables.short_ranking(comparison), border="horizontal")
        st.caption(_LEGEND)
        for name, reason in comparison.skipped.items():
            st.caption(f"The model “{plain(name)}” was left out. {plain_message(reason)}")
        if isinstance(data := comparison.fits[comparison.best].events, Counts):
            inarma.show(data, comparison)
        show_cautions(cautions[1:])
        covered = {caution.covers for caution in cautions}
        for warning in dict.fromkeys(
            [*comparison._warnings, *(current.warnings if current else ())]
        ):
            if warning not in covered and not comparison._verdict.answers(warning):
                st.warning(plain_message(warning))


def _leaders(comparison: Comparison) -> list[str]:
    """The first few, and the best on either side of the question."""
    verdict, ranked = comparison._verdict, comparison.table.sort_values("bic")
    sides = {entry.label for entry in (verdict.triggering, verdict.untriggered) if entry}
    return [
        name
        for place, (name, label) in enumerate(ranked["model"].items())
        if place < _LEADERS or label in sides
    ]
