"""Figures and tables outside the app."""

import subprocess
import sys
from dataclasses import replace

import numpy as np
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


def test_a_fit_and_its_residuals_show_the_sorted_residuals_and_their_correlation():
    fit = rh.fit(CLASSICAL, rh.simulate(CLASSICAL, 60, seed=1))
    values = rh.residuals(fit)
    centred = values - values.mean()
    for figure in (plot(fit), plot(values)):
        *_, qq, _, acf = figure.data
        assert qq.y == pytest.approx(np.sort(values))
        assert acf.y[1] == pytest.approx(centred[1:] @ centred[:-1] / (centred @ centred))
    with pytest.raises(rh.InputError, match="between 0 and 1"):
        plot(EVENTS.times)


def test_two_models_share_their_plots():
    fit = rh.fit(CLASSICAL, EVENTS)
    flat = rh.fit(replace(CLASSICAL, branching_ratio=0), EVENTS, fixed=["branching_ratio"])
    curves = {x.name: x.y for x in plot({"Hawkes": fit, "Poisson": flat}).data if x.showlegend}
    assert [y[-1] for y in curves.values()] == [rh.residuals(x).max() for x in (fit, flat)]
    assert list(curves) == ["Hawkes", "Poisson"] and "Model 2" in names(plot([fit, flat]))
    for wrong in ([fit], [fit, rh.residuals(flat)[1:]]):
        with pytest.raises(rh.InputError, match="two models of the same events"):
            plot(wrong)


def test_tables_of_tests_windows_and_shares_have_figures():
    fit = rh.fit(CLASSICAL, EVENTS)
    tests = rh.diagnose(fit)
    dots = np.concatenate([trace.x for trace in plot(tests).data[1:]])
    assert sorted(dots) == pytest.approx(sorted(tests["p_value"].dropna()))
    windows = rh.fit_windows(fit, width=50)
    ratios = windows.query("parameter == 'branching_ratio'")["estimate"]
    assert plot(windows).data[3].y[::3] == pytest.approx(ratios.to_numpy(float))
    with pytest.raises(rh.InputError, match="Widen the windows"):
        plot(windows.head(0))
    shares = rh.triggered_shares(EVENTS)
    assert any(len(trace.x) == len(shares) for trace in plot(shares).data)


def test_only_a_link_imports_streamlit_and_the_users_own_figures_keep_their_theme():
    code = (
        "import sys, rhawkes_core as rh, rhawkes_ui; rhawkes_ui.plot(rh.Events([1, 2], 3));"
        "print('streamlit' in sys.modules); rhawkes_ui.plot('playground');"
        "import plotly.io; print(plotly.io.templates.default)"
    )
    printed = subprocess.check_output([sys.executable, "-c", code], text=True)
    assert printed.split() == ["False", "plotly"]
