"""The views of Fit your data, when the answer is a model with places."""

import numpy as np
import pytest
from apps import checked, open_page, show, upload, validate_figures, words

import rhawkes_core as rh
from rhawkes_core.models.saving import to_json
from rhawkes_core.parameters import altered
from rhawkes_ui.export.report import report
from rhawkes_ui.views.fit import take_away
from rhawkes_ui.views.fit.page import GROUPS

IN_TIME = rh.Hawkes(rh.Poisson(1), 0.4, rh.Exponential(3))
TRUTH = rh.SpatialHawkes(IN_TIME, rh.GaussianKernel(100), rh.Rectangle(0, 10_000, 0, 10_000))


def test_every_view_goes_on_with_the_model_in_space(tmp_path, monkeypatch):
    events, path = rh.simulate(TRUTH, 200, seed=1), tmp_path / "cases.csv"
    np.savetxt(
        path,
        np.column_stack([events.times, events.places]),
        "%.6f",
        ",",
        header="time,x,y",
        comments="",
    )
    written, script = [], take_away.script
    monkeypatch.setattr(take_away, "script", lambda *given: written.append(given) or "")
    app = upload(open_page("fit", view="compare"), path.read_bytes())
    assert "Yes" in words(app) and "units of distance" in words(app)
    for view in (view for group in GROUPS.values() for view in group):
        validate_figures(show(app, view))
        assert not app.error, (view, words(app))

    fit, code, *_ = written[-1]
    assert fit.model.kernel.median == pytest.approx(TRUTH.kernel.median, rel=0.2)
    assert "Reach" in report(fit, "cases.csv", None)
    monkeypatch.setattr("sys.argv", ["reproduce.py", str(path)])
    exec(script(fit, code), made := {})
    assert made["fit"].model.branching_ratio == pytest.approx(fit.model.branching_ratio, abs=0.005)

    app = upload(show(app, "export"), to_json(TRUTH).encode(), "model.json", place=1)
    assert "Move the sliders" in words(app) and app.selectbox(key="fit.kernel").value == "gaussian"
    for kernel, has_reach in (("power-law", True), ("none", False)):
        app = checked(app.selectbox(key="fit.kernel").set_value(kernel).run())
        assert any("Reach" in each.label for each in app.select_slider) == has_reach


def test_dates_with_many_events_each_keep_their_places():
    events = rh.simulate(
        altered(TRUTH, immigration=rh.Poisson(3), delay=rh.Exponential(5)), 150, seed=2
    )
    days = np.datetime64("2020-01-01") + events.times.astype(int)
    rows = "".join(
        f"{day},{x:.0f},{y:.0f}\n" for day, (x, y) in zip(days, events.places, strict=True)
    )
    text = words(upload(open_page("fit", view="map"), f"date,x,y\n{rows}".encode()))
    assert "events, from 1 Jan 2020" in text and "as counts" not in text


def test_a_sequence_of_aftershocks_has_no_background_to_map():
    app = open_page("fit", data="ridgecrest", view="map")
    assert "rate to map" in words(app) and "highest near" not in words(app)
    assert "heatmap" not in app.get("plotly_chart")[0].proto.spec
