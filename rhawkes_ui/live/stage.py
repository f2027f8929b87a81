"""Puts a scene on the page, and lets it follow the sliders."""

import json
import re
import time
from collections.abc import Callable, Mapping
from functools import partial

import plotly.graph_objects as go
import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from rhawkes_core import InputError
from rhawkes_core.progress import pulsing
from rhawkes_ui.controls.settings import Settings
from rhawkes_ui.figures.canvas import HIDDEN, NARROW, Canvas, as_figure
from rhawkes_ui.live.channel import Channel
from rhawkes_ui.live.gestures import Gesture, numbers_in
from rhawkes_ui.live.scene import Scene, encode
from rhawkes_ui.page import projector
from rhawkes_ui.page.display import animation, chart, show_text, show_warning, with_aside
from rhawkes_ui.page.excerpt import is_hidden
from rhawkes_ui.page.glossary import explained
from rhawkes_ui.page.shown import Live, shown

_KEY = "live channel"
_MOST_SECONDS = 0.5
"""Of processor time for one frame, since after a launch it may also wait for an import."""


def touchable(
    drawing: Canvas | go.Figure,
    key: str,
    gesture: Gesture | None,
    stamp: Mapping[str, object] | None = None,
) -> None:
    """A chart whose drags and clicks go to the page, in place of Plotly's own zoom."""
    figure = as_figure(drawing)
    figure.layout.datarevision = json.dumps(
        {**(stamp or {}), **(gesture.stamp() if gesture else {})}
    )
    if gesture:
        figure.layout.dragmode = False
    chart(figure, key)
    if gesture:
        gesture.listen()


def player() -> None:
    """Controls that play the scene's events. They show only if the painter has loaded."""
    shown().playable = True
    sound = '<label><input type="checkbox"> Sound</label>'
    st.html(f'<div class="live-player"><button>Play</button>{sound}</div>', width="content")


class Stage:
    """A scene at rest. Its `stamp` tells the painter which slider positions it shows."""

    def __init__(self, scene: Scene, stamp: Mapping[str, object] | None = None) -> None:
        self.scene, self.stamp = scene, stamp or {}

    def chart(self, key: str, gesture: Gesture | None = None) -> None:
        canvas = self.scene.charts[key]
        if self.stamp:
            canvas.fix_ranges()
        events = self.scene.events if key == next(iter(self.scene.charts)) else None
        stamp = {**self.stamp, "chart": key, "events": events and events.as_lists()}
        touchable(canvas, key, gesture, stamp)

    def show(self, help: str | None = None) -> None:
        """The whole scene: its sentence, charts, other words and warnings. help: for "tests"."""
        above = [key for key in ("sentence", "pinned") if key in self.scene.words]
        for key in above:
            self.words(key)
        self.charts()
        for key in self.scene.words:
            if key not in above:
                self.words(key, help)
        self.warnings()

    def timeline_and_residuals(self, gesture: Gesture | None = None) -> None:
        left, right = with_aside("residuals")
        with left:
            self.chart("timeline", gesture)
        with right:
            self.chart("residuals")

    def charts(self) -> None:
        for key in self.scene.charts:
            self.chart(key)

    def warnings(self) -> None:
        for warning in self.scene.warnings:
            show_warning(warning)

    def animation(self, key: str, figure: go.Figure, inputs: object) -> None:
        """For a figure with frames, whose last is the scene's chart."""
        figure.layout.datarevision = json.dumps({**self.stamp, "chart": key})
        animation(figure, key, inputs)

    def place(self, key: str) -> DeltaGenerator:
        """For these words if drawn otherwise: as paragraphs, or as a table's first column."""
        return st.container(key=f"words-{key}")

    def words(self, key: str, help: str | None = None) -> None:
        if not is_hidden(key):
            with self.place(key):
                show_text(explained("\n\n".join(self.scene.words[key])), help=help)


def go_live(
    settings: Settings,
    scene_of: Callable[[Settings], Scene],
    drawn: Callable[[list[float]], Mapping[str, object]] | None = None,
    recorded: Callable[[Settings], Scene] | None = None,
) -> Stage:
    """The scene now, and again for each move of a slider that `settings` has drawn so far.

    `scene_of` gets silent settings, and runs on another thread: it may not touch Streamlit.
    drawn: for a view in which events are drawn, the settings that hold these times.
    recorded: for a view that is too slow to follow a drag in full, its scene after the release.
    """
    page, values, narrow = settings.page, dict(settings.values), NARROW.get()
    thick, hidden = projector.is_on(), HIDDEN.get()
    tracks = {_css_class(page, name): track for name, track in settings.tracks.items()}

    def scene_at(moved: Mapping[str, object], of: Callable[[Settings], Scene] = scene_of) -> Scene:
        return of(Settings.detached(page, {**values, **moved}))

    scene = scene_at({})
    by_name = {track.name: track for track in tracks.values()}
    shown().live = Live(by_name, partial(scene_at, of=recorded or scene_of))
    panels = scene.panels

    def render(positions: Mapping[str, object]) -> bytes:
        NARROW.set(narrow)
        HIDDEN.set(hidden)
        moved: dict[str, object] = {}
        for key, position in positions.items():
            if key in tracks and (value := tracks[key].value_at(position)) is not None:
                moved[tracks[key].name] = value
            elif key == "events" and drawn and (times := numbers_in(position)) is not None:
                moved.update(drawn(times))
            else:
                return encode(None)
        try:
            with pulsing(partial(_give_up_after, time.thread_time() + _MOST_SECONDS)):
                now = scene_at(moved)
        except (InputError, TimeoutError):
            return encode(None)  # The page catches up, or gives the reason, on release.
        return encode(now if now.panels == panels else None, thick)

    channel = st.session_state[_KEY] = st.session_state.get(_KEY) or Channel(render)
    channel.render = render
    positions = {key: track.position for key, track in tracks.items()}
    return Stage(scene, {"token": channel.token, "sliders": positions})


def _give_up_after(deadline: float, _share: float) -> None:
    if time.thread_time() > deadline:
        raise TimeoutError


def _css_class(page: str, name: str) -> str:
    return "st-key-" + re.sub(r"[^a-zA-Z0-9_-]", "-", f"{page}.{name}")
