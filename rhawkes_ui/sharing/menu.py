"""One menu for every page. Nothing in it is made until it is opened."""

import html
from collections.abc import Callable, Collection
from typing import NamedTuple

import streamlit as st

from rhawkes_core.progress import Progress
from rhawkes_ui.controls.settings import Settings
from rhawkes_ui.export import formula
from rhawkes_ui.figures.canvas import NARROW, standalone
from rhawkes_ui.page import frame
from rhawkes_ui.page.display import download, guarded
from rhawkes_ui.page.navigation import PAGES
from rhawkes_ui.page.shown import Shown, chart_name
from rhawkes_ui.page.work import on_demand
from rhawkes_ui.paths import ASSETS
from rhawkes_ui.recording.figure import live_figure
from rhawkes_ui.server.files import PASTED
from rhawkes_ui.sharing import code
from rhawkes_ui.text import plain

_PICTURE = (ASSETS / "picture.js").read_text(encoding="utf-8")
_FRAME = 'width="960" height="540" style="border: 0"'


class View(NamedTuple):
    """page: the one that is open. For a step of the course, `address` is on another."""

    page: str
    address: code.Address
    found: Shown
    narrow: bool


def offer(settings: Settings, found: Shown) -> None:
    if not frame.wanted():
        _menu(settings, found, NARROW.get())


@st.fragment
def _menu(settings: Settings, found: Shown, narrow: bool) -> None:
    help = None if narrow else "The formula, the code and the figure, to use elsewhere."
    box = st.popover("Share", key="share", on_change="rerun", type="tertiary", help=help)
    if not box.open:
        return
    view = View(settings.page, code.address_of(settings, found), found, narrow)
    with box, st.container(key="share-menu"), guarded():
        if not (parts := _parts(view)):
            st.markdown("This view has no model and no figure to share.")
            return
        own = Settings("share", public=False)
        parts[own.view({label: label for label in parts}, "part", label="What to share")](view, own)


def _parts(view: View) -> dict[str, Callable[[View, Settings], None]]:
    found = view.found
    offered = {
        "Formula": (_formula, found.models),
        "Code": (_code, found.charts),
        "Picture": (_picture, found.charts),
        "Live figure": (_live, found.charts and found.live and found.live.tracks),
        "Frame": (_frame, found.charts and view.address.page != "join"),
    }
    return {label: draw for label, (draw, has) in offered.items() if has}


def _formula(view: View, _own: Settings) -> None:
    models = view.found.models
    for title, model in models.items():
        if len(models) > 1:
            st.markdown(f"**{title}**")
        st.markdown("\n\n".join(formula.markdown(model)))
    if view.found.unit:
        st.caption(f"Times and delays are in {plain(view.found.unit)}.")
    lines = [line for model in models.values() for line in formula.latex(model)]
    body = " \\\\\n".join(f"& {line}" for line in lines)
    st.expander("LaTeX").code(f"\\begin{{align*}}\n{body}\n\\end{{align*}}", None, wrap_lines=True)


def _chart(view: View, own: Settings, among: Collection[str] = ()) -> str:
    """The name of the chart that the visitor picks, if there are several."""
    charts = view.found.charts
    named = {name: key for name, key in view.found.named().items() if name in among}
    labels = {x: str(charts[key].layout.meta) for x, key in (named or view.found.named()).items()}
    if len(set(labels.values())) < len(labels):
        labels = {name: f"{k}. {label}" for k, (name, label) in enumerate(labels.items(), 1)}
    return own.choice("chart", "Figure", labels) if len(labels) > 1 else next(iter(labels))


def _code(view: View, own: Settings) -> None:
    name, found = _chart(view, own), view.found
    st.code(code.code(view.address, found, name, view.narrow), wrap_lines=True)
    if not code.is_repeatable(view.address, found):
        st.caption("No link can set up this view, so the code reads the figure from this file.")
        figure = found.charts[found.named()[name]]
        download(
            "The figure's data (JSON)",
            code.FIGURE_FILE,
            (found.run, name),
            lambda: standalone(figure).update_layout(datarevision=None).to_json(),
        )
    elif file := found.file:
        st.caption(f"Run it in the folder that holds {plain(file.name)}.")
        if file.name == PASTED:
            download("Your pasted text", file.name, file, lambda: file.content)


def _picture(view: View, own: Settings) -> None:
    name = _chart(view, own)
    data = {"chart": f"chart-{view.found.named()[name]}", "name": f"{view.address.page}-{name}"}
    st.components.v2.component("picture", js=_PICTURE, isolate_styles=False)(data=data)
    st.caption(
        "The figure as it is now, on a white ground. SVG stays sharp in print, and its text can "
        "be edited. PNG is for programs that do not take SVG."
    )


def _live(view: View, own: Settings) -> None:
    found = view.found
    assert found.live
    chart = _chart(view, own, [chart_name(key) for key in found.live.scene_at({}).charts])
    labels = {name: track.label for name, track in found.live.tracks.items()}
    if len(set(labels.values())) < len(labels):
        labels = {name: f"{label} ({name.replace('_', ' ')})" for name, label in labels.items()}
    usual = next((name for name in ("guess", "branching_ratio") if name in labels), None)
    left, right = st.columns(2)
    with left:
        first = own.choice("first", "Slider", labels, usual)
    with right:
        others = {"none": "None"} | {name: x for name, x in labels.items() if name != first}
        second = own.choice("second", "Second slider", others)
    sliders = {name: labels[name] for name in (first, second) if name in labels}

    def record(progress: Progress) -> bytes:
        return live_figure(found, chart, sliders, PAGES[view.address.page], progress).encode()

    inputs = found.run, chart, sliders
    if made := on_demand("live figure", inputs, "Recording", record, "Make the live figure"):
        label = f"Download the live figure ({len(made) / 1e6:.1f} MB)"
        st.download_button(label, made, "live-figure.html", on_click="ignore", type="primary")
    private = " It holds what the figure shows of your data." if found.file else ""
    st.caption(f"One HTML file whose sliders work with no server and no network.{private}")


def _frame(view: View, own: Settings) -> None:
    if view.found.file:
        st.markdown(
            "A link does not carry your data. Share a picture instead, or make a live figure from "
            "a view that has sliders."
        )
        return
    site = (st.context.url or "").rstrip("/").removesuffix(f"/{view.page}")
    link = f"{site}/{view.address.text(frame=_chart(view, own), embed='true')}"
    st.markdown("This link shows the figure and its controls alone, while this server runs.")
    st.code(link, None, wrap_lines=True)
    st.markdown("To put it in a web page or a slide:")
    title = PAGES[view.address.page]
    tag = f'<iframe src="{html.escape(link)}" title="{title}" {_FRAME}></iframe>'
    st.code(tag, None, wrap_lines=True)
    if not code.is_repeatable(view.address, view.found) or code.state_of(view.found):
        st.caption(
            "The link holds the settings in the address bar. It starts afresh on the rest, such "
            "as a zoom, a model set by eye, or a round of a game."
        )
