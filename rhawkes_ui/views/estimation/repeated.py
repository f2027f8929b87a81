"""Views that simulate and refit many times."""

from functools import partial

import numpy as np
import pandas as pd
import streamlit as st

from rhawkes_core.experiments.misspecification import bursty, fitted_ratios, trending
from rhawkes_core.experiments.sampling import sample_fits, sampling_summary
from rhawkes_core.parameters import titles
from rhawkes_core.progress import Progress, portion
from rhawkes_ui.controls.settings import Settings
from rhawkes_ui.figures import estimation as figures
from rhawkes_ui.page.display import chart, say, show_table
from rhawkes_ui.page.excerpt import is_hidden
from rhawkes_ui.page.work import on_demand
from rhawkes_ui.text import number
from rhawkes_ui.views.estimation.setup import CAP, true_model

FAULTS = {
    "shape": ("Bursty or regular immigrants", bursty, (0.3, 0.5, 0.7, 1, 2, 4), 1000, 0.5),
    "trend": ("A changing immigration rate", trending, (0, 0.25, 0.5, 0.75, 1, 1.25), 250, 0.1),
}
_MISLEADING = {"shape": "bursty immigrants make", "trend": "a rate that changes over time makes"}


def sampling(settings: Settings) -> None:
    with st.sidebar:
        runs = settings.runs(100, 1000, 10)
        compared = settings.toggle("shorter", "Compare with samples a quarter as long")
    model, end, _, seed = true_model(settings, 300)
    say(
        "Each sample gives other :violet[**estimates**]. Their spread should match the standard "
        "error, and 95% of the intervals should cover the :green[**truth**]."
    )

    def work(progress: Progress) -> list[pd.DataFrame]:
        fits_of = partial(sample_fits, model, runs=runs, seed=seed, cap=CAP)
        if not compared:
            return [fits_of(end, progress=progress)]
        fits = fits_of(end, progress=portion(progress, 0, 0.6))
        return [fits, fits_of(end / 4, progress=portion(progress, 0.6, 1))]

    inputs = model, end, runs, seed, compared
    if found := on_demand("sampling", inputs, "Simulating and refitting", work):
        fits, *shorter = found
        summary = sampling_summary(model, fits)
        chart(figures.sampling_distributions(fits, summary, titles(model), *shorter), "sampling")
        if is_hidden("table"):
            return
        shown = summary.map(number).assign(coverage=summary["coverage"].map("{:.0%}".format))
        shown.columns = pd.Index(["Truth", "Bias", "Spread", "Mean standard error", "Coverage"])
        show_table(shown.rename(index=titles(model)))


def misspecification(settings: Settings) -> None:
    with st.sidebar:
        fault = settings.choice(
            "fault", "What the classical model misses", {k: v[0] for k, v in FAULTS.items()}
        )
        _, make, values, end, usual_ratio = FAULTS[fault]
        ratio = settings.slider("branching_ratio", "True branching ratio η", (0, 0.8), usual_ratio)
        delay = settings.slider("delay_mean", "Delay mean m", (0.02, 5), 0.1)
        runs, seed = settings.runs(10, 200, 3, "Runs at each point"), settings.seed()
    say(
        f"The classical model can explain clusters only by offspring, so {_MISLEADING[fault]} "
        "it overstate η. The :violet[**right model**] stays near the :green[**true η**]."
    )
    truths = [make(value, ratio, delay) for value in values]
    quartiles = on_demand(
        "misspecification",
        (truths, runs, seed),
        "Simulating and refitting",
        lambda progress: fitted_ratios(truths, end, runs, seed, progress),
    )
    if quartiles is not None:
        name = (
            "True gap shape κ (1 is Poisson)" if fault == "shape" else "Swing of the rate about 1.5"
        )
        chart(
            figures.misspecification(np.array(values), quartiles, ratio, name, fault == "shape"),
            "bias",
        )
