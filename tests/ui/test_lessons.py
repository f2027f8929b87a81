"""Each lesson's claim, checked on what its own link puts on the screen."""

import base64
import json
import re

import numpy as np
import pytest
from apps import checked, open_page, words

from rhawkes_ui.lessons import lessons, query


def figure(app):
    return json.loads(app.get("plotly_chart")[0].proto.spec)


def values(array):
    if isinstance(array, dict):
        return np.frombuffer(base64.b64decode(array["bdata"]), array["dtype"])
    return np.array(array, dtype=float)


def trace(app, name):
    found = next(each for each in figure(app)["data"] if each.get("name") == name)
    return values(found["x"]), values(found["y"])


def rejection_rates(app):
    titles = [note["text"] for note in figure(app)["layout"]["annotations"]]
    return {
        name: float(rate)
        for name, rate in (re.match(r"<b>(.*)<br>(.*)% at", t).groups() for t in titles)
    }


def branching_ratio(app):
    immigrants, offspring = (
        int(n.replace(",", "")) for n in re.findall(r"([\d,]+) :\w+\[", words(app))
    )
    assert offspring / (immigrants + offspring) == pytest.approx(0.75, abs=0.04)


def criticality(app):
    dots, curve = (each for each in figure(app)["data"][4:6] if each["xaxis"] == "x2")
    slope, intercept = np.polyfit(values(curve["x"]), values(curve["y"]), 1)
    assert slope > 0
    np.testing.assert_allclose(
        values(curve["y"]), intercept + slope * values(curve["x"]), rtol=1e-6
    )
    assert np.polyfit(values(dots["x"]), values(dots["y"]), 1)[0] == pytest.approx(slope, rel=0.15)


def bursty_immigrants(app):
    assert len(trace(app, "Offspring")[0]) == 0
    labels = figure(app)["layout"]["yaxis"]["ticktext"]
    assert min(float(label[4:].replace(",", "")) for label in labels) > 10 * 17.4


def false_contagion(app):
    classical = trace(app, "The classical model")[1]
    assert classical[0] > 0.7 and classical[-1] < 0.47
    np.testing.assert_allclose(trace(app, "The right model")[1], 0.5, atol=0.06)


def thinning(app):
    curve = trace(app, "Intensity λ(t)")
    for name, side in (("Rejected", 1), ("Immigrants", -1), ("Offspring", -1)):
        times, heights = trace(app, name)
        assert len(times) and (side * (heights - np.interp(times, *curve)) > 0).all()


def time_change(app):
    assert "**0 of 9** tests reject" in words(app)


def blind_spots(app):
    rates = rejection_rates(app)
    assert rates["Kolmogorov–Smirnov"] > 99 and rates["Count"] < 30


def fitted_p_values(app):
    assert rejection_rates(app)["Kolmogorov–Smirnov"] < 1


def trend(app):
    table = app.table[-1].value
    assert table.loc["Hawkes (exponential)", "η"] == "0.74" and table["η"].iloc[0] == "0"
    assert float(table.loc["Hawkes (exponential)", "ΔAIC"]) > 10


def shock_or_contagion(app):
    app.toggle(key="bursts.reveal").set_value(True)
    text = words(checked(app.run()))
    assert "Scott). The likelihood prefers **shock" in text
    assert "Hawkes). The likelihood prefers **contagion" in text


@pytest.mark.parametrize("name", lessons())
def test_the_claim_holds(name):
    lesson = lessons()[name]
    app = open_page(lesson.page, **query(name))
    assert lesson.answer in words(app) and not app.warning and not app.error
    globals()[name.replace("-", "_")](app)
