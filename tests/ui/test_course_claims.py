"""Each step's claim, checked on what its own settings put on the screen.

A check is named after its step. It gets the page before the prediction, and `reveal` moves it on.
"""

import base64
import itertools
import json
import re

import numpy as np
import pandas as pd
import pytest
from apps import checked, open_page, validate_figures, words
from cases import assert_mean
from scipy import stats

import rhawkes_core as rh
from rhawkes_core.experiments.guessing import with_ratio
from rhawkes_core.forecasting.risk.losses import daily_losses
from rhawkes_ui.classroom.chapters import steps
from rhawkes_ui.controls.sample import recipe_controls
from rhawkes_ui.controls.settings import Settings
from rhawkes_ui.controls.sliders import Sliders
from rhawkes_ui.paths import ASSETS
from rhawkes_ui.views.streams.simulated import choose_model


def step_of(app):
    return steps()[app.query_params["topic"]]


def reveal(app):
    step = step_of(app)
    app.button(key=f"{step.name} choice {step.right}").click()
    checked(app.run())
    assert "Right." in words(app) and not app.warning and not app.error
    validate_figures(app)
    return app


def move(app, name, value):
    key = f"reveal-{step_of(app).name}.{name}"
    controls = [*app.slider, *app.select_slider, *app.button_group, *app.toggle]
    (control,) = [x for x in controls if x.key == key]
    control.set_value(value)
    return checked(app.run())


def settings_of(shown):
    def value(text):
        return {"true": True}.get(text, text) if text[0].isalpha() else json.loads(text)

    return Settings.detached(shown.page, {name: value(text) for name, text in shown.link.items()})


def samples(shown, count):
    """Many more samples of what a Playground figure shows."""
    recipe = recipe_controls(Sliders(settings_of(shown)))
    return [recipe.run(offset=offset).events for offset in range(count)]


def bold_number(app, after):
    return float(re.search(rf"{after} \*\*([\d.,]+)", words(app))[1].replace(",", ""))


def figure(app, place=0):
    return json.loads(app.get("plotly_chart")[place].proto.spec)


def values(array):
    if isinstance(array, dict):
        return np.frombuffer(base64.b64decode(array["bdata"]), array["dtype"])
    return np.array(array, dtype="datetime64" if array and isinstance(array[0], str) else float)


def trace(app, name, place=0):
    found = next(each for each in figure(app, place)["data"] if each.get("name") == name)
    return values(found["x"]), values(found["y"])


def rejection_rates(app):
    titles = [note["text"] for note in figure(app)["layout"]["annotations"]]
    return {
        name: float(rate)
        for name, rate in (re.match(r"<b>(.*)<br>(.*)% at", t).groups() for t in titles)
    }


def events(app):
    totals = np.array([len(each) for each in samples(step_of(app).figure, 400)])
    assert_mean(np.column_stack([totals, (totals - 50) ** 2]), [50, 7.07**2])
    assert abs(bold_number(reveal(app), "has") - 50) <= 14


def counts(app):
    x, shares = trace(reveal(app), "This sample")
    assert shares[x == 4] == pytest.approx(20, abs=5) and (shares[np.isin(x, [1, 7])] > 4).all()
    assert bold_number(app, "variance of") == pytest.approx(bold_number(app, "mean of"), rel=0.2)


def gaps(app):
    _, shares = trace(reveal(app), "This sample")
    assert shares.argmax() == 0 and 58 < shares[:3].sum() < 200 / 3


def clumps(app):
    assert trace(reveal(app), "This sample", 1)[1][0] < 2
    move(app, "gap_shape", 1.0)
    seen, chance = (trace(app, name, 1)[1] for name in ("This sample", "A Poisson process"))
    np.testing.assert_allclose(seen, chance, atol=6)


def intensity(app):
    for shown in (step_of(app).figure, step_of(app).reveal):
        assert_mean(np.array([len(each) for each in samples(shown, 200)]), 100)
    assert np.ptp(trace(reveal(app), "Immigrants")[1]) > 1.9


def memoryless(app):
    np.testing.assert_allclose(trace(reveal(app), "Immigrants")[1], 0.5)


def overdue(app):
    (shown,) = samples(step_of(app).reveal, 1)
    curve = trace(reveal(app), "Immigrants")
    assert np.interp(shown.times + 0.1, *curve).max() < 0.02 and curve[1].max() > 1
    np.testing.assert_allclose(trace(move(app, "gap_shape", 1.0), "Immigrants")[1], 0.5)


def conditioning(app):
    at, before = [19.5, 20.5], trace(app, "Offspring")
    early, late = np.interp(at, *trace(reveal(app), "Offspring")) - np.interp(at, *before)
    assert abs(early) < 1e-3 and late > 0.3


def delays(app):
    short, long = (
        np.mean([(each.parents >= 0).sum() for each in samples(shown, 200)])
        for shown in (step_of(app).figure, step_of(app).reveal)
    )
    assert long == pytest.approx(short, rel=0.1)  # A few children fall beyond the window.
    tallest = trace(app, "Offspring")[1].max()
    assert trace(reveal(app), "Offspring")[1].max() < tallest / 2


def intensity_formula(app):
    def highest():
        return trace(app, "Offspring")[1].max()  # It is stacked on the immigrants' rate.

    assert highest() == pytest.approx(1, abs=0.02)
    reveal(app)
    assert highest() == pytest.approx(1.5, abs=0.02)


def families(app):
    ratio = float(step_of(app).reveal.link["branching_ratio"])
    for each, size in ((ratio, 2), (0.9, 10)):
        model = rh.Hawkes(rh.Poisson(1), each, rh.Exponential(1e-3))
        runs = [rh.simulate(model, 100, seed=seed) for seed in range(50)]
        assert_mean(np.array([len(run) / (run.parents < 0).sum() for run in runs]), size)
    reveal(app)


def branching_ratio(app):
    found = re.findall(r"([\d,]+) :\w+\[", words(reveal(app)))
    immigrants, offspring = (int(count.replace(",", "")) for count in found)
    assert offspring / (immigrants + offspring) == pytest.approx(0.75, abs=0.04)
    orange, blue = (np.diff(values(x["y"]))[::3].sum() for x in figure(app)["data"][-2:])
    assert orange / (orange + blue) == pytest.approx(0.75, abs=0.04), "the barcode's ink"


def criticality(app):
    assert "slider" not in words(reveal(app))
    dots, curve = (each for each in figure(app)["data"][4:6] if each["xaxis"] == "x2")
    slope, intercept = np.polyfit(values(curve["x"]), values(curve["y"]), 1)
    assert slope > 0
    np.testing.assert_allclose(
        values(curve["y"]), intercept + slope * values(curve["x"]), rtol=1e-6
    )
    assert np.polyfit(values(dots["x"]), values(dots["y"]), 1)[0] == pytest.approx(slope, rel=0.15)


def thinning(app):
    scattered, _ = trace(app, "Scattered points")
    assert len(figure(app)["data"]) == 2, "only the points and the intensity"
    reveal(app)
    assert np.isin(trace(app, "Offspring")[0], scattered).all()
    curve = trace(app, "Intensity λ(t)")
    for name, side in (("Rejected", 1), ("Immigrants", -1), ("Offspring", -1)):
        times, heights = trace(app, name)
        assert len(times) and (side * (heights - np.interp(times, *curve)) > 0).all()


def fitted_p_values(app):
    assert all(3 <= rate <= 7 for rate in rejection_rates(app).values())
    reveal(app)
    assert rejection_rates(app)["Kolmogorov–Smirnov"] < 1


def blind_spots(app):
    reveal(app)
    rates = rejection_rates(app)
    assert rates["Kolmogorov–Smirnov"] > 99 and rates["Count"] < 30


def false_contagion(app):
    reveal(app)
    classical = trace(app, "The classical model")[1]
    assert classical[0] > 0.7 and classical[-1] < 0.47
    np.testing.assert_allclose(trace(app, "The right model")[1], 0.5, atol=0.06)


def generations(app):
    """Every generation up to the last has members, and none comes after it."""
    deepest = int(re.search(r"(\d+) generations deep", str(figure(reveal(app))["layout"]))[1])
    assert set(trace(app, "Offspring")[1]) == set(range(1, deepest + 1))


def inverse(app):
    curve, times = trace(reveal(app), "Compensator Λ(t)"), trace(app, "Offspring")[0]
    before, at, after = (np.interp(times + shift, *curve) for shift in (-1e-4, 0, 1e-4))
    assert (after - at > at - before).all() and (after - before < 0.01).all()


def three_ways(app):
    mean = values(figure(reveal(app))["data"][-1]["x"])[0]
    for name in ("Clusters", "Thinning", "Inverse compensator"):
        edges, shares = trace(app, name)
        middles = edges + (edges[1] - edges[0]) / 2
        assert np.average(middles, weights=shares) == pytest.approx(mean, abs=1)


def compensator(app):
    assert trace(app, "Count N(t)")[1][-1] == 20
    assert trace(app, "Compensator Λ(t)")[1][-1] == pytest.approx(10, abs=0.2)
    assert trace(reveal(app), "Compensator Λ(t)")[1][-1] == pytest.approx(20, abs=0.2)


def time_change(app):
    reveal(app)
    assert "**0 of 9** tests reject" in words(open_page("residuals", **step_of(app).reveal.link))


def strays(app):
    """How far the QQ line lies above the diagonal, in half-widths of its band."""
    band, _, line = figure(app)["data"][:3]
    return (values(line["y"]) - values(line["x"])) / values(band["y"])[0]


def qq(app):
    assert np.abs(strays(app)).max() < 1
    assert strays(reveal(app)).min() < -2
    assert np.abs(strays(move(move(app, "judge_ratio", 0.7), "judge_rate", 1.0))).max() < 1


def acf(app):
    def first_bars():
        band, bars = figure(app)["data"][3:]
        return values(bars["y"])[1:9:3] / values(band["y"])[0]

    assert (np.abs(first_bars()) < 1).all()
    reveal(app)
    assert (first_bars() > 1).all()


def likelihood(app):
    curve = figure(reveal(app))["data"][0]
    x, y = values(curve["x"]), values(curve["y"])
    assert x[y.argmax()] == pytest.approx(0.6, abs=0.1) and (np.diff(y, 2) < 0).all()


def likelihood_formula(app):
    events = rh.simulate(with_ratio(0.6), 200, seed=1)
    models = [with_ratio(ratio) for ratio in (0.3, 0.6, 0.9)]
    reward = np.array([np.log(rh.intensity(x, events, events.times)).sum() for x in models])
    penalty = reward - [rh.log_likelihood(x, events) for x in models]
    assert (np.diff(reward) > 0).all() and np.diff(reward, 2) < 0
    assert (np.diff(penalty) > 0).all() and np.diff(penalty, 2) == pytest.approx(0, abs=1e-6)
    assert f"{reward[1] - penalty[1]:.1f}".replace("-", "−") in words(reveal(app))


def peak_of(app, name):
    x, y = trace(app, name)
    return x[y.argmax()]


def prior(app):
    assert "Posterior" not in [each.get("name") for each in figure(app)["data"]]
    reveal(app)
    low, middle, high = (peak_of(app, name) for name in ("Prior", "Posterior", "Likelihood"))
    assert low == pytest.approx(0.2, abs=0.01) and low + 0.1 < middle < high - 0.1
    assert peak_of(move(app, "prior_width", 1.0), "Posterior") == pytest.approx(high, abs=0.06)


def data_overrule(app):
    def half_width():
        x, y = trace(app, "Posterior")
        return np.ptp(x[y > 0.5])

    events, before = rh.simulate(with_ratio(0.6), 1000, seed=1), half_width()
    assert (events.times < 30).sum() == 41 and round(len(events) / 41) == 30
    assert peak_of(app, "Posterior") < 0.45
    assert peak_of(reveal(app), "Posterior") == pytest.approx(0.6, abs=0.04)
    assert peak_of(app, "Posterior") == pytest.approx(peak_of(app, "Likelihood"), abs=0.04)
    assert half_width() < before / 2


def peaks(app):
    def ends():
        return [values(x["x"])[-1] for x in figure(app)["data"] if "steps" in x.get("name", "")]

    assert min(ends()) > 2
    reveal(app)
    assert max(ends()) < 0.05


def em(app):
    starts, heights = trace(reveal(app), "Estimate")
    truth = np.interp(starts + (starts[1] - starts[0]) / 2, *trace(app, "Truth"))
    assert np.abs(heights - truth).sum() < 0.25 * truth.sum()
    captions = [frame["layout"]["annotations"][-1]["text"] for frame in figure(app)["frames"]]
    scores = [float(text.split()[-1].replace("−", "-").replace(",", "")) for text in captions]
    assert scores == sorted(scores)


def sampling(app):
    def spreads():
        bars = [each for each in figure(app)["data"] if each["type"] == "bar"]
        return np.sqrt([np.cov(values(x["x"]), aweights=values(x["y"])) for x in bars])

    def axes():
        return [axis["range"] for name, axis in figure(app)["layout"].items() if "xaxis" in name]

    short, before = spreads(), axes()
    reveal(app)
    assert axes() == before and len(trace(app, "Shorter samples")[0])
    np.testing.assert_allclose(spreads() / short, 0.5, atol=0.15)


def impostor(app, least):
    assert bold_number(reveal(app), "calls") > least
    assert "**no offspring** fits better" in words(move(app, "model", "honest"))


def falling_rate(app):
    impostor(app, 50)


def what_you_assume(app):
    assert "In the grey rows" in words(reveal(app))
    table = rh.triggered_shares(rh.read_events(ASSETS / "data" / "coal.csv", start=1851))
    assert table["estimate"].idxmax() == 0 and table["rejected"].tolist()[:2] == [True, False]


def closed_hours(app):
    impostor(app, 75)


def rounded_times(app):
    assert trace(reveal(app), "Offspring")[1].max() > 50  # Against a mean rate of 1.
    assert bold_number(app, "calls") > 40
    assert "**no offspring** fits better" in words(move(app, "model", "honest"))


def stopping_an_outbreak(app):
    times, total = trace(app, "Offspring")
    assert total[times > 35].mean() > 5 * total[times < 10].mean()
    times, total = trace(reveal(app), "Offspring")
    assert total[times > 90].mean() < total[(times > 35) & (times < 40)].mean() / 5


def spot_the_data(app):
    def spreads():
        found = app.session_state["kept lineup"][1]
        spread = [np.diff(times).std() / np.diff(times).mean() for times in found.panels]
        return spread.pop(found.own), spread

    own, others = spreads()
    assert 3 * own < min(others)
    row = app.session_state["kept lineup"][1].own
    assert reveal(app).session_state["kept lineup"][1].own != row
    own, others = spreads()
    assert own == pytest.approx(np.mean(others), rel=0.3)


def trend(app):
    coal = rh.read_events(ASSETS / "data" / "coal.csv", time="year", start=1851)
    classical = rh.fit(rh.Hawkes(rh.Poisson(1), 0.5, rh.Exponential(1)), coal)
    assert classical.model.branching_ratio == pytest.approx(0.74, abs=0.005)
    assert "Unclear." in words(reveal(app)) and "A changing background rate" in words(app)
    rate = trace(app, "Background")[1]
    assert rate[0] > 2 * rate[-1] and (trace(app, "Triggered")[1] == rate).all()


def wandering_rate(app):
    assert np.ptp(trace(app, "Immigrants")[1]) > 1
    assert bold_number(reveal(app), "calls") > 50
    assert "fits about as well" in words(move(app, "model", "honest"))


def bursty_immigrants(app):
    labels = figure(reveal(app))["layout"]["yaxis"]["ticktext"]
    assert min(float(label[4:].replace(",", "")) for label in labels) > 10 * 17.4
    assert len(trace(app, "Offspring")[0]) == 0


def shock_or_contagion(app):
    assert "prefers" not in words(app)
    assert "Scott). The likelihood prefers **shock" in words(reveal(app))
    assert "Hawkes). The likelihood prefers **contagion" in words(app)


def earthquakes(app):
    assert "other? Yes." in words(reveal(app)) and "with triggering is ETAS" in words(app)


def markets(app):
    losses = daily_losses(euro_prices())
    price = figure(app)["data"][0]
    assert values(price["y"]).max() < 2, "the figure is the dollar's"
    bad = losses > values(figure(app)["data"][2]["y"])[0]
    soon = np.array([bad[day + 1 : day + 6].any() for day in range(len(bad))])
    assert 55 < 1 / bad.mean() < 65 and soon[bad].mean() > 2 * soon.mean()
    after, usual = trace(reveal(app), "After a large loss")[1], values(figure(app)["data"][1]["y"])
    assert [after[0], usual[0]] == pytest.approx([soon[bad].mean(), soon.mean()], abs=0.005)


def neurons(app):
    text = words(reveal(app))
    assert "The events hold each other back" in text and "reject every one" in text


def outbreaks(app):
    assert "Unclear." in words(reveal(app))


def mean_intensity(app):
    def lag():
        t, mean = trace(app, "Theory")
        return t[(t > 35) & (t < 50)][mean[(t > 35) & (t < 50)].argmax()] - 40

    assert np.interp([0, 20, 40], *trace(app, "Immigrants")) == pytest.approx(4, abs=0.02)
    t, mean = trace(reveal(app), "Theory")
    assert {each["xaxis"] for each in figure(app)["data"]} == {"x"}, "the count is hidden"
    children = 0.7 * np.trapezoid(stats.expon.pdf(t[-1] - t, scale=2) * mean, t)
    assert mean[-1] == pytest.approx(4 + children, rel=0.01) and lag() > 1.5
    move(app, "delay_mean", 0.1)
    assert 0 <= lag() < 0.6


def weibull_hazard(waits, shape, mean):
    scale = mean / stats.weibull_min.mean(shape)
    return shape / scale * (waits / scale) ** (shape - 1)


def hazard(app):
    (shown,) = samples(step_of(app).reveal, 1)
    start, waits = shown.times[np.diff(shown.times).argmax()], np.array([0.5, 1, 2, 3])
    drawn = np.interp(start + waits, *trace(reveal(app), "Immigrants"))
    assert drawn == pytest.approx(weibull_hazard(waits, 0.6, 2), rel=0.02)
    assert (np.diff(drawn) < 0).all()


def renewal_hawkes(app):
    (shown,) = samples(step_of(app).reveal, 1)
    immigrants, after = shown.times[shown.parents < 0], shown.times[shown.parents >= 0] + 0.01
    waits = after - immigrants[np.searchsorted(immigrants, after) - 1]
    drawn = np.interp(after, *trace(reveal(app), "Immigrants"))
    assert len(after) > 3 and drawn == pytest.approx(weibull_hazard(waits, 3, 4), abs=0.01)


def last_immigrant(app):
    observed, true = (trace(reveal(app), "Observer's λ(t)")[1], trace(app, "Offspring")[1])
    assert np.abs(observed - true).max() > 0.3 * true.max()
    assert "Observer's λ(t)" not in [x["name"] for x in figure(move(app, "gap_shape", 1.0))["data"]]


def keeping_track(app):
    """The recursion against the sum over all colourings, of few enough events to list them."""
    model = recipe_controls(Sliders(settings_of(step_of(app).figure))).model
    times = samples(step_of(app).figure, 1)[0].times[:9]
    gap = stats.weibull_min(3, scale=model.immigration.gap.scale)
    lags, mean = (times[:, None] - times), model.delay.median / np.log(2)
    bumps = 0.6 * (stats.expon.pdf(lags, scale=mean) * (lags > 0)).sum(axis=1)
    total = 0
    for colours in itertools.product([True, False], repeat=8):
        blue = np.array([True, *colours])
        gaps = np.diff(times[blue], prepend=0)
        total += gap.pdf(gaps).prod() * gap.sf(times[-1] - times[blue][-1]) * bumps[~blue].prod()
    expected = np.log(total) - 0.6 * stats.expon.cdf(lags[-1], scale=mean).sum()
    assert rh.log_likelihood(model, rh.Events(times, times[-1])) == pytest.approx(expected)
    chances = values(figure(reveal(app))["data"][0]["y"])[1::3]
    assert chances.sum() == pytest.approx(1) and chances[:10].sum() > 0.999


def renewal_em(app):
    shapes = trace(reveal(app), "Exact EM")[1]
    ends = dict(re.findall(r"([κβη]) = ([\d.]*\d)", app.caption[1].value))
    assert shapes[0] == 1 and shapes[-1] == pytest.approx(3, abs=0.3)
    assert [float(ends[x]) for x in "βη"] == pytest.approx([1.12, 0.5], abs=0.1)


def published_em(app):
    exact, published = trace(reveal(app), "Exact EM")[1], trace(app, "EM as published")[1]
    assert exact[-1] == pytest.approx(3, abs=0.3) and published.max() < 2
    assert np.ptp(published[-5:]) < 0.05 and "yaxis2" not in figure(app)["layout"]


def events_per_shock(shown):
    size, ratio = (float(shown.link[name]) for name in ("burst_size", "branching_ratio"))
    model = rh.Hawkes(rh.ShotNoise(0.1, size, rh.Exponential(1)), ratio, rh.Exponential(0.3))
    runs = [rh.simulate(model, 5000, seed=seed) for seed in range(20)]
    return np.array([len(run) / (run.parents < 0).sum() for run in runs])


def shocks(app):
    assert_mean(events_per_shock(step_of(app).reveal), 1 + 5)
    trees = [x for x in figure(reveal(app))["data"] if x["yaxis"] == "y2"]
    assert np.nanmax(np.concatenate([values(x["y"]) for x in trees])) == 1, "one generation"


def arma(app):
    assert_mean(events_per_shock(step_of(app).figure), 5)
    assert_mean(events_per_shock(step_of(app).reveal), 10)
    assert (trace(reveal(app), "Offspring")[1] > trace(app, "Burst events")[1]).any()


def counts_in_bins(app):
    def misfit():
        return np.abs(trace(app, "Binned events")[1] - trace(app, "INARMA")[1]).max()

    reveal(app)
    assert misfit() < 0.05
    move(app, "width", 4.0)
    assert misfit() > 0.15


def bursts_as_contagion(app):
    reveal(app)
    dots = next(x for x in figure(app)["data"] if x.get("mode") == "markers")
    ratios, rows = values(dots["x"]), values(dots["y"])
    assert np.median(ratios[rows == rows.max()]) < 0.1, "ARMA is the top row"
    assert ratios[rows == rows.min()].min() > 0.7, "the Hawkes process is the bottom one"


def mcem(app):
    path, exact = trace(reveal(app), "MCEM")[1], trace(app, "Exact estimate")[1][0]
    assert path[-50:].mean() == pytest.approx(exact, rel=0.05) != path[0]
    assert path[-20:].std() > 0.005 * exact


def mean_counts(shown, end):
    model = choose_model(settings_of(shown), 2)
    return np.array([np.bincount(rh.simulate(model, end, seed=k).types) for k in range(30)]) / end


def who_excites_whom(app):
    assert_mean(mean_counts(step_of(app).figure, 500), [0.3, 0.1 + 0.8 * 0.3])
    assert_mean(mean_counts(step_of(app).reveal, 500), [0.3, 1 + 0.8 * 0.3])
    assert trace(reveal(app), "Offspring")[1].max() == pytest.approx(0.3), "A stays flat"


def spectral_radius(app):
    assert bold_number(reveal(app), "radius is") == 1.1 and "explode." in words(app)
    for back in (0.2, 0.0):
        radius = bold_number(move(app, "b_to_a", back), "radius is")
        assert radius == pytest.approx(0.6 + np.sqrt(0.5 * back), abs=0.005)


def renewal_streams(app):
    table = np.array([[0.2, 0.3], [0.2, 0.1]])
    for shown in (step_of(app).figure, step_of(app).reveal):
        assert_mean(mean_counts(shown, 3000), np.linalg.solve(np.eye(2) - table, [0.3, 0.3]))
    radius = np.linalg.eigvals(table).max()
    assert bold_number(reveal(app), "radius is") == pytest.approx(radius, abs=0.005)


def shared_cause(app):
    def links():
        return np.array(figure(app)["data"][0]["text"], dtype=float)[[0, 1], [1, 0]]

    reveal(app)
    assert links().min() > 0.2
    move(app, "news", True)
    assert links().max() < 0.05


def impact(app):
    def children(shown):
        runs = samples(shown, 40)
        return np.concatenate([np.bincount(x.parents[x.parents >= 0], None, len(x)) for x in runs])

    before, after = children(step_of(app).figure), children(step_of(app).reveal)
    assert (before == 0).mean() == pytest.approx(np.exp(-0.6), abs=0.02)
    assert (after == 0).mean() > (before == 0).mean() + 0.1 and after.max() > 5 * before.max()
    assert figure(reveal(app))["layout"]["yaxis2"]["title"]["text"] == "Magnitude"


def euro_prices():
    return pd.read_csv(ASSETS / "data" / "euro_rates.csv")["USD"]


def tail(app):
    reveal(app)
    real, normal, pareto = (
        np.interp(2, *np.flip(trace(app, name), axis=1))
        for name in ("The real days", "Normal law", "Generalised Pareto law")
    )
    assert (daily_losses(euro_prices()) > 2).sum() == 21 == pytest.approx(real, abs=1)
    assert round(normal) == 2 and pareto == pytest.approx(21, abs=2 * np.sqrt(21))


def value_at_risk(app):
    assert trace(reveal(app), "Static threshold")[1].std() < 1e-9
    (days, risk), (worst, _) = trace(app, "Value at risk"), trace(app, "Exception")
    days, worst = (
        days.astype("datetime64[D]").astype(int),
        worst.astype("datetime64[D]").astype(int),
    )
    before, after = (np.interp(worst + shift, days, risk) for shift in (-2, 4))
    assert (after > before).all()
    assert risk[-1] < after[-1] and (np.diff(risk) < 0).mean() > 0.7


def backtest(app):
    assert len(trace(reveal(app), "Exception")[1]) == 7
    assert figure(app)["data"][0]["x"][0].startswith("2018")
    losses = daily_losses(euro_prices())
    assert len(losses) - int(0.7 * len(losses)) == 2143
    assert stats.binomtest(7, 2143, 0.01).pvalue < 0.001
    assert losses[-2143:].std() < 0.8 * losses[:-2143].std()


@pytest.mark.parametrize("name", [x.name for x in steps().values() if x.figure.page != "space"])
def test_the_claim_holds(name):
    """The steps about space are in test_space.py."""
    app = open_page("lessons", topic=name)
    assert app.get("plotly_chart") and not app.warning and not app.error
    globals()[name.replace("-", "_")](app)
