"""Everything that a view shows: words, tables, charts and the sentences of tests."""

import zlib
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any, Literal

import pandas as pd
import plotly.graph_objects as go
import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from rhawkes_core import InputError, bootstrap
from rhawkes_core.diagnostics.diagnose import REJECTS, Outcome, run_checks
from rhawkes_core.diagnostics.poisson_tests import CHECKS, MAIN_CHECKS
from rhawkes_core.diagnostics.time_change import TimeChange
from rhawkes_core.fitting.result import Fit, omori_words
from rhawkes_core.fitting.typical import main_delay
from rhawkes_core.models.saving import to_json
from rhawkes_core.progress import Progress
from rhawkes_core.verdict.summary import process
from rhawkes_ui.figures.canvas import NARROW, Canvas, as_figure
from rhawkes_ui.figures.enlarged import enlarged
from rhawkes_ui.figures.residuals import at_a_glance
from rhawkes_ui.page import frame, glossary, projector
from rhawkes_ui.page.excerpt import in_excerpt, is_hidden
from rhawkes_ui.page.shown import Element, chart_name, plot_argument, shown
from rhawkes_ui.page.tables import estimates
from rhawkes_ui.page.work import on_demand
from rhawkes_ui.paths import ASSETS
from rhawkes_ui.text import p_text, plain, plain_message

_CHART = {
    "displaylogo": False,
    "modeBarButtons": [["zoom2d", "pan2d", "resetScale2d"]],
    "showTips": False,
}
_KEYS = f"<script>{(ASSETS / 'animation_keys.js').read_text(encoding='utf-8')}</script>"


def show_text(text: str, **options: Any) -> None:
    """Like the others below, this also notes what it draws, for a recording or `plot` to use."""
    shown().parts.append(Element("words", text))
    st.markdown(text, **options)


def show_caption(text: str) -> None:
    shown().parts.append(Element("caption", text))
    st.caption(text)


def show_warning(text: str, **options: Any) -> None:
    shown().parts.append(Element("warning", text))
    st.warning(text, **options)


def show_info(text: str) -> None:
    shown().parts.append(Element("info", text))
    st.info(text)


def show_error(text: str) -> None:
    shown().parts.append(Element("error", text))
    st.error(text)


def show_table(table: pd.DataFrame, **options: Any) -> None:
    shown().parts.append(Element("table", table))
    st.table(table, border="horizontal", **options)


def pick_button(label: str, action: Callable[[], None], disabled: bool) -> None:
    """One of a row of answers. A recording holds what each of them leads to."""
    shown().picks[label] = action
    st.button(label, f"pick {label}", on_click=action, disabled=disabled)


@contextmanager
def guarded() -> Iterator[None]:
    """Show an InputError in place, and carry on with the rest of the page."""
    try:
        yield
    except InputError as error:
        show_error(plain_message(error))


def say(text: str, help: str | None = None) -> None:
    """A view's own sentence. In the course, the step's text takes its place."""
    if not in_excerpt():
        show_text(glossary.explained(text), help=help)


def headline(answer: str, figures: Sequence[tuple[str, str, str]]) -> None:
    """A page's answer, beside its main figures: each a name, a value, and a remark on it."""
    with st.container(border=True, key="headline"):
        left, right = st.columns([11, 10], vertical_alignment="center")
        with left:
            show_text(glossary.explained(answer))
        side: Literal["left", "right"] = "left" if NARROW.get() else "right"
        with right.container(horizontal=True, gap="medium", horizontal_alignment=side):
            for name, value, remark in figures:
                lines = f":small[{name}]", f"**{plain(value)}**", f":small[{plain(remark)}]"
                show_text("  \n".join(lines), width="content")


def details(label: str, text: str) -> None:
    if not in_excerpt():
        st.expander(label).markdown(text)


def folded(label: str, key: str, charts: Collection[str], wanted: bool = False) -> Any:
    """An expander whose content is made only once it is `open`. It holds the named charts."""
    wanted = wanted or frame.wanted() in charts or plot_argument("chart") in charts
    return st.expander(label, expanded=wanted, key=key, on_change="rerun")


def confirmed(label: str, consequence: str, action: Callable[[], None]) -> None:
    """A button for what cannot be undone. It opens a second one, which names the consequence."""
    with st.popover(label, type="tertiary"):
        st.button(consequence, on_click=action)


def with_aside(key: str) -> Sequence[DeltaGenerator]:
    """A wide place, and a narrow one for the chart with this key."""
    return [st.container(), st.container()] if is_hidden(key) else st.columns([5, 2])


def chart(drawing: Canvas | go.Figure, key: str) -> None:
    if is_hidden(key):
        return
    figure = as_figure(drawing)
    glossary.notice(_labels(figure))
    config = _CHART | {"displayModeBar": False} if NARROW.get() else _CHART
    if figure.layout.dragmode is False:
        # Plotly would count each tap as a double click, which can freeze a chart that is new.
        config = config | {"doubleClickDelay": 0}
    shown().charts[key] = figure
    shown().parts.append(Element("chart", key))
    if not shown().has_screen:
        return
    sized = enlarged(figure) if projector.is_on() else figure
    options: dict[str, Any] = {"key": f"chart-{key}", "config": config, "alt": figure.layout.meta}
    if not frame.wanted():
        st.plotly_chart(sized, **options)
    elif key != "waiting" and frame.takes(chart_name(key)):
        frame.place(figure.layout.height).plotly_chart(sized, height="stretch", **options)


def _labels(figure: go.Figure) -> str:
    layout = figure.layout.to_plotly_json()
    titles = [each.get("title", {}) for name, each in layout.items() if "axis" in name]
    texts = [each.get("text", "") for each in [*titles, *layout.get("annotations", ())]]
    return " ".join([*texts, *(trace.name for trace in figure.data if trace.showlegend)])


def animation(figure: go.Figure, key: str, inputs: object) -> None:
    """A chart with frames. It is built anew when its inputs change, or old frames would linger."""
    chart(figure, f"moving-{key}-{zlib.crc32(repr(inputs).encode())}")
    st.html(_KEYS, unsafe_allow_javascript=True)


def download(
    label: str,
    file_name: str,
    inputs: object,
    content: Callable[[], str | bytes],
    heavy: bool = False,
) -> None:
    """A button for `content()`, which is remembered for this visitor until `inputs` change.

    heavy: the content is slow to make or large, so a first click prepares it.

    Streamlit gets bytes, because a file that it makes from a callable belongs to no visitor, and
    other visitors' reruns delete it. As a fragment, preparing one file leaves the rest on offer.
    """

    if not in_excerpt():
        _download(label, file_name, inputs, content, heavy)


def download_model(fit: Fit) -> None:
    download("Model (JSON)", "model.json", fit, lambda: to_json(fit.model, fit.events.clock.unit))


@st.fragment
def _download(
    label: str, file_name: str, inputs: object, content: Callable[[], str | bytes], heavy: bool
) -> None:
    def as_bytes(_: Progress) -> bytes:
        made = content()
        return made.encode() if isinstance(made, str) else made

    button = f"Prepare: {label}" if heavy else None
    with guarded():
        data = on_demand(
            f"download {label}",
            inputs,
            "Preparing",
            as_bytes,
            button,
            primary=False,
            width="stretch",
        )
        if data is not None:
            st.download_button(label, data, file_name, on_click="ignore", width="stretch")


def estimates_table(fit: Fit, with_curve: bool = False) -> None:
    """The estimates with their errors and intervals, and the fit's warnings."""
    glossary.notice("standard error")
    show_table(table := estimates(fit, with_curve))
    if len(table) < len(estimates(fit)):
        show_caption("The changing background rate is drawn in blue. Export has its numbers.")
    if constants := omori_words(fit):
        unit = plain(fit.events.clock.unit or "the unit of the file")
        show_caption(f"As seismologists quote it, with time in {unit}: {constants}.")
    fit_warnings(fit)


def estimates_in_words(fit: Fit) -> None:
    """The first screen's sentence. Its median delay and mean background are not in the table."""
    if fit.model.spectral_radius > 0 and fit.model.has_parents and main_delay(fit):
        show_text(f"**The model in brief.** {plain(process(fit, '').sentence)}")


def fit_warnings(fit: Fit) -> None:
    """Those from reading the file are on show already, above every view."""
    for warning in fit.warnings:
        if warning not in fit.events.warnings:
            show_warning(plain_message(warning))


MAIN_CHECKS_HELP = "\n\n".join(
    f"**{name}**: {check.detects}" for name, check in MAIN_CHECKS.items()
)


def test_sentences(outcomes: Mapping[str, Outcome]) -> list[str]:
    def sentence(name: str, outcome: Outcome) -> str:
        if outcome.p_value is None or pd.isna(outcome.p_value):
            return f"**{name}**: {outcome.verdict}."
        sign = ":red[✗]" if outcome.verdict == REJECTS else ":green[✓]"
        return f"{sign} **{name}** {outcome.verdict} ({p_text(outcome.p_value)})."

    return [sentence(*pair) for pair in outcomes.items()]


def test_line(change: TimeChange) -> str:
    """The main tests' sentences, on one line."""
    return "\u2003".join(test_sentences(run_checks(change, checks=MAIN_CHECKS)))


def fit_line(change: TimeChange) -> str:
    """Whether the model fits, in a few words, and then the main tests' p-values."""
    outcomes = run_checks(change, checks=MAIN_CHECKS)
    p_values = {
        name: p for name, (_, p, *_) in outcomes.items() if p is not None and not pd.isna(p)
    }
    if not p_values:
        return "**There are not enough events to test the fit.**"
    lead = ":green[✓] **The tests find no fault with the fit.**"
    if any(outcome.verdict == REJECTS for outcome in outcomes.values()):
        lead = ":red[✗] **The fit misses something.**"
    return f"{lead} " + ", ".join(f"{name} {p_text(p)}" for name, p in p_values.items()) + "."


def tests_and_plots(change: TimeChange) -> None:
    """Whether the model fits, over the two plots by which to judge that by eye."""
    say(fit_line(change), help=MAIN_CHECKS_HELP)
    chart(at_a_glance(change, 240), "residuals")


def test_table(sentences: Sequence[str]) -> None:
    """Every test's sentence, beside what it can detect."""
    columns = {"Result": sentences, "What it sees": [check.detects for check in CHECKS.values()]}
    show_table(pd.DataFrame(columns), hide_index=True)


def offer_bootstrap(fit: Fit, names: Iterable[str]) -> list[str] | None:
    """These tests' sentences with corrected p-values, once they are asked for."""
    corrected = on_demand(
        "bootstrap",
        fit,
        "Simulating and refitting",
        lambda progress: bootstrap(fit, seed=0, progress=progress),
        "Correct the p-values by bootstrap",
        primary=False,
    )
    if corrected is None:
        show_caption(
            "These p-values are too large, because the model was fitted to the same events."
        )
        return None
    show_caption("These p-values come from 199 samples, each simulated from the fit and refitted.")
    rows = corrected[list(Outcome._fields)].to_dict("index")
    return test_sentences({name: Outcome(**rows[name]) for name in names})
