import itertools

import pytest
from apps import each_extreme, open_page, validate_figures, words
from driving import in_turn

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


def test_a_bad_link_falls_back_to_defaults_with_a_notice():
    app = open_page(
        "playground", end="1e12", rate="nan", delay="cauchy", old=1, branching_ratio=0.3
    )
    assert "defaults stand in for: rate, delay, end, old" in words(app)
    assert dict(app.query_params) in ({"branching_ratio": "0.3"}, {"branching_ratio": ["0.3"]})


def test_users_text_is_escaped():
    assert plain("![a](b) **c** $d$") == r"\!\[a\]\(b\) \*\*c\*\* \$d\$"
    assert chart_text("<b>%{x}$") == "&lt;b&gt;&#37;{x}&#36;"
