import pytest
from apps import each_extreme, open_page, press, validate_figures, words
from driving import in_turn

import rhawkes_core as rh
from rhawkes_core.experiments.landscape import landscape
from rhawkes_ui.views.estimation import surface
from rhawkes_ui.views.estimation.impostors import KINDS

RENEWAL = {"immigration": "renewal-weibull", "delay": "gamma"}
NO_BURSTS = {"immigration": "bursts", "burst_size": 0, "end": 100, "restarts": "false"}
VIEWS = [
    ("playground", {"view": "intensity", "end": 20, "pinned": "seed:2"}),
    ("playground", {"view": "intensity"}),
    ("playground", {"view": "counts"}),
    ("playground", {"view": "gaps"}),
    ("estimation", {"view": "curve"}),
    ("estimation", {"view": "posterior"}),
    *(("estimation", {"view": "impostors", "impostor": x, "model": "honest"}) for x in KINDS),
    ("simulators", {"view": "thinning", **RENEWAL}),
    ("simulators", {"view": "cluster", "intensity": "true"}),
    ("simulators", {"view": "inverse", "immigration": "renewal-gamma", "delay": "power-law"}),
    ("simulators", {"view": "counts", "runs": 20}),
    ("residuals", {"judge": "parameters", "immigration": "renewal-weibull"}),
    ("residuals", {"judge": "family"}),
    ("residuals", {"judge": "fitted"}),
    ("theory", {"view": "mean", "runs": 5, "one": "true", "background": "true", **RENEWAL}),
    ("theory", {"view": "covariance", "runs": 5, "delay": "power-law"}),
    ("theory", {"view": "spectrum", "runs": 5, "immigration": "renewal-weibull"}),
    ("theory", {"view": "normal", "runs": 5, "immigration": "renewal-gamma"}),
    ("theory", {"view": "clusters", "runs": 5}),
    ("theory", {"view": "regimes", "runs": 5}),
    ("theory", {"view": "spectrum", "runs": 5, "immigration": "poisson-trend", "rate_growth": 0}),
    ("simulators", {"view": "inhibition", "delay": "gamma"}),
    ("simulators", {"view": "thinning", "immigration": "bursts-marked"}),
    ("estimation", {"view": "surface"}),
    ("estimation", {"sample": "two-peaks"}),
    ("estimation", {"view": "em", "end": 100}),
    ("estimation", {"view": "last-immigrant"}),
    ("bursts", {"view": "anatomy"}),
    ("bursts", {"view": "counts", "marked": "true"}),
    ("streams", {"streams": 3, "a_shape": 0.5}),
    ("streams", {"view": "prices"}),
    ("losses", {"view": "threshold"}),
    ("bursts", {"view": "cluster"}),
]


EXPLOSIVE = ("Branching ratio η", 1.5)
# The only moves that may end in a message, by page and view, with words that it must hold.
REFUSALS = {
    ("simulators", "counts"): {EXPLOSIVE: "passed 20,000 events"},
    ("theory", "covariance"): {EXPLOSIVE: "never settles"},
    ("theory", "spectrum"): {
        EXPLOSIVE: "never settles",
        ("Growth g", 0.05): "passed 20,000 events",
    },
    ("theory", "normal"): {EXPLOSIVE: "never settles"},
    ("estimation", "em"): {("Immigration rate μ", 0.01): "not enough events"},
    ("bursts", "counts"): {EXPLOSIVE: "never settles"},
}


@pytest.mark.parametrize(("page", "link"), in_turn(VIEWS, 2), ids=str)
def test_every_slider_at_either_end_gives_a_picture_or_the_expected_message(page, link):
    app = open_page(page, **link)
    assert app.get("plotly_chart") and not app.warning, words(app)
    validate_figures(app)
    refusals = REFUSALS.get((page, link.get("view")), {})
    for move in each_extreme(app):
        if move in refusals:
            assert refusals[move] in words(app)
        else:
            assert app.get("plotly_chart") and not app.error, (move, words(app))


def test_repeating_shows_power_and_the_printed_band():
    app = open_page("residuals", view="repeat", judge="parameters", judge_ratio=0, printed="true")
    validate_figures(app)
    figure = app.get("plotly_chart")[0].proto.spec
    assert "Band as printed" in figure and "100.0% at 5%" in figure


def test_a_fitted_judge_offers_the_bootstrap():
    app = open_page("residuals", judge="fitted")
    assert "meaningless after fitting" in words(app) and "too large" in words(app)
    assert "199 samples" in words(press(app, "bootstrap"))


@pytest.mark.parametrize(
    ("page", "link"),
    [
        ("estimation", {"view": "sampling", "runs": 10, "immigration": "renewal-gamma"}),
        ("estimation", {"view": "misspecification", "runs": 3, "fault": "trend"}),
        ("estimation", {"view": "em-paths", "published": "true", "end": 50}),
        ("estimation", {"view": "background", "runs": 3}),
        ("estimation", {"view": "shortcuts", "end": 200}),
        ("estimation", {"view": "sampling", "runs": 2, "kind": "marks", "plot": "qq", "end": 100}),
        ("estimation", {"view": "sampling", "runs": 2, "compare": "families", **NO_BURSTS}),
        ("bursts", {"view": "shock", "end": 200}),
        ("bursts", {"view": "palm"}),
        ("bursts", {"view": "mcem", "end": 100}),
        ("bursts", {"view": "mcem", "end": 100, "hidden": "true"}),
        ("streams", {"view": "data", "immigration": "renewal-weibull"}),
        ("losses", {"view": "risk", "training": 0.9}),
        ("fit", {"impact": "exponential", "view": "parents"}),
    ],
    ids=str,
)
def test_long_work_ends_in_a_picture(page, link):
    app = open_page(page, **link)
    assert app.get("plotly_chart") and not app.error and "defaults stand in" not in words(app)
    validate_figures(app)


def test_the_two_peaks_sample_has_two_peaks():
    events = rh.simulate(surface.TWO_SCALES, 600, seed=surface.TWO_PEAKS_SEED)
    pair, reach = ("delay.mean", "branching_ratio"), (5.0, 1.6)
    left, right = (
        landscape(surface.ONE_SCALE, events, pair, (x, 0.3), reach).paths for x in (0.1, 0.9)
    )
    assert all(left[method][-1, 0] < 0.05 and right[method][-1, 0] > 2 for method in left)


def test_the_wrong_models_sentence_blames_the_chosen_fault():
    said = words(open_page("estimation", view="misspecification", fault="trend", runs=3))
    assert "a rate that changes over time makes it overstate" in said and "bursty" not in said


def test_em_says_so_when_it_cannot_leave_its_start():
    app = open_page("estimation", view="em-paths", start_gap_shape=8, start_gap_scale=0.01)
    assert "EM cannot move" in words(app) and not app.get("plotly_chart")
