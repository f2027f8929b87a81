"""Move the sliders and watch a process change."""

import streamlit as st

from rhawkes_core.diagnostics.diagnose import tabulate
from rhawkes_core.diagnostics.first_look import POISSON_B_INDEX
from rhawkes_core.diagnostics.poisson_tests import MAIN_CHECKS
from rhawkes_core.diagnostics.time_change import time_change
from rhawkes_ui.controls.sample import Recipe, recipe_controls, swept_runs
from rhawkes_ui.controls.settings import Settings
from rhawkes_ui.controls.sliders import Sliders
from rhawkes_ui.display import animation, chart, download, test_results
from rhawkes_ui.export.spreadsheet import to_csv
from rhawkes_ui.figures.canvas import NARROW
from rhawkes_ui.figures.residuals import BRIEF, residual_plots
from rhawkes_ui.figures.timeline import simulated_timeline, stacked_barcodes, sweep
from rhawkes_ui.navigation import script
from rhawkes_ui.text import BURSTS

EXPLANATION = r"""
The intensity is the expected rate of events, given the past:
$\lambda(t) = \mu(t) + \eta \sum_{t_j < t} h(t - t_j)$, where $h$ is the density of the delay.

**Two intensities.** With renewal immigration, $\mu(t)$ is the hazard of the gap since the last
immigrant. The simulation knows which event that was, and the shaded areas show this true
intensity. An observer sees only the times and must average over the candidates: the dotted line.
With Poisson immigration the two are the same, and one is drawn. A shape below 1 makes the intensity
infinite for an instant after an event, and the axis cuts those spikes off.

**Residuals.** The compensator $\Lambda(t)$ is the area under the observer's intensity. Under the
right model, $U_i = 1 - e^{-(\Lambda(t_i) - \Lambda(t_{i-1}))}$ are independent and uniform. Here
the model is right, so each test still rejects about one sample in twenty.
"""


def one_sample(recipe: Recipe) -> None:
    run = recipe.run()
    events = run.events
    if run.capped:
        st.warning(events.notes[0])
    else:
        immigrants, in_burst, offspring = (
            int((run.kinds == kind).sum()) for kind in ("immigrant", "burst", "offspring")
        )
        bursts = f"{in_burst:,} {BURSTS} and " if in_burst else ""
        st.markdown(
            f"Each event lifts the intensity, which brings more events: {immigrants:,} "
            f":blue[**immigrants**] led to {bursts}{offspring:,} :orange[**offspring**]. "
            + (
                "Raise η and watch the clusters grow."
                if recipe.model.branching_ratio < 1
                else "From η = 1 upward the rate grows without limit."
            )
        )
    change = time_change(recipe.model, events)
    if NARROW.get():
        chart(simulated_timeline(recipe.model, run), "timeline")
        chart(residual_plots(change), "residuals")
    else:  # A browser redraws one chart much faster than two.
        chart(simulated_timeline(recipe.model, run, [panel(change) for panel in BRIEF]), "timeline")
    test_results(tabulate(change, checks=MAIN_CHECKS))
    with st.sidebar:
        download(
            "Download the events (CSV)", "events.csv", recipe, lambda: to_csv(events.to_frame())
        )


def several_samples(recipe: Recipe, count: int) -> None:
    runs = [recipe.run(offset=offset) for offset in range(count)]
    st.markdown(
        "The same model, again and again. The B-index is the longest quarter of the gaps over the "
        f"shortest: {POISSON_B_INDEX:.1f} for a Poisson process, and more for a burstier one."
    )
    chart(stacked_barcodes(runs, recipe.end), "barcodes")
    if capped := [run for run in runs if run.capped]:
        st.warning(capped[0].events.notes[0])


def parameter_sweep(recipe: Recipe, sliders: Sliders) -> None:
    labels = {name: label for name, (label, _) in sliders.drawn.items()}
    left, right = st.columns([1, 3], vertical_alignment="bottom")
    with left:
        name = sliders.settings.choice("sweep", "Parameter to sweep", labels)
    right.markdown(
        "Drag the slider under the chart. Every frame grows its clusters from the same random "
        "numbers, so what changes is the parameter alone."
    )
    runs, nearest = swept_runs(recipe, sliders, name)
    animation(sweep(runs, labels[name], recipe.end, nearest), "sweep", (recipe, name))


def show(settings: Settings) -> None:
    sliders = Sliders(settings)
    recipe = recipe_controls(sliders)
    with st.container(horizontal=True, vertical_alignment="center"):
        view = settings.view({"one": "One sample", "several": "Several samples", "sweep": "Sweep"})
        st.page_link(script("lessons"), label="New here? Take a short lesson →")
    if view == "one":
        one_sample(recipe)
    elif view == "sweep":
        parameter_sweep(recipe, sliders)
    else:
        with st.sidebar:
            count = settings.count("samples", "Samples", (2, 8), 5)
        several_samples(recipe, count)
    with st.expander("How it works"):
        st.markdown(EXPLANATION)
