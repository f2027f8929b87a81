"""Several streams simulated from the sliders."""

import streamlit as st

from rhawkes_core import Exponential, MultiHawkes, Poisson, Renewal, Weibull
from rhawkes_core.experiments.contagion import prices
from rhawkes_core.simulation.repeat import parent_shares
from rhawkes_core.simulation.simulate import Run, run
from rhawkes_ui.controls.settings import Settings
from rhawkes_ui.controls.sliders import window
from rhawkes_ui.display import chart
from rhawkes_ui.figures import streams as figures

NAMES = "ABCD"
CAP = 2000


def choose_model(settings: Settings) -> MultiHawkes:
    count = settings.count("streams", "Streams", (2, 4), 2)
    st.markdown("**Children per parent**, parent → child")
    branching = []
    for child in range(count):
        row = []
        for parent, column in enumerate(st.columns(count, gap="xsmall")):
            default = 0.3 if parent == child else 0.6 if parent == child - 1 else 0.0
            name = f"{NAMES[parent]}_to_{NAMES[child]}".lower()
            with column:
                row.append(
                    settings.slider(name, f"{NAMES[parent]}→{NAMES[child]}", (0, 1), default)
                )
        branching.append(tuple(row))
    immigration, delays = [], []
    for name in NAMES[:count]:
        with st.expander(f"Stream {name}"):
            key = name.lower()
            rate = settings.slider(
                f"{key}_rate", "Immigration rate μ", (0.01, 3), 0.3 if name == "A" else 0.1
            )
            shape = settings.slider(f"{key}_shape", "Gap shape κ (1 is Poisson)", (0.25, 8), 1)
            delays.append(
                Exponential(settings.slider(f"{key}_delay", "Delay mean m", (0.02, 20), 0.6))
            )
        immigration.append(
            Poisson(rate) if shape == 1 else Renewal(Weibull(shape, 1).with_mean(1 / rate))
        )
    return MultiHawkes(tuple(immigration), tuple(branching), tuple(delays))


def intensities(model: MultiHawkes, result: Run, names: list[str]) -> None:
    radius = model.spectral_radius
    st.markdown(
        f"An event in one stream can have :orange[**offspring**] in another. The matrix has the "
        f"spectral radius **{radius:.2f}**, so it all {'settles' if radius < 1 else 'explodes'}."
    )
    left, right = st.columns([5, 2])
    with left:
        chart(figures.streams_timeline(result, names), "streams")
    with right:
        shares = parent_shares(result.events, len(names))
        cells = [[f"{share:.0%}" for share in row] for row in shares]
        chart(figures.matrix(shares, cells, names, 300, "Who excites whom"), "matrix")
        st.caption(
            "Each row splits a stream's events in this sample by the stream of their parent."
        )


def markets(settings: Settings, result: Run, names: list[str], seed: int) -> None:
    with st.sidebar:
        volatility = settings.slider("volatility", "Volatility σ", (0, 0.05), 0.01)
        correlation = settings.slider("correlation", "Correlation of the noise ρ", (0, 1), 0)
        jump = settings.slider("jump", "Mean fall", (0, 0.1), 0.02)
    st.markdown(
        "Each event is a fall in one market, so crashes come in runs and spread between markets."
    )
    chart(
        figures.market_prices(
            *prices(result.events, len(names), volatility, correlation, jump, seed), result, names
        ),
        "prices",
    )


def show(settings: Settings, view: str) -> None:
    with st.sidebar:
        model = choose_model(settings)
        end, seed = window(settings), settings.seed()
    result, names = (
        run(model, end, seed=seed, max_events=CAP),
        list(NAMES[: len(model.streams)]),
    )
    if view == "prices":
        markets(settings, result, names, seed)
    else:
        intensities(model, result, names)
    if result.capped:
        st.warning(result.events.notes[0])
