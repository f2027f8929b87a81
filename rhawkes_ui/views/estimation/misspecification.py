"""Many samples whose immigration the classical model gets wrong."""

from typing import cast

import numpy as np
import pandas as pd
import streamlit as st

from rhawkes_core import Poisson
from rhawkes_core.experiments.misspecification import (
    bursty,
    fitted_ratios,
    smoothed_rates,
    trending,
)
from rhawkes_ui.controls.settings import Settings
from rhawkes_ui.figures import estimation as figures
from rhawkes_ui.page.display import chart, say, show_caption, show_table
from rhawkes_ui.page.excerpt import in_excerpt
from rhawkes_ui.page.work import on_demand

FAULTS = {"shape": "Bursty or regular immigrants", "trend": "A changing immigration rate"}
ACROSS = {"fault": "The size of the fault", "ratio": "The true η"}
SHAPES, SWINGS = (0.3, 0.5, 0.7, 1, 2, 4), (0, 0.25, 0.5, 0.75, 1, 1.25)
RATIOS = (0.1, 0.3, 0.5, 0.7, 0.9)
_SHAPE, _SWING, _PERIOD = "True gap shape κ (1 is Poisson)", "Swing of the rate about 1.5", 250


def _delay(settings: Settings) -> float:
    return settings.slider("delay_mean", "Delay mean m", (0.02, 5), 0.1)


def _ratio(settings: Settings, default: float) -> float:
    return settings.slider("branching_ratio", "True branching ratio η", (0, 0.9), default)


def _swing(settings: Settings) -> float:
    return settings.slider("swing", _SWING, (0, 1.4), 1)


def bias(settings: Settings) -> None:
    with st.sidebar:
        is_shape = settings.choice("fault", "What the classical model misses", FAULTS) == "shape"
        make, end = (bursty, 1000) if is_shape else (trending, _PERIOD)
        values: tuple[float, ...]
        if settings.choice("across", "What varies", ACROSS) == "fault":
            values, name = (SHAPES, _SHAPE) if is_shape else (SWINGS, _SWING)
            ratio = _ratio(settings, 0.5 if is_shape else 0.1)
            pairs = [(value, ratio) for value in values]
        else:
            size = settings.slider("gap_shape", _SHAPE, (0.3, 4), 0.5) if is_shape else None
            values, name, ratio = RATIOS, "True η", None
            pairs = list(zip([size or _swing(settings)] * len(values), values, strict=True))
        delay, omori = _delay(settings), settings.toggle("omori", "Also fit an Omori delay")
        runs, seed = settings.runs(10, 200, 3, "Runs at each point"), settings.seed()
    cause = "bursty immigrants make" if is_shape else "a rate that changes over time makes"
    say(
        f"The classical model can explain clusters only by offspring, so {cause} "
        "it overstate η. The :violet[**right model**] stays near the :green[**true η**]."
    )
    truths = [make(*pair, delay) for pair in pairs]
    quartiles = on_demand(
        "misspecification",
        (truths, runs, seed, omori),
        "Simulating and refitting",
        lambda progress: fitted_ratios(truths, end, runs, seed, progress, omori=omori),
    )
    if quartiles is None:
        return
    log = name == _SHAPE
    chart(figures.misspecification(np.array(values), quartiles, ratio, name, log), "bias")
    if not in_excerpt():
        errors = quartiles[..., 1] - [truth.branching_ratio for truth in truths]
        table = pd.DataFrame(errors, list(figures.FITTED_MODELS)[: len(errors)], map(str, values))
        show_table(table.map(lambda x: f"{x:+z.2f}".replace("-", "−")).rename_axis(name))
        show_caption(f"The table has the median error of η in {runs} samples.")


def background(settings: Settings) -> None:
    with st.sidebar:
        truth = trending(_swing(settings), _ratio(settings, 0.5), _delay(settings))
        bandwidth = settings.slider("bandwidth", "Bandwidth of the kernel b", (5, 100), 15)
        runs, seed = settings.runs(20, 200, 3), settings.seed()
    say(
        "EM spreads each event's chance of being an immigrant over a kernel. Its "
        ":violet[**estimates**] follow the :green[**true rate**] with no formula for its shape."
    )
    at = np.linspace(0, _PERIOD, 101)
    rates = on_demand(
        "smoothed rates",
        (truth, bandwidth, runs, seed),
        "Simulating and refitting",
        lambda progress: smoothed_rates(truth, at, bandwidth, runs, seed, progress),
    )
    if rates is not None:
        curve = cast(Poisson, truth.immigration).curve
        chart(figures.recovered_rate(at, rates, curve(at)), "background")
        show_caption("The kernel is reflected at both ends, which flattens the estimate there.")
