"""Fill numba's cache ahead of need: `python -m rhawkes_core.warm_up`."""

import os
import subprocess
import sys
from contextlib import suppress
from functools import cache
from pathlib import Path

import numpy as np

import rhawkes_core as rh
from rhawkes_core.experiments.truncations import truncated
from rhawkes_core.models.catalogue import delays
from rhawkes_core.numerics.compiled import CACHE_FOLDER, cache_is_writable
from rhawkes_core.simulation.simulate import METHODS
from rhawkes_core.theory.moments import mean_curves

_MARKER = CACHE_FOLDER / "complete"


def is_done() -> bool:
    """Also if no cache can be written, since nothing could then be done ahead."""
    return os.path.exists(_MARKER) or not cache_is_writable()


@cache
def start() -> None:
    """Compile in another process: in a thread it would hold the locks that visitors need."""
    home = str(Path(rh.__file__).parent.parent)
    with suppress(OSError):
        subprocess.Popen([sys.executable, "-m", __name__], cwd=home, stdout=subprocess.DEVNULL)


def compile_everything() -> None:
    """What the Playground's first view needs comes last, as the app is compiling that itself."""
    events, delay = (
        rh.Events(np.array([0.5, 0.7, 0.8, 2.0, 2.2, 4.0, 4.1, 5.5]), 6),
        rh.Exponential(1),
    )
    for law in reversed(delays().values()):
        gap = delay if law.bounded else law
        model = rh.Hawkes(rh.Renewal(gap), 0.5, law)
        rh.diagnose(model, events)
        rh.decluster(model, events)
    curved = rh.Hawkes(rh.Poisson(rh.Sinusoid(1, 1, 1, 0)), 0.5, rh.Histogram((1.0, 2.0)))
    for method in METHODS:
        for each in (curved, rh.Hawkes(rh.Poisson(1), 0.5, delay)):
            rh.simulate(each, 1, method, seed=0)
    mean_curves(curved, 1)
    for law in (curved.delay, rh.Omori(1, 1, 1)):
        law.score(events.times)
    truncated(model, gap, events)
    for method in ("em", "em-published"):
        rh.fit(model, events, method, fixed=["delay"])
    bursts = rh.Hawkes(rh.ShotNoise(1, 1, delay), 0.5, delay)
    rh.fit(bursts, events, "mcem", fixed=["delay", "immigration.delay", "burst_size"])
    rh.fit_inarma(rh.Inarma(2, (0.3,)).simulate(20, 0), 0, 0)
    rh.simulate(
        rh.MarkedHawkes(rh.Poisson(1), 0.5, delay, rh.AffineImpact(1), rh.ParetoMarks(0, 1)), 1
    )
    with suppress(OSError):
        _MARKER.touch()


if __name__ == "__main__":
    if hasattr(os, "nice"):
        os.nice(10)
    compile_everything()
