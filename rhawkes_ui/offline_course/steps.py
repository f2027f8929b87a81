"""A step's figure, recorded at every position of its controls."""

import math
from collections.abc import Mapping
from contextlib import suppress
from functools import cache

from rhawkes_core import InputError
from rhawkes_ui.classroom.chapters import Figure, Step, complaint
from rhawkes_ui.controls.drawing import as_setting
from rhawkes_ui.controls.settings import LARGEST_SEED
from rhawkes_ui.figures.canvas import NARROW
from rhawkes_ui.offline_course.rehearsal import Rehearsal, Widget, rehearse
from rhawkes_ui.recording import frames
from rhawkes_ui.recording.controls import Control, slider
from rhawkes_ui.recording.packing import affordable, record
from rhawkes_ui.views.course.figure import as_excerpt

_NUMBERS = 600_000
_QUICK_FRAMES, _SLOW_FRAMES, _MOST_FRAMES = (40, 260), 12, 2000
"""A view that follows its sliders in the app is quick. Any other must run whole for each frame."""
_MOST_STOPS, _FEWEST_STOPS, _MOST_SAMPLES, _FEWEST_SAMPLES = 51, 12, 12, 3
_PICK = "pressed button"


def _moved_event(widget: Widget, end: float) -> Control:
    """In place of drawing freely, the reader moves the last event."""
    *others, last = [float(word) for word in widget.value.replace(",", " ").split()] or [end / 2]
    times = sorted({last, *(float(f"{end * k / 60:.3g}") for k in range(1, 61))})
    values = [as_setting([*others, time])["events"] for time in times]
    texts = [f"{time:g}" for time in times]
    return Control("events", "time", "Time of the added event", values, texts, times.index(last))


def _listed(name: str, figure: Figure, first: Rehearsal) -> Control:
    """A control that is neither a slider nor the seed."""
    widget = first.settings.widgets[name]
    if name == "events":
        return _moved_event(widget, first.settings.values.get("end", 30))
    options = {False: "Off", True: "On"} if isinstance(widget.value, bool) else widget.options
    if widget.value not in options:
        reason = f"a page with no server cannot offer “{name}”. Take it out of “controls”"
        raise InputError(complaint(figure.where, reason))
    values = list(options)
    texts = list(options.values())
    return Control(name, "choice", widget.label, values, texts, values.index(widget.value))


def _linked_values(step: Step, name: str) -> list[float]:
    """Those of the step's two links, of which its text may speak."""
    found = []
    for figure in (step.figure, step.reveal):
        with suppress(KeyError, ValueError):
            found.append(float(figure.link[name]))
    return found


def _controls(step: Step, figure: Figure, first: Rehearsal, budget: int) -> list[Control]:
    """About `budget` frames are shared out: to the sliders first, and then to new samples."""
    widgets, tracks = first.settings.widgets, first.settings.tracks
    found = {x: _listed(x, figure, first) for x in widgets if x not in tracks and x != "seed"}
    for control in found.values():
        budget //= len(control.values)
    sliders = [name for name in widgets if name in tracks]
    for left, name in zip(range(len(sliders), 0, -1), sliders, strict=True):
        share = (budget / (_FEWEST_SAMPLES if "seed" in widgets else 1)) ** (1 / left)
        most = min(max(round(share), _FEWEST_STOPS), _MOST_STOPS) + 4
        found[name] = slider(tracks[name], widgets[name].label, most, _linked_values(step, name))
        budget //= len(found[name].values)
    if seed := widgets.get("seed"):
        count = min(max(budget, _FEWEST_SAMPLES), _MOST_SAMPLES)
        seeds = [(seed.value + k) % (LARGEST_SEED + 1) for k in range(count)]
        found["seed"] = Control("seed", "sample", seed.label, seeds, [""] * count)
    labels = ["", *first.shown.picks]
    picks = [Control(_PICK, "pick", "", labels, labels)] if first.shown.picks else []
    return [*picks, *(found[name] for name in figure.controls if name in found)]


def _outline(frame: frames.Frame) -> list[tuple[str, object]]:
    return [(block["kind"], block.get("key")) for block in frame]


class _Recorder:
    def __init__(self, figure: Figure, beside: str) -> None:
        self.figure, self.beside = figure, beside
        self.first = rehearse(figure, {}, beside)
        if self.first.faults:
            raise InputError("\n".join(self.first.faults))
        self._rehearsed = cache(self._rehearse)
        self.is_quick = bool(self.first.shown.live) and _outline(self.first.frame()) == _outline(
            self._of_scene(self.first, {})
        )
        """Whether the view's scene is all that it shows."""

    def _rehearse(self, changes: tuple[tuple[str, object], ...], _narrow: bool) -> Rehearsal:
        chosen = dict(changes)
        pick = str(chosen.pop(_PICK, ""))
        return rehearse(self.figure, chosen, self.beside, pick)

    def _of_scene(self, rehearsal: Rehearsal, changes: Mapping[str, object]) -> frames.Frame:
        assert rehearsal.shown.live
        with as_excerpt("", self.figure.hide):
            return frames.of_scene_at(rehearsal.shown.live.scene_at, changes)

    def frame_at(self, changes: Mapping[str, object]) -> frames.Frame:
        frame = None
        if self.is_quick:
            # A choice may bring another view, and so another scene.
            moved = {*self.first.settings.tracks, "seed", "events"}
            chosen = tuple(pair for pair in changes.items() if pair[0] not in moved)
            if (view := self._rehearsed(chosen, NARROW.get())).shown.live:
                frame = self._of_scene(view, changes)
        frame = frame or self._rehearse(tuple(changes.items()), NARROW.get()).frame()
        leftovers = self.first.leftovers
        return [*frame, frames.words(leftovers, "caption")] if leftovers else frame


def record_figure(step: Step, figure: Figure) -> str:
    recorder = _Recorder(figure, step.text if figure == step.figure else step.answer)
    budget = _SLOW_FRAMES
    if recorder.is_quick:
        least, most = _QUICK_FRAMES
        trial = _controls(step, figure, recorder.first, least)
        budget = min(max(affordable(trial, recorder.frame_at, _NUMBERS), least), most)
    controls = _controls(step, figure, recorder.first, budget)
    if (count := math.prod(len(control.values) for control in controls)) > _MOST_FRAMES:
        reason = f"its controls have {count:,} positions, too many to record. Give it fewer"
        raise InputError(complaint(figure.where, reason))
    return record(controls, recorder.frame_at, recorder.first.shown.playable)
