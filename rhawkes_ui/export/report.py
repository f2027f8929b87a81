"""One HTML file that holds the whole analysis, and needs no network."""

import pandas as pd

from rhawkes_core import Events, decluster
from rhawkes_core.analysis.known_delay import KnownDelay
from rhawkes_core.data.base import Data
from rhawkes_core.diagnostics.diagnose import tabulate
from rhawkes_core.diagnostics.time_change import time_change
from rhawkes_core.effects.over_time import OverTime
from rhawkes_core.fitting.result import Fit
from rhawkes_core.fitting.typical import main_delay
from rhawkes_core.models.saving import to_json
from rhawkes_core.notes import for_the_app
from rhawkes_core.verdict.compare import Comparison
from rhawkes_core.verdict.sensitivity import variants
from rhawkes_core.verdict.summary import summarise
from rhawkes_ui.export.formula import latex, plain_text
from rhawkes_ui.export.methods import about_data, methods, ranked_label, references
from rhawkes_ui.export.pictures import pictures
from rhawkes_ui.export.templates import TEMPLATES
from rhawkes_ui.figures.analysis import declustered
from rhawkes_ui.figures.canvas import standalone
from rhawkes_ui.figures.first_look import gaps_and_dispersion
from rhawkes_ui.figures.forecasts import ratio_and_data
from rhawkes_ui.figures.residuals import FULL, residual_plots
from rhawkes_ui.figures.shapes import along_time
from rhawkes_ui.page import tables
from rhawkes_ui.page.steps import Words, allowances, latest
from rhawkes_ui.text import decimals, moment, p_text

_HELPERS = {
    "decimals": decimals,
    "for_the_app": for_the_app,
    "standalone": standalone,
    "tables": tables,
}


def report(fit: Fit, source: str, comparison: Comparison | None = None) -> str:
    """Its words and their order are in assets/report.html."""
    model, events, span = fit.model, fit.events, (0.0, fit.events.end)
    change = time_change(model, events)
    tests = tabulate(change, fitted=True)[["verdict", "p_value", "detects"]]
    tests["p_value"] = ["" if pd.isna(p) else p_text(p) for p in tests["p_value"]]
    beside_chance = families = None
    if isinstance(events, Events):
        if len(events) > 4:
            beside_chance = gaps_and_dispersion(events)
        if model.has_parents and main_delay(fit):
            families = declustered(events, decluster(model, events), span)
    paragraphs = methods(fit, comparison)
    return TEMPLATES.get_template("report.html").render(
        _HELPERS,
        title=f"Fit of {source}",
        data=events,
        fit=fit,
        comparison=comparison,
        about_data=about_data(events),
        answer=summarise(comparison)[:3] if comparison else (),
        reasons=[comparison._support, *comparison._warnings] if comparison else [],
        label=ranked_label(fit, comparison),
        timeline=along_time(model, events, span),
        tests=tests.set_axis(["Result", "p", "What it sees"], axis=1),
        residuals=residual_plots(change, FULL, 3, 520),
        pictures=pictures(fit),
        beside_chance=beside_chance,
        families=families,
        variants=variants(fit, comparison),
        methods=paragraphs,
        equations=plain_text(model),
        latex=latex(model),
        references=references(" ".join(paragraphs)),
        saved_model=to_json(model, events.clock.unit),
    )


def steps_table(found: OverTime, ratio: str, events: str) -> pd.DataFrame:
    table = found.in_file_terms()
    steps = {"From": table["start"].map(moment), "Until": table["end"].map(moment)}
    steps[events] = table["events"]
    for heading, name in {ratio: "estimate", "95% from": "lower_95", "to": "upper_95"}.items():
        steps[heading] = table[name].map(lambda x: "not known" if pd.isna(x) else f"{x:.2f}")
    return pd.DataFrame(steps)


def report_over_time(
    found: OverTime, data: Data, known: KnownDelay, source: str, words: Words
) -> str:
    headline, meaning = latest(found, data, words)
    ratio, delay, events = words
    unit = data.clock.unit or "units of time"
    outside = "Their rate from outside was fitted."
    if known.background is not None:
        outside = f"Their rate from outside was held at {known.background:g}."
    method = (
        f"The {ratio.lower()} is that of Cori et al. (2013). It is constant within each step, and "
        f"was fitted by maximum likelihood. {events} are expected in proportion to the earlier "
        f"ones, weighted by a gamma law for the {delay.lower()}. {outside} "
        f"{allowances(found, known)}"
    )
    return TEMPLATES.get_template("report_over_time.html").render(
        _HELPERS,
        title=f"{ratio} of {source}",
        data=data,
        about_data=about_data(data),
        headline=headline,
        meaning=meaning,
        assumed=f"The {delay.lower()} was taken as known, with a mean of {known.mean:g} {unit} "
        f"and a standard deviation of {known.deviation:g} {unit}.",
        notes=found.notes,
        picture=ratio_and_data(found, data, (ratio, events), data.clock, None),
        steps=steps_table(found, ratio, events),
        method=method,
        references=references(method),
    )
