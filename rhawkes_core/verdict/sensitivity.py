"""How the answer moves with the window, the magnitude threshold and the model."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from rhawkes_core.checking.held_out import without_hindsight
from rhawkes_core.checking.windows import HISTORY
from rhawkes_core.data.base import Data
from rhawkes_core.data.events import Events, Sequences
from rhawkes_core.diagnostics.completeness import looks_like_magnitudes
from rhawkes_core.errors import InputError
from rhawkes_core.fitting.fit import fit
from rhawkes_core.fitting.result import Fit
from rhawkes_core.fitting.warnings import FEW_EVENTS
from rhawkes_core.models.spatial import SpatialHawkes
from rhawkes_core.parameters import slots
from rhawkes_core.progress import pulse
from rhawkes_core.verdict.compare import Comparison

_RIVALS = 3


class Variant(NamedTuple):
    """behind: in BIC, for another model on the same data."""

    change: str
    fit: Fit
    behind: float | None = None


def variants(result: Fit, comparison: Comparison | None) -> list[Variant]:
    """The fit itself, the same model on other data, and other models on the same data.

    A part that is too small to fit is left out. Where the fit has no offspring, the other data get
    the best model that has them, since it is their share that could move.
    """
    found = [Variant("As reported", result)]
    ranked = [] if comparison is None else comparison.table.sort_values("bic").index.tolist()
    fits = {} if comparison is None else comparison.fits
    exciting = [fits[name] for name in ranked if fits[name].model.spectral_radius]
    base = result if result.model.spectral_radius or not exciting else exciting[0]
    for change, part in [*_windows(result.events), *_thresholds(result.events)]:
        pulse()
        with suppress(InputError):
            if part.count >= FEW_EVENTS:
                allowing = "" if base is result else ", allowing for triggering"
                found.append(Variant(change + allowing, _again(base, part)))
    if comparison is not None:
        bic, others = comparison.table["bic"], [x for x in ranked if fits[x].model != result.model]
        lacking = [name for name in others if not fits[name].model.spectral_radius]
        for name in dict.fromkeys([*others[:_RIVALS], *lacking[:1]]):
            label = comparison.table.loc[name, "model"]
            found.append(Variant(label, fits[name], bic[name] - bic.min()))
    return found


def _again(result: Fit, part: Data) -> Fit:
    model = result.model
    if isinstance(model, SpatialHawkes):
        model = replace(model, background=None)
    # A model that was set by eye has every parameter held.
    fixed = result.fixed & slots(model).keys() if result.degrees_of_freedom else ()
    return fit(without_hindsight(model, part), part, fixed=fixed, restarts=False)


def _windows(data: Data) -> Iterator[tuple[str, Data]]:
    if isinstance(data, Sequences) and len(data) > 1:
        middle = len(data) // 2
        yield "First half of the sequences", Sequences(data.sequences[:middle])
        yield "Second half of the sequences", Sequences(data.sequences[middle:])
        return
    (data,) = data.each_run
    half = (data.start + data.end) / 2
    half = data.bin_width * round(half / data.bin_width) if data.bin_width else half
    with suppress(InputError):
        yield "First half of the window", data.between(0.0, half)
        yield "Second half of the window", data.between(half, data.end, HISTORY)


def _thresholds(data: Data) -> Iterator[tuple[str, Data]]:
    if not isinstance(data, Events) or data.marks is None or not looks_like_magnitudes(data.marks):
        return
    for least in np.round(data.marks.min() + np.array([0.5, 1.0]), 1):
        larger = data._subset(data.marks >= least - 1e-6, resolution=None, jittered=False)
        yield f"Magnitudes from {least:g}", larger
