"""One HTML file that holds the whole analysis, and needs no network."""

from collections.abc import Iterable
from html import escape

import pandas as pd
import plotly.graph_objects as go

from rhawkes_core import Events, decluster
from rhawkes_core.advice import for_the_app
from rhawkes_core.diagnostics.diagnose import tabulate
from rhawkes_core.diagnostics.time_change import time_change
from rhawkes_core.fitting.result import Fit
from rhawkes_core.fitting.typical import main_delay
from rhawkes_core.models.saving import to_json
from rhawkes_core.verdict.compare import Comparison
from rhawkes_core.verdict.sensitivity import variants
from rhawkes_ui.export.formula import latex, plain_text
from rhawkes_ui.export.methods import about_data, methods, ranked_label, references
from rhawkes_ui.export.pictures import pictures
from rhawkes_ui.figures.analysis import declustered
from rhawkes_ui.figures.canvas import Canvas, standalone
from rhawkes_ui.figures.first_look import gaps_and_dispersion
from rhawkes_ui.figures.residuals import FULL, residual_plots
from rhawkes_ui.figures.shapes import along_time
from rhawkes_ui.page import tables
from rhawkes_ui.text import decimals, p_text

_HEAD = """<!doctype html><html lang="en"><meta charset="utf-8">
<meta name="viewport" content="width=device-width"><link rel="icon" href="data:,">
<title>rhawkes report</title><style>
body { font: 16px/1.5 system-ui, sans-serif; color: #1b2430; max-width: 62rem; margin: 2rem auto; }
table { border-collapse: collapse; margin: 1rem 0; }
th, td { border-bottom: 1px solid #d5dae1; padding: 0.25rem 0.7rem; text-align: left; }
pre { white-space: pre-wrap; }
</style>"""
_ONE_MODEL = (
    "These intervals hold for this one model. The range in the answer above also allows for the "
    "others, so it can be wider."
)
_MOVES = (
    "The same model was fitted again to parts of the data, and any other models to all of them. An "
    "answer that you can rely on changes little from row to row, except for models that are more "
    "than 6 behind in BIC."
)


def _text(tag: str, text: str) -> str:
    return f"<{tag}>{escape(text)}</{tag}>"


def _list(items: Iterable[str]) -> str:
    return "<ul>" + "".join(_text("li", for_the_app(item)) for item in items) + "</ul>"


def _table(table: pd.DataFrame, index: bool = True) -> str:
    return table.rename_axis(None).to_html(border=0, index=index, justify="left")


def _figure(figure: Canvas | go.Figure, library: bool = False) -> str:
    config = {"displayModeBar": False}
    return standalone(figure).to_html(full_html=False, include_plotlyjs=library, config=config)


def report(fit: Fit, source: str, comparison: Comparison | None = None) -> str:
    model, events, span = fit.model, fit.events, (0.0, fit.events.end)
    change = time_change(model, events)
    tests = tabulate(change, fitted=True)
    tests["p_value"] = ["" if pd.isna(p) else p_text(p) for p in tests["p_value"]]
    judged = pictures(fit)
    verdict = comparison.verdict.splitlines() if comparison else []
    scores = f"The log-likelihood is {decimals(fit.log_likelihood, 4)}"
    if label := ranked_label(fit, comparison):
        scores += f". {_ONE_MODEL}"
    else:
        scores += f", AIC is {decimals(fit.aic)} and BIC is {decimals(fit.bic)}."
    parts = [
        _HEAD,
        _text("h1", f"Fit of {source}"),
        _text("p", f"The data are {about_data(events)}"),
        _list(events.notes),
        *(_text("p", line) for line in map(for_the_app, verdict)),
        _text("h2", label or model.caption),
        _text("p", scores),
        _table(tables.estimates(fit)),
        _list(warning for warning in fit.warnings if warning not in verdict),
        _figure(along_time(model, events, span), library=True),
        _text("h2", "Does it fit?"),
        _text("p", "These p-values are too large, because the model was fitted to these events."),
        _table(
            tests[["verdict", "p_value", "detects"]].set_axis(
                ["Result", "p", "What it sees"], axis=1
            )
        ),
        _figure(residual_plots(change, FULL, 3, 520)),
        _text("p", "Below, grey is measured from the data, and violet is the model."),
        _figure(judged.figure()),
        _list(judged.remarks),
    ]
    if isinstance(events, Events) and len(events) > 4:
        parts += [
            _text("h2", "The events beside pure chance"),
            _text("p", "Green is a Poisson process with a constant rate, not the fitted model."),
            _figure(gaps_and_dispersion(events)),
        ]
    if isinstance(events, Events) and model.has_parents and main_delay(fit):
        parts += [
            _text("h2", "Who triggered whom"),
            _figure(declustered(events, decluster(model, events), span)),
        ]
    before, after = methods(fit, comparison)
    parts += [
        _text("h2", "How the answer moves"),
        _text("p", _MOVES),
        _table(tables.sensitivity(variants(fit, comparison))),
        _text("h2", "Methods"),
        _text("p", before),
        "<blockquote>" + "".join(_text("p", line) for line in plain_text(model)) + "</blockquote>",
        _text("p", after),
        "<details>" + _text("summary", "The equations in LaTeX"),
        _text("pre", "\n".join(latex(model))) + "</details>",
        _text("h2", "References"),
        _list(references(f"{before} {after}")),
    ]
    if comparison:
        parts += [
            _text("h2", "Other models"),
            _table(tables.ranking(comparison.table, comparison.fits)),
            _table(tables.ratio_tests(comparison), index=False),
        ]
    parts += [
        _text("h2", "The model, to load again"),
        "<details>" + _text("summary", "Save this text as a .json file"),
        _text("pre", to_json(model, events.clock.unit)) + "</details>",
    ]
    return "\n".join(parts)
