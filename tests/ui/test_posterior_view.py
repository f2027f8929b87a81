import json
import re

import pytest
from apps import checked, open_page, show, upload, validate_figures, words

import rhawkes_core as rh


def between(app):
    ends = re.search(r"between :violet\[\*\*([\d.]+) and ([\d.]+)", words(app))
    return float(ends[1]), float(ends[2])


def file_of(ratio):
    events = rh.simulate(rh.Hawkes(rh.Poisson(1), ratio, rh.Exponential(0.05)), 200, seed=1)
    return events, ("time\n" + "\n".join(map(str, events.times))).encode()


def test_an_upload_has_the_fits_interval_and_the_answers_word_until_a_prior_pulls():
    events, content = file_of(0.5)
    app = show(upload(open_page("fit", view="look"), content), "posterior")
    table = rh.fit(rh.Hawkes(rh.Poisson(1), 0.5, rh.Exponential(1)), events).table()
    low, high = table.loc["branching_ratio", ["lower_95", "upper_95"]]
    assert between(app) == pytest.approx((low, high), abs=0.03)
    assert len(app.get("plotly_chart")) == 2
    said = re.search(r"which says: \*\*(.*?)\*\*", words(app))[1]
    validate_figures(app)
    app.slider(key="fit.prior_centre").set_value(0.1)
    app.select_slider(key="fit.prior_width").set_value(0.03)
    assert between(checked(app.run()))[1] < low
    assert f"trigger each other? {said}" in words(show(app, "compare"))


def test_a_model_with_no_triggering_gets_no_posterior_that_would_seem_to_say_yes():
    app = show(upload(open_page("fit", view="look"), file_of(0.0)[1]), "posterior")
    assert "has no η to estimate" in words(app) and not app.get("plotly_chart")


def test_a_ratio_that_the_answer_leaves_open_is_put_down_to_the_priors():
    app = open_page("fit", data="infections")
    assert "do not determine its η" in words(app)
    assert "so the priors decide" in words(show(app, "posterior"))
    assert json.loads(app.get("plotly_chart")[0].proto.spec)["layout"]["xaxis"]["range"] == [0, 4]
