"""The report's methods paragraph, its references, and how the answer moves."""

import re
from dataclasses import replace

import numpy as np
import pytest
from cases import BURSTY, CLASSICAL

import rhawkes_core as rh
from rhawkes_core.parameters import altered
from rhawkes_core.verdict.sensitivity import variants
from rhawkes_ui.export.methods import bibliography, methods, references
from rhawkes_ui.export.report import report
from rhawkes_ui.page import tables
from rhawkes_ui.paths import SITE

ETAS = rh.MarkedHawkes(
    rh.Poisson(1),
    0.5,
    rh.Omori(1.3, 0.05, 600),
    rh.ExponentialImpact(1),
    rh.GutenbergRichter(1, 3, 7),
)
MODELS = [
    BURSTY,
    altered(CLASSICAL, immigration=rh.ShotNoise(0.5, 1, rh.Exponential(1))),
    altered(CLASSICAL, immigration=rh.Wandering(1, 0.5, 5)),
    rh.NonlinearHawkes(2, -1, rh.Exponential(1)),
    rh.SpatialHawkes(ETAS, rh.GaussianKernel(1), rh.Rectangle(0, 50, 0, 50)),
]


@pytest.mark.parametrize("model", MODELS, ids=lambda model: model.label)
def test_every_work_that_the_paragraph_cites_is_given_in_full(model):
    events = rh.simulate(model, 40, "thinning", seed=1)
    start = replace(model, background=None) if isinstance(model, rh.SpatialHawkes) else model
    text = " ".join(methods(rh.fit(start, events, restarts=False), None))
    cited = set(re.findall(r"(\w+\.?) \(?((?:19|20)\d\d)\)", text))
    assert len(references(text)) == len(cited) >= 4 and f"rhawkes {rh.__version__}" in text


def test_the_bibliography_has_every_entry_and_each_work_that_the_code_cites():
    lines = (SITE / "docs" / "references.md").read_text("utf-8").splitlines()
    entries = bibliography()
    assert len(entries) == sum(line.startswith("- ") for line in lines)
    assert {"Chen and Stindl 2018", "Lewis and Shedler 1979", "Zhuang et al. 2002"} < set(entries)
    code = " ".join(path.read_text("utf-8") for path in (SITE / "rhawkes_core").rglob("*.py"))
    for name, year in set(re.findall(r"([A-Z][\w-]+)(?: et al\.)? \(((?:19|20)\d\d)\)", code)):
        listed = any(name in entry and f"({year})" in entry for entry in entries.values())
        assert listed or name == "RiskMetrics", (name, year)


def test_the_table_shows_a_change_between_the_halves_and_the_loss_of_small_parents():
    stopping = altered(
        ETAS, branching_ratio=rh.Steps((300,), (0.7, 0.1)), delay=rh.Exponential(0.1)
    )
    events = rh.simulate(stopping, 600, seed=1)
    start = rh.MarkedHawkes(rh.Poisson(1), 0.5, rh.Exponential(0.1), rh.ExponentialImpact(1))
    table = tables.sensitivity(variants(rh.fit(start, events), None))
    shares = table["Triggered"].str.rstrip("%").astype(float)
    is_child, early = events.parents >= 0, events.times <= 300
    assert shares["First half of the window"] == pytest.approx(100 * is_child[early].mean(), abs=7)
    assert shares["Second half of the window"] == pytest.approx(
        100 * is_child[~early].mean(), abs=7
    )
    assert table.loc["Magnitudes from 3.5", "Events"] == str(np.sum(events.marks >= 3.5))
    assert shares["Magnitudes from 4"] < shares["As reported"]


@pytest.mark.parametrize("shape", ["counts", "sequences"])
def test_the_report_has_them_for_other_shapes(shape):
    runs = [rh.simulate(CLASSICAL, 100, seed=seed) for seed in range(2)]
    data = (
        rh.Sequences(runs)
        if shape == "sequences"
        else rh.simulate(CLASSICAL, 201, seed=1).binned(1)
    )
    comparison = rh.compare(data, ["poisson", "hawkes"])
    text = report(comparison.fits["hawkes"], "mine.csv", comparison)
    for words in ("Second half of the", "λ(t)", "This one ranked first", "Biometrika 58, 83–90"):
        assert words in text


def test_the_report_on_aftershocks_says_each_doubt_once_and_names_no_python():
    path, start = SITE / "assets" / "data" / "ridgecrest.csv", "2019-07-06 03:22:35.630"
    quakes = rh.read_events(path, marks="magnitude", unit="hours", start=start, history=True)
    comparison = rh.compare(quakes, ["poisson", "etas"])
    text = report(comparison.fits["etas"], "quakes.csv", comparison)
    assert "after 2 earlier ones" in text and "Kept 2 events" in text
    assert "hours since 6 Jul 2019, 03:19:53 UTC" in text and "GutenbergRichter" not in text
    for words in ("few largest marks", "do not determine η", "Palm intensity lies outside"):
        assert text.count(words) == 1, words


def test_omoris_constants_are_not_quoted_for_delays_with_no_tail():
    events = rh.simulate(rh.Hawkes(rh.Poisson(1), 0.5, rh.Gamma(2, 0.1)), 300, seed=1)
    fit = rh.fit(rh.Hawkes(rh.Poisson(1), 0.5, rh.Omori(1.2, 0.1, 100)), events)
    assert "do not determine" in repr(fit) and "Omori's law" not in repr(fit)
