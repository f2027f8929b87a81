"""Pictures and sentences, held against what they claim to show."""

import json

import numpy as np
import pytest
from apps import open_page, words

import rhawkes_core as rh
from rhawkes_core.diagnostics.time_change import TimeChange
from rhawkes_core.simulation.simulate import run
from rhawkes_ui.figures import canvas, residuals, simulators, streams, timeline
from rhawkes_ui.figures.analysis import declustered
from rhawkes_ui.figures.animation import animate
from rhawkes_ui.figures.shapes import along_time

BURSTY = rh.Hawkes(rh.Poisson(1), 0.6, rh.Exponential(0.02))


@pytest.fixture(scope="module")
def crowd():
    return run(BURSTY, 2000, seed=1)


@pytest.fixture
def phone():
    token = canvas.NARROW.set(True)
    yield
    canvas.NARROW.reset(token)


def assert_share(found, share, count):
    assert abs(found - share) < 4 * np.sqrt(share * (1 - share) / count)


def offspring_ink(traces):
    """The orange share of a barcode's strokes, by their length."""
    ink = {t["line"]["color"]: np.sum(t["y"][1::3] - t["y"][::3]) for t in traces}
    return ink[canvas.OFFSPRING] / sum(ink.values())


def test_who_triggered_whom_shows_the_share_of_offspring_that_was_found(crowd):
    found = rh.decluster(BURSTY, crowd.events)
    share = (found.immigrant_probability < 0.5).mean()
    figure = declustered(crowd.events, found, (0.0, 2000.0))
    offspring, immigrants = (len(t.x) for t in figure.data if t.mode == "markers")
    assert_share(offspring / (offspring + immigrants), share, offspring + immigrants)
    assert offspring_ink([t for t in figure.data if t.yaxis == "y2"]) == pytest.approx(share)
    assert f"random 1,000 of {len(crowd.events):,}" in figure.layout.annotations[0].text


def test_in_a_crowded_barcode_no_kind_paints_over_another(crowd):
    offspring, immigrants = traces = timeline.family_barcode(crowd, (0.0, 2000.0))
    assert offspring_ink(traces) == pytest.approx((crowd.kinds == "offspring").mean())
    tops = dict(zip(offspring["x"][::3], offspring["y"][1::3], strict=True))
    assert all(y >= tops.get(x, 0) for x, y in np.c_[immigrants["x"], immigrants["y"]][::3])


def test_the_staircase_has_counted_a_burst_before_the_gap_that_follows():
    events = rh.Events(np.linspace(1, 1.01, 2000), 100)
    (count, _), *_ = timeline.count_row(BURSTY, events, (0.0, 100.0))
    assert count["y"][np.searchsorted(count["x"], 50) - 1] == 2000


def test_residuals_that_alternate_show_both_kinds_of_pair():
    (dots,) = residuals.neighbours(TimeChange(np.tile([0.1, 2.0], 300), 0.0))[1]
    assert_share((dots["x"] < 0.5).mean(), 0.5, len(dots["x"]))


def test_a_crowded_raster_keeps_its_busy_stretch():
    times = np.append(np.linspace(0.01, 10, 900), np.linspace(11, 99, 100))
    strokes = along_time(None, rh.Sequences([rh.Events(times, 100)] * 30)).traces[1]["x"][::3]
    assert_share((strokes <= 10).mean(), 0.9, len(strokes))


def test_falls_are_marked_to_the_end_of_the_window():
    pair = rh.MultiHawkes([rh.Poisson(1)] * 2, [[0.1, 0], [0, 0.1]], [rh.Exponential(1)] * 2)
    times = np.linspace(0, 800, 50)
    drawn = streams.market_prices(times, np.ones((2, 50)), run(pair, 800, seed=1), "AB")
    assert all(t["x"].max() > 700 for t in drawn.traces)


def test_a_steps_caption_leaves_room_for_every_row_of_the_legend():
    figure = animate(simulators.thinning_steps(run(BURSTY, 3, "thinning", 1, traced=True)))
    entries = sum(bool(trace.showlegend) for trace in figure.data)
    rows = np.ceil(entries / int(1 / figure.layout.legend.entrywidth))
    assert 24 * rows <= figure.layout.annotations[-1].yshift <= figure.layout.margin.t - 24


@pytest.mark.parametrize(
    ("link", "end"),
    [
        ({"view": "cluster", "end": 50}, None),
        ({"view": "cluster", "end": 100, "rate": 3}, 100),
        ({"view": "thinning", "end": 5}, None),
        ({"view": "thinning", "end": 50, "branching_ratio": 0.3}, 50),
        ({"view": "inhibition", "end": 50}, 50),
    ],
    ids=str,
)
def test_a_simulator_says_that_its_run_is_cut_only_if_it_is(link, end):
    app = open_page("simulators", **link)
    axis = json.loads(app.get("plotly_chart")[0].proto.spec)["layout"]["xaxis"]["range"]
    assert (axis[1] < link["end"]) == bool(end) == ("the picture stops at time" in words(app))
    assert ("Shorten the window" in words(app)) == bool(end)


@pytest.mark.parametrize(("ratio", "agree"), [(0, False), (0.5, True)])
def test_the_methods_are_said_to_agree_only_if_they_do(ratio, agree):
    said = words(open_page("estimation", branching_ratio=ratio))
    assert ("Every method climbs to the same" in said) == ("near the" in said) == agree
    assert ("no true delay to find" in said) != agree


def test_repeating_a_true_model_says_that_a_rate_may_stray():
    said = words(open_page("residuals", view="repeat", end=20))
    assert "between 3% and 7%" in said and "one rate in twenty will stray" in said


@pytest.mark.parametrize("count", [2, 3, 4, 6])
def test_on_a_phone_the_words_of_a_matrix_stay_in_their_cells(count, phone):
    cells = [["0.25<br>0.10 to 0.45"] * count] * count
    figure = streams.matrix(np.eye(count), cells, "ABCDEF"[:count], 300, "Title")
    (heat,), margin = figure.data, figure.layout.margin
    lines, size = heat.text[0][0].split("<br>"), heat.textfont.size
    assert lines[0] == "0.25" and heat.hovertext[0][0] == cells[0][0]
    assert 0.52 * size * max(map(len, lines)) < (358 - margin.l - margin.r) / count
    assert 1.3 * size * len(lines) < (figure.layout.height - margin.t - margin.b) / count
