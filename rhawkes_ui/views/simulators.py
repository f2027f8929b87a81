"""The same model three ways, each as a picture of the algorithm at work."""

import inspect

import pandas as pd
import streamlit as st

from rhawkes_core import Hawkes, NonlinearHawkes
from rhawkes_core.curves.base import RATE
from rhawkes_core.diagnostics.diagnose import tabulate
from rhawkes_core.diagnostics.poisson_tests import MAIN_CHECKS
from rhawkes_core.diagnostics.time_change import time_change
from rhawkes_core.experiments.counterparts import averaged
from rhawkes_core.models.nonlinear import EXCITATION
from rhawkes_core.models.responses import RESPONSES
from rhawkes_core.progress import Progress, portion
from rhawkes_core.simulation import textbook
from rhawkes_core.simulation.repeat import Tally, tally
from rhawkes_core.simulation.simulate import run
from rhawkes_core.theory.moments import mean_curves
from rhawkes_ui.controls.settings import Settings
from rhawkes_ui.controls.sliders import METHODS, Sliders, window
from rhawkes_ui.display import animation, chart, test_results
from rhawkes_ui.figures import simulators as figures
from rhawkes_ui.figures.residuals import residual_plots
from rhawkes_ui.text import number
from rhawkes_ui.work import on_demand

VIEWS = {
    "thinning": (
        figures.thinning_steps,
        "Candidates come at the rate of the :green[**bound**], each at a random height. "
        "Those that fall under the intensity are kept.",
        "After each candidate the bound is worked out anew (Ogata 1981). A hazard or delay that "
        "rises is bounded over a look-ahead window. One with a shape below 1 is infinite at age 0 "
        "and has no bound there: the first tenth of its hazard is drawn by inversion, shown as "
        "squares on the axis, and the rest is thinned.",
    ),
    "cluster": (
        figures.cluster_steps,
        ":blue[**Immigrants**] have :orange[**children**], who have children. "
        "Collapse the trees onto the time axis and you have the process.",
        "Each event has a Poisson(η) number of children, each after an independent delay (Hawkes "
        "and Oakes 1974). The trees are those of one run, revealed a generation at a time.",
    ),
    "inverse": (
        figures.inverse_steps,
        "Take :green[**unit exponential steps**] up the vertical axis, and carry each across to "
        "the :violet[**compensator**] and down to a time.",
        "Each event makes Λ steeper, so the next step is solved afresh by Newton's method. For "
        "the exponential Hawkes process, `simulate` skips the root-finding with the method of "
        "Dassios and Zhao (2013); this picture shows the general solver.",
    ),
}


def step_by_step(model: Hawkes, end: float, seed: int, method: str) -> None:
    draw, sentence, detail = VIEWS[method]
    result = run(model, end, method, seed, max_events=200, traced=True)
    st.markdown(sentence)
    left, right = st.container(key="textbook").columns([4, 3])
    with left:
        animation(draw(result), method, (model, end, seed))
    with right:
        st.code(inspect.getsource(getattr(textbook, method)))
        st.caption("The textbook version, for immigrants at a constant rate.")
    if result.capped or len(result.events) > figures.MOST_STEPS:
        st.caption("Only the start of this run is drawn. Shorten the window to see all of it.")
    with st.expander("How it works"):
        st.markdown(detail)


def side_by_side(model: Hawkes, end: float, seed: int, runs: int) -> None:
    def work(progress: Progress) -> dict[str, Tally]:
        return {
            label: tally(
                model, end, runs, 3 * seed + k, method, portion(progress, k / 3, (k + 1) / 3)
            )
            for k, (method, label) in enumerate(METHODS.items())
        }

    st.markdown("Three algorithms, one process: the counts differ by chance alone.")
    if tallies := on_demand("tallies", (model, end, seed, runs), "Simulating", work):
        chart(figures.count_distributions(tallies, mean_curves(model, end).count[-1]), "counts")
        rows = {}
        for label, (counts, seconds) in tallies.items():
            _, (mean,), (error,) = averaged(counts[:1], counts[:, None])
            rows[label] = {
                "Mean count ± standard error": f"{number(mean)} ± {number(error, 2)}",
                "Cost of a run here": f"{number(1e6 * seconds / runs)} µs",
            }
        st.table(pd.DataFrame(rows).T, border="horizontal")


def inhibition(settings: Settings) -> None:
    with st.sidebar:
        sliders = Sliders(settings, ranges={"rate": (0.1, 10), "delay_shape": (1, 8)})
        strength, rate = (
            sliders.number("excitation", EXCITATION, -2),
            sliders.number("rate", RATE, 3),
        )
        link = settings.choice("link", "Link", {name: name.capitalize() for name in RESPONSES})
        delay = sliders.component(sliders.pick_delay().initial_guess(0.6), "delay")
        model, end = NonlinearHawkes(rate, strength, delay, link), window(settings, 8, (2, 100))
        seed = settings.seed()
    st.markdown(
        "Each event lowers the intensity. Thinning needs only a :green[**bound**], so it still "
        "works. Clusters do not, as no event can have a negative number of children."
    )
    left, right = st.columns([5, 2])
    with left:
        result = run(model, end, "thinning", seed, max_events=200, traced=True)
        animation(figures.thinning_steps(result), "inhibition", (model, end, seed))
    change = time_change(model, run(model, 1e4, "thinning", seed, max_events=300).events)
    with right:
        chart(residual_plots(change, height=480), "residuals")
        st.caption("Residuals of the first 300 events.")
    test_results(tabulate(change, checks=MAIN_CHECKS))


def show(settings: Settings) -> None:
    others = {"counts": "All three", "inhibition": "Inhibition"}
    view = settings.view({name: METHODS[name] for name in VIEWS} | others)
    if view == "inhibition":
        inhibition(settings)
    else:
        with st.sidebar:
            model = Sliders(settings, defaults={"rate": 0.8, "delay_mean": 0.6}).model()
            end, seed = window(settings, 12, (2, 100)), settings.seed()
            runs = settings.runs(2000, 5000, 10) if view == "counts" else 0
        if view in VIEWS:
            step_by_step(model, end, seed, view)
        else:
            side_by_side(model, end, seed, runs)
