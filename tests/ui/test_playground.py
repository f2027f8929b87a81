import itertools
import re

import pytest
from apps import each_extreme, open_page, validate_figures, words
from driving import in_turn

import rhawkes_core as rh
from rhawkes_core.models.catalogue import delays, immigrations
from rhawkes_core.simulation.simulate import METHODS
from rhawkes_ui.text import chart_text, plain

COMBINATIONS = list(zip(immigrations(), itertools.cycle(delays()), itertools.cycle(METHODS)))


@pytest.mark.parametrize(("immigration", "delay", "method"), in_turn(COMBINATIONS, 3))
def test_every_slider_at_either_end_gives_a_picture(immigration, delay, method):
    app = open_page("playground", immigration=immigration, delay=delay, method=method)
    validate_figures(app)
    for move in each_extreme(app):
        assert app.get("plotly_chart") and not app.error, (move, words(app))


def test_shape_leaves_the_mean_gap_alone():
    app = open_page("playground", immigration="renewal-weibull", gap_shape=8, branching_ratio=0)
    assert 48 <= int(words(app).split("Here ")[1].split()[0]) <= 52


def test_several_samples_show_their_b_index():
    app = open_page("playground", view="several", samples=3)
    validate_figures(app)
    assert app.get("plotly_chart")[0].proto.spec.count("B = ") == 3


def test_the_fitted_view_closes_in_on_the_truth():
    widths = []
    for end in (100, 1000):
        app = open_page("playground", view="fitted", end=end)
        truth = rh.Hawkes(rh.Poisson(0.5), 0.6, rh.Exponential(1))
        fit = rh.fit(truth, rh.simulate(truth, end, "cluster", seed=1))
        found = re.search(r"\*\*([\d.]+)\*\*\] \(95% interval ([\d.]+) to ([\d.]+)\)", words(app))
        shown = [float(each) for each in found.groups()]
        profiled = fit.table().loc["branching_ratio", ["estimate", "lower_95", "upper_95"]]
        assert shown == pytest.approx(list(profiled), abs=0.06)
        widths.append(shown[2] - shown[1])
    validate_figures(app)
    assert widths[1] < widths[0] / 2


@pytest.mark.parametrize(
    ("link", "reason"),
    [
        ({"branching_ratio": 0}, "leave open whether η is above 0"),
        ({"end": 5}, "leave open whether η is above 0"),
        ({"branching_ratio": 1.5}, "explodes"),
        ({"rate": 0.01, "end": 5}, "cannot be fitted"),
    ],
)
def test_the_fitted_view_gives_no_interval_where_it_would_be_false(link, reason):
    app = open_page("playground", view="fitted", **link)
    validate_figures(app)
    assert reason in words(app) and not re.search(r"interval [\d−]", words(app))


def test_a_value_that_the_fit_never_moved_is_no_estimate():
    """The window ends before η changes, so the later η stays at its start, which is the truth."""
    app = open_page("playground", view="fitted", drop="true", end=20)
    assert "η₂: truth :green[**0.5**], not determined in the fit." in words(app)


def test_a_slow_model_shows_no_stale_fit_during_a_drag():
    app = open_page("playground", view="fitted", immigration="renewal-weibull")
    render = app.session_state["live channel"].render
    assert "estimate :violet" in words(app) and b"estimate :violet" in render({})
    moved = render({"st-key-playground-branching_ratio": 0.3})
    assert b"when you let go" in moved and b"estimate :violet" not in moved


def test_a_bad_link_falls_back_to_defaults_with_a_notice():
    app = open_page(
        "playground", end="1e12", rate="nan", delay="cauchy", old=1, branching_ratio=0.3
    )
    assert "defaults stand in for: rate, delay, end, old" in words(app)
    assert dict(app.query_params) in ({"branching_ratio": "0.3"}, {"branching_ratio": ["0.3"]})


def test_users_text_is_escaped():
    assert plain("![a](b) **c** $d$") == r"\!\[a\]\(b\) \*\*c\*\* \$d\$"
    assert chart_text("<b>%{x}$") == "&lt;b&gt;&#37;{x}&#36;"
