"""Figures and tables outside the app."""

import subprocess
import sys
from dataclasses import replace

import plotly.graph_objects as go
import pytest
from cases import CLASSICAL, EVERY_KIND

import rhawkes_core as rh
from rhawkes_ui import plot

EVENTS = rh.simulate(CLASSICAL, 100, seed=1)
SHAPES = {
    "events": EVENTS,
    "history": replace(EVENTS, start=20.0),
    "sequences": rh.Sequences([EVENTS, rh.Events([], 30), EVENTS], ["<b>", "$a$", "c"]),
    "counts": EVENTS.binned(2),
}


def names(figure):
    go.Figure(figure.to_dict())  # It validates.
    return [trace.name for trace in figure.data]


@pytest.mark.parametrize("shape", SHAPES)
def test_data_and_fits_of_every_shape(shape):
    data = SHAPES[shape]
    alone, fitted = plot(data), plot(rh.fit(CLASSICAL, data))
    assert names(alone) != names(fitted)
    assert bool(fitted.layout.shapes) == (shape == "history")


@pytest.mark.parametrize("kind", ["bursts", "streams", "marks"])
def test_fits_of_other_models(kind):
    model = EVERY_KIND[kind]
    assert "Triggered" in names(plot(rh.fit(model, rh.simulate(model, 60, seed=1))))


def test_results_have_figures_and_tables():
    comparison = rh.compare(EVENTS, {"<i>mine": CLASSICAL, "flat": "poisson"})
    future = rh.forecast(CLASSICAL, EVENTS, 120, 50, seed=1)
    assert "With triggering" in names(plot(comparison)) and "Median" in names(plot(future))
    for result in (comparison, future, comparison.fits["flat"], rh.decluster(CLASSICAL, EVENTS)):
        assert "<table" in result._repr_html_() and "<i>" not in result._repr_html_()
    with pytest.raises(rh.InputError, match="no figure for a list"):
        plot([1, 2])


def test_only_a_link_imports_streamlit_and_the_users_own_figures_keep_their_theme():
    code = (
        "import sys, rhawkes_core as rh, rhawkes_ui; rhawkes_ui.plot(rh.Events([1, 2], 3));"
        "print('streamlit' in sys.modules); rhawkes_ui.plot('playground');"
        "import plotly.io; print(plotly.io.templates.default)"
    )
    printed = subprocess.check_output([sys.executable, "-c", code], text=True)
    assert printed.split() == ["False", "plotly"]
