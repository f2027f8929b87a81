"""A live figure: one HTML file with a view's scene at every position of one or two sliders."""

import math
from collections.abc import Mapping
from functools import cache

from plotly.offline import get_plotlyjs

from rhawkes_core import InputError
from rhawkes_core.progress import Progress
from rhawkes_ui.page.shown import Live, Shown, chart_name
from rhawkes_ui.recording.controls import Control, slider
from rhawkes_ui.recording.frames import Frame, of_scene_at
from rhawkes_ui.recording.packing import affordable, record, squeezed
from rhawkes_ui.recording.scripts import page

_MOST_STOPS, _FEWEST_FRAMES, _MOST_FRAMES = 51, 36, 150
_NUMBERS = 2_000_000


@cache
def _plotly() -> str:
    return squeezed(get_plotlyjs().encode())


def _controls(live: Live, sliders: Mapping[str, str], frames: int) -> list[Control]:
    """Of two sliders, the first gets the finer steps."""
    (name, label), *others = sliders.items()
    most = min(round(1.35 * math.sqrt(frames)) if others else frames, _MOST_STOPS)
    first = slider(live.tracks[name], label, most)
    return [first, *(slider(live.tracks[x], y, frames // len(first.values)) for x, y in others)]


def live_figure(
    found: Shown, chart: str, sliders: Mapping[str, str], title: str, progress: Progress = None
) -> str:
    """The page for one chart. `sliders` has the labels of one or two sliders, by setting name."""
    live = found.live
    if live is None:
        raise InputError("This view does not follow its sliders. Save it as a picture instead.")
    if not 1 <= len(sliders) <= 2 or sliders.keys() - live.tracks.keys():
        raise InputError("Choose one or two of this view's sliders.")

    def frame_at(changes: Mapping[str, object]) -> Frame:
        blocks = of_scene_at(live.scene_at, changes)
        return [x for x in blocks if x["kind"] != "chart" or chart_name(x["key"]) == chart]

    frames = affordable(_controls(live, sliders, _FEWEST_FRAMES), frame_at, _NUMBERS)
    controls = _controls(live, sliders, min(max(frames, _FEWEST_FRAMES), _MOST_FRAMES))
    content = {"recording": record(controls, frame_at, True, progress), "plotly": _plotly()}
    return page(title, "figure", content)
