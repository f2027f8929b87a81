"""Fill numba's cache ahead of need: `python -m rhawkes_core.warm_up`.

The work is in steps. Two processes share them, and each that is done leaves a mark in the cache.
"""

import gc
import os
import subprocess
import sys
from collections.abc import Callable, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, ProcessPoolExecutor, wait
from contextlib import suppress
from functools import cache

import numpy as np

import rhawkes_core as rh
from rhawkes_core.experiments.truncations import truncated
from rhawkes_core.models.catalogue import delays
from rhawkes_core.numerics.cache_folder import CACHE_FOLDER, cache_is_writable
from rhawkes_core.space import shocks
from rhawkes_core.theory.moments import mean_curves

_COMPLETE, _WANTED = CACHE_FOLDER / "complete", CACHE_FOLDER / "wanted"
_WORKERS = 2
_EVENTS = rh.Events(np.array([0.5, 0.7, 0.8, 2.0, 2.2, 4.0, 4.1, 5.5]), 6)
_DELAY = rh.Exponential(1)
_CLASSICAL = rh.Hawkes(rh.Poisson(1), 0.5, _DELAY)
_CURVED = rh.Hawkes(rh.Poisson(rh.Sinusoid(1, 1, 1, 0)), 0.5, rh.Histogram((1.0, 2.0)))


def _simulators() -> None:
    for method in ("thinning", "inverse"):
        for model in (_CURVED, _CLASSICAL):
            rh.simulate(model, 1, method, seed=0)
    rh.log_likelihood(rh.NonlinearHawkes(1, -0.1, _DELAY), _EVENTS)


def _renewal() -> None:
    model = rh.Hawkes(rh.Renewal(rh.Weibull(0.5, 1)), 0.5, _DELAY)
    rh.diagnose(model, _EVENTS)
    rh.decluster(model, _EVENTS)


def _laws() -> None:
    for law in delays().values():
        model = rh.Hawkes(rh.Poisson(1) if law.bounded else rh.Renewal(law), 0.5, law)
        rh.diagnose(model, _EVENTS)
        rh.decluster(model, _EVENTS)
        law.score(_EVENTS.times)
    mean_curves(_CURVED, 1)


def _bursts() -> None:
    model = rh.Hawkes(rh.ShotNoise(1, 1, _DELAY), 0.5, _DELAY)
    rh.diagnose(model, _EVENTS)
    rh.fit(model, _EVENTS, "mcem", fixed=["delay", "immigration.delay", "burst_size"])
    rh.fit_inarma(rh.Inarma(2, (0.3,)).simulate(20, 0), 0, 0)


def _hidden_rates() -> None:
    rh.decluster(rh.Hawkes(rh.OwnRates(1, 1), 0.5, _DELAY), _EVENTS)
    model = rh.Hawkes(rh.Wandering(1, 1, 1), 0.5, _DELAY)
    rh.decluster(model, _EVENTS)
    rh.residuals(model, rh.simulate(model, 9, seed=0).binned(1))
    rh.log_likelihood(
        rh.Hawkes(rh.Poisson(1), 0.5, rh.LogNormal(1, 3)), rh.Events(np.arange(1e3), 1e3)
    )
    rh.fit(
        rh.Hawkes(rh.Poisson(rh.Smooth((1,) * 4, 6)), 0, _DELAY), _EVENTS, fixed=["branching_ratio"]
    )


def _space() -> None:
    for kernel in (rh.GaussianKernel(1), rh.PowerLawKernel(1, 1)):
        model = rh.SpatialHawkes(_CLASSICAL, kernel, rh.Rectangle(0, 9, 0, 9))
        events = rh.simulate(model, 20, seed=0)
        rh.decluster(rh.SpatialHawkes(_CLASSICAL, kernel), events)
    shocks.best_log_likelihood(events, model.background_at(events), 1, 1)


def _estimation() -> None:
    model = rh.Hawkes(rh.Renewal(_DELAY), 0.5, _DELAY)
    truncated(model, _DELAY, _EVENTS)
    pair = rh.MultiHawkes((rh.Poisson(1),) * 2, ((0.1, 0.1),) * 2, (_DELAY,) * 2)
    rh.fit(_CLASSICAL, _EVENTS)
    rh.fit(pair, rh.Events(_EVENTS.times, 6, np.arange(8) % 2))
    for method in ("em", "em-published"):
        rh.fit(model, _EVENTS, method, fixed=["delay"])


def _clusters() -> None:
    marked = rh.MarkedHawkes(rh.Poisson(1), 0.5, _DELAY, rh.AffineImpact(1), rh.ParetoMarks(0, 1))
    for model in (marked, _CURVED):
        rh.simulate(model, 1, seed=0)


STEPS: dict[str, Callable[[], None]] = {
    "simulators": _simulators,
    "renewal": _renewal,
    "laws": _laws,
    "bursts": _bursts,
    "hidden rates": _hidden_rates,
    "space": _space,
    "estimation": _estimation,
    "clusters": _clusters,  # Last, as the first page is compiling them itself.
}


def is_done() -> bool:
    """Also if no cache can be written, since nothing could then be done ahead."""
    return os.path.exists(_COMPLETE) or not cache_is_writable()


def steps_done() -> int:
    return sum(os.path.exists(CACHE_FOLDER / name) for name in STEPS)


def start(first: Sequence[str] = ()) -> None:
    """Begin, if this process has not, and put these steps at the head of the queue."""
    with suppress(OSError):
        _WANTED.write_text(" ".join(first), encoding="utf-8")
    _launch()


@cache
def _launch() -> None:
    """In another process: in a thread it would hold the locks that visitors need."""
    # With this process's own path, so that no other folder can hide the standard library.
    path = {"PYTHONPATH": os.pathsep.join(sys.path), "PYTHONSAFEPATH": "1"}
    with suppress(OSError):
        subprocess.Popen(
            [sys.executable, "-m", __name__],
            env=os.environ | path,
            stdout=subprocess.DEVNULL,
            creationflags=getattr(subprocess, "BELOW_NORMAL_PRIORITY_CLASS", 0),
        )


def next_step(waiting: Sequence[str]) -> str:
    wanted: list[str] = []
    with suppress(OSError):
        wanted = _WANTED.read_text(encoding="utf-8").split()
    return next(name for name in [*wanted, *waiting] if name in waiting)


def _take(step: str) -> None:
    gc.disable()  # The compiler makes a great many objects, and this process is short-lived.
    STEPS[step]()
    with suppress(OSError):
        (CACHE_FOLDER / step).touch()


def compile_everything() -> None:
    waiting = list(STEPS)
    running: set[Future[None]] = set()
    with ProcessPoolExecutor(_WORKERS) as workers:
        while waiting or running:
            while waiting and len(running) < _WORKERS:
                waiting.remove(step := next_step(waiting))
                running.add(workers.submit(_take, step))
            finished, running = wait(running, return_when=FIRST_COMPLETED)
            for each in finished:
                each.result()
    with suppress(OSError):
        _COMPLETE.touch()


if __name__ == "__main__":
    if hasattr(os, "nice"):
        os.nice(10)
    compile_everything()
