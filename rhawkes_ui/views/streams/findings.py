"""What a fit of several streams says: who excites whom, what comes next, and whether it fits."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd
import streamlit as st

from rhawkes_core import Events, diagnose
from rhawkes_core.diagnostics.time_change import time_change
from rhawkes_core.fitting.estimates import BOUNDARY, FIXED, FLAT, ROUGH
from rhawkes_core.fitting.result import Fit
from rhawkes_ui.controls.settings import Settings
from rhawkes_ui.export.spreadsheet import to_csv
from rhawkes_ui.figures.network import by_likeness, network
from rhawkes_ui.figures.residuals import at_a_glance
from rhawkes_ui.figures.shapes import along_time
from rhawkes_ui.figures.streams import matrix, typed_barcodes
from rhawkes_ui.page.caution import Caution, show_cautions
from rhawkes_ui.page.display import (
    MAIN_CHECKS_HELP,
    chart,
    download,
    download_model,
    fit_line,
    fit_warnings,
    folded,
    guarded,
    headline,
    say,
    show_caption,
    show_table,
)
from rhawkes_ui.page.tables import estimates, main_checks
from rhawkes_ui.page.work import remembered
from rhawkes_ui.text import decimals, number, p_text, plain
from rhawkes_ui.views.fit.forecast import holds_out, is_cumulative
from rhawkes_ui.views.streams import forecast

FALSE_DISCOVERIES = 0.05
_FEW, _MOST_LISTED = 6, 8
_BOUNDLESS = 100
"""An interval that reaches this ratio says nothing."""
_NOTES = {BOUNDARY: "none seen", FIXED: "held at 0", FLAT: "not known"}

Names = tuple[str, ...]


def show(
    settings: Settings,
    fit: Fit,
    effects: pd.DataFrame,
    rivals: Mapping[str, Fit],
    names: Names,
    cautions: Sequence[Caution],
) -> None:
    judged = effects.assign(
        clear=effects["q_value"] <= FALSE_DISCOVERIES,
        leads=effects["lead_q_value"] <= FALSE_DISCOVERIES,
    )
    found = judged[judged["clear"]]
    headline(*_answer(fit, found, names))
    height = 270 if len(names) <= _FEW else 440
    left, right = st.columns(2)
    with left:
        _heat_map(fit, names, height)
    events, is_binned = fit.events, bool(fit.events.bin_width)
    change = remembered("stream residuals", fit, lambda: time_change(fit.model, events))
    say(remembered("stream line", fit, lambda: fit_line(change)), help=MAIN_CHECKS_HELP)
    show_cautions(cautions[:1])
    timeline, below = st.columns(2)
    if is_binned and len(names) <= _FEW:  # Their counts come first.
        right, timeline = timeline, right
    with right if len(names) <= _FEW else below:  # A network of a few repeats their matrix.
        chart(at_a_glance(change, 270), "residuals")
    with below if len(names) <= _FEW else right:
        chart(network(fit.model.branching_matrix, found, names, height), "network")
    with timeline:
        chart(
            typed_barcodes(events, names)
            if isinstance(events, Events)
            else along_time(fit.model, events, height=300)
            if is_binned
            else along_time(None, events),
            "barcodes",
        )
    with st.sidebar:
        hold_out = isinstance(events, Events) and holds_out(settings)
        cumulative = is_cumulative(settings)
    charts = ["fan", "next-event", "next-type"]
    box = folded("What comes next", "streams next", charts, hold_out or cumulative or is_binned)
    if box.open:
        with box, guarded():
            forecast.show(fit, names, hold_out, cumulative, is_binned and len(names) > _FEW)
    with st.expander("Why this answer"):
        say("\n".join(f"- {line}" for line in _sentences(judged, found, rivals, names)))
        show_table(remembered("stream checks", fit, lambda: _checks(fit, names)))
        show_caption("These tests' p-values are too large, because the model was fitted.")
        show_caption(
            "Streams by number: " + ", ".join(f"{m + 1} is {plain(x)}" for m, x in enumerate(names))
        )
        if len(names) <= _FEW:
            show_table(estimates(fit))
        else:
            st.dataframe(remembered("stream estimates", fit, lambda: estimates(fit)))
        fit_warnings(fit)
    with st.sidebar:
        download_model(fit)
        named = effects.assign(
            **{side: np.array(names)[effects[side]] for side in ("parent", "child")}
        )
        download("Cross effects (CSV)", "effects.csv", fit, lambda: to_csv(named))


def _answer(fit: Fit, found: pd.DataFrame, names: Names) -> tuple[str, list[tuple[str, str, str]]]:
    """In words, and as figures of the strongest of the clear effects."""
    question, pairs = "Does one stream trigger another?", len(names) * (len(names) - 1)
    count = "Links between streams", f"{len(found):,} of {pairs:,}", "beyond chance"
    if found.empty:
        return f"**{question} No sign of it.** Chance could explain every effect between them.", [
            count
        ]
    row = found.nlargest(1, ["leads", "estimate"]).to_dict("records")[0]
    parent, child = plain(names[row["parent"]]), plain(names[row["child"]])
    delay = fit.model.streams[row["child"]].links[row["parent"]].delay.median
    within, ratio = fit.events.clock.duration(delay), number(row["estimate"], 2)
    if not row["leads"]:
        return (
            f"**{question} Unclear.** “{parent}” and “{child}” come together, but neither is shown "
            "to come first, once any cycles are allowed for. They may trigger each other, or share "
            "an outside cause.",
            [count, ("Typical delay", within, "if triggered")],
        )
    return (
        f"**{question} Yes.** The strongest effect is that “{parent}” triggers “{child}”, "
        f"typically within {plain(within)}.",
        [
            count,
            ("Strongest", f"{ratio} events", "for each parent"),
            ("Typical delay", within, "half come sooner"),
        ],
    )


def _heat_map(fit: Fit, names: Names, height: int) -> None:
    ratios, table = fit.model.branching_matrix, fit.table()
    order = by_likeness(ratios)

    def cell(child: int, parent: int) -> str:
        value, _, lower, upper, note = table.loc[f"branching[{child}][{parent}]"]
        if upper > _BOUNDLESS and note in ("", ROUGH):
            note = FLAT
        if note not in ("", ROUGH):
            return f"{value:.2f}<br>{_NOTES.get(note, note)}"
        return f"{value:.2f}<br>{decimals(lower, 2)} to {decimals(upper, 2)}"

    cells = remembered(
        "stream cells", fit, lambda: [[cell(child, parent) for parent in order] for child in order]
    )
    title = f"Children per parent. Spectral radius {fit.model.spectral_radius:.2f}"
    ordered = [names[m] for m in order]
    chart(matrix(ratios[np.ix_(order, order)], cells, ordered, height, title), "matrix")


def _sentences(
    effects: pd.DataFrame, found: pd.DataFrame, rivals: Mapping[str, Fit], names: Names
) -> list[str]:
    listed = effects if len(names) == 2 else found.nlargest(_MOST_LISTED, ["leads", "estimate"])
    lines = []
    for row in listed.to_dict("records"):
        parent, child = plain(names[row["parent"]]), plain(names[row["child"]])
        verb = "excites" if row["leads"] else "may excite"
        verb = verb if row["clear"] else "is not shown to excite"
        lines.append(f"**{parent}** {verb} **{child}** ({p_text(row['p_value'])}).")
    lines.append(
        f"Of {len(effects):,} possible effects between streams, {len(found):,} stand out at a "
        f"false discovery rate of {FALSE_DISCOVERIES:.0%}."
    )
    if unclear := (~found["leads"]).sum():
        lines.append(
            f"**The cause is unclear** for {unclear:,} of them, where the parent is not shown to "
            "come first. The two streams may excite each other, or follow cycles or shocks."
        )
    if found["leads"].any():
        lines.append("An outside cause that reaches one stream sooner would look like an effect.")
    if len(rivals) > 1:
        # A likelihood-ratio test rejects a true Poisson too often with so many parameters.
        best, *rest = sorted(rivals, key=lambda name: rivals[name].bic)
        leads = (f"“{x}” by {decimals(rivals[x].bic - rivals[best].bic)}" for x in rest)
        lines.append(f"The “{best}” background fits better in BIC than {', '.join(leads)}.")
    return lines


def _checks(fit: Fit, names: Names) -> pd.DataFrame:
    model, events = fit.model, fit.events
    noun = "counts" if events.bin_width else "times"
    rows = {f"All {noun}": diagnose(model, events)}
    rows |= {} if events.bin_width else {"Types": diagnose(model, events, of="types")}
    for stream, name in enumerate(names if len(names) <= _FEW else ()):
        rows[f"{noun.capitalize()} of {plain(name)}"] = diagnose(model, events, stream=stream)
    return main_checks(rows)
