"""Puts a scene on the page, and lets it follow the sliders."""

import json
import re
from collections.abc import Callable, Mapping

import plotly.graph_objects as go
import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from rhawkes_core import InputError
from rhawkes_ui.controls.settings import Settings
from rhawkes_ui.display import animation, chart
from rhawkes_ui.figures.canvas import NARROW
from rhawkes_ui.live.channel import Channel
from rhawkes_ui.live.scene import Scene, encode

_KEY = "live channel"


class Stage:
    """A scene at rest. Its `stamp` tells the painter which slider positions it shows."""

    def __init__(self, scene: Scene, stamp: Mapping[str, object] | None = None) -> None:
        self.scene, self.stamp = scene, stamp

    def _stamped(self, figure: go.Figure, key: str) -> go.Figure:
        if self.stamp:
            figure.layout.datarevision = json.dumps({**self.stamp, "chart": key})
        return figure

    def chart(self, key: str) -> None:
        canvas = self.scene.charts[key]
        canvas.fix_ranges()
        chart(self._stamped(canvas.figure(), key), key)

    def charts(self) -> None:
        for key in self.scene.charts:
            self.chart(key)

    def warnings(self) -> None:
        for warning in self.scene.warnings:
            st.warning(warning)

    def animation(self, key: str, figure: go.Figure, inputs: object) -> None:
        """For a figure with frames, whose last is the scene's chart."""
        animation(self._stamped(figure, key), key, inputs)

    def place(self, key: str) -> DeltaGenerator:
        """For these words if drawn otherwise: as paragraphs, or as a table's first column."""
        return st.container(key=f"words-{key}")

    def words(self, key: str, help: str | None = None) -> None:
        self.place(key).markdown("\n\n".join(self.scene.words[key]), help=help)


def go_live(settings: Settings, scene_of: Callable[[Settings], Scene]) -> Stage:
    """The scene now, and again for each move of a slider that `settings` has drawn so far.

    `scene_of` gets silent settings, and runs on another thread: it may not touch Streamlit.
    """
    page, values, narrow = settings.page, dict(settings.values), NARROW.get()
    tracks = {_css_class(page, name): track for name, track in settings.tracks.items()}

    def render(positions: Mapping[str, object]) -> bytes:
        NARROW.set(narrow)
        try:
            moved = {tracks[key].name: tracks[key].value_at(at) for key, at in positions.items()}
        except (KeyError, ValueError):
            return encode(None)
        try:
            return encode(scene_of(Settings.detached(page, values | moved)))
        except InputError:
            return encode(None)  # The page gives the reason on release.

    scene = scene_of(Settings.detached(page, values))
    channel = st.session_state[_KEY] = st.session_state.get(_KEY) or Channel(render)
    channel.render = render
    positions = {key: track.position for key, track in tracks.items()}
    return Stage(scene, {"token": channel.token, "sliders": positions})


def _css_class(page: str, name: str) -> str:
    return "st-key-" + re.sub(r"[^a-zA-Z0-9_-]", "-", f"{page}.{name}")
