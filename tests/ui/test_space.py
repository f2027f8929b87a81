"""The Space page, and the claims of the course's chapter about it."""

import json

import numpy as np
import pytest
from apps import each_extreme, open_page, validate_figures, words
from cases import assert_mean
from driving import in_turn
from scipy import stats

import rhawkes_core as rh
from rhawkes_core.experiments.spreading import glow
from rhawkes_ui.classroom.chapters import steps
from rhawkes_ui.controls.settings import Settings
from rhawkes_ui.live.scene import encode
from rhawkes_ui.views import space

STEPS = [name for name, step in steps().items() if step.figure.page == "space"]


def settings(link, **more):
    values = {name: text if text[0].isalpha() else float(text) for name, text in link.items()}
    return Settings.detached("space", values | more)


def samples(shown, count, **more):
    return [space.sample_controls(settings(shown.link, seed=k, **more)) for k in range(count)]


def rejections(shown, count, **more):
    """For each seed, whether the page reports a link for the hot spots, and for the contagion."""
    scenes = [space.hot_spots_scene(settings(shown.link, seed=k, **more)) for k in range(count)]
    return np.array([["no link" not in text for text in x.words["tests"]] for x in scenes])


def is_at_most(found, share):
    return stats.binomtest(found.sum(), len(found), share, "greater").pvalue > 0.001


def reach(step, said):
    for near, far in zip(samples(step.figure, 20), samples(step.reveal, 20), strict=True):
        assert far.kernel.scale == 4 * near.kernel.scale
        near, far = near.run().events, far.run().events
        assert np.array_equal(near.times, far.times)
        steps = [(x.places - x.places[x.parents])[x.parents >= 0] for x in (near, far)]
        assert steps[1] == pytest.approx(4 * steps[0])


def hot_spots(step, said):
    ratios = []
    for seed in range(30):
        shown = space.hot_spots_scene(settings(step.reveal.link, seed=seed)).events
        fixed, spread = shown.maps.places.values()
        assert sorted(map(tuple, fixed)) == sorted(map(tuple, spread))
        spells = []
        for places in (fixed, spread):
            near = np.hypot(*(places[:, None] - places).T) < 0.5
            spells.append(np.median(np.abs(shown.times[:, None] - shown.times)[near]))
        ratios.append(spells[1] / spells[0])
    assert max(ratios) < 0.75 and np.median(ratios) < 0.33


def knox(step, said):
    assert "no link" in said and "also close in time (p" in said
    assert (
        "3 days and 0.5 km"
        in space.hot_spots_scene(settings(step.reveal.link)).words["sentence"][0]
    )
    fixed, spread = rejections(step.reveal, 100).T
    assert spread.all() and is_at_most(fixed, 0.05)


def missed_contagion(step, said):
    assert said.count("The test finds no link") == 2
    assert rejections(step.reveal, 100)[:, 1].mean() < 0.15
    assert rejections(step.reveal, 20, delay_mean=1.5, kernel_scale=0.25)[:, 1].all()


@pytest.mark.parametrize("name", STEPS)
def test_the_claim_holds(name):
    step, app = steps()[name], open_page("lessons", topic=name)
    assert app.get("plotly_chart") and not app.warning and not app.error
    app.button(key=f"{name} choice {step.right}").click().run()
    assert "Right." in words(app) and not app.warning and not app.error and not app.exception
    validate_figures(app)
    globals()[name.replace("-", "_")](step, words(app))


def test_the_page_counts_the_close_pairs_that_it_draws():
    scene, differences = space.hot_spots_scene(settings({})), []
    times = scene.events.times
    for places, said in zip(scene.events.maps.places.values(), scene.words["tests"], strict=True):
        near = np.triu(np.hypot(*(places[:, None] - places).T) <= 0.5, 1)
        soon = np.triu(np.abs(times[:, None] - times) <= 3, 1)
        by_chance = near.sum() * soon.sum() / (len(times) * (len(times) - 1) / 2)
        assert f"** {(near & soon).sum():,} close pairs" in said
        expected = float(said.split("against ")[1].split()[0])
        assert expected == pytest.approx(by_chance, abs=0.5 + 4 * np.sqrt(by_chance / 199))
    for seed in range(60):
        said = space.hot_spots_scene(settings({}, seed=seed)).words["tests"][0].split()
        differences.append(int(said[3].replace(",", "")) - float(said[said.index("against") + 1]))
    assert_mean(differences, 0)


@pytest.mark.parametrize("kernel", [rh.GaussianKernel(0.3), rh.PowerLawKernel(0.3, 0.7)])
def test_the_glow_is_proportional_to_the_intensity_around_an_event(kernel):
    found = glow(0.6, rh.Exponential(2), kernel)
    distances = np.linspace(0, found.radius, len(found.profile))
    shape = (1 + (distances / 0.3) ** 2) ** -1.7
    if isinstance(kernel, rh.GaussianKernel):
        shape = stats.norm(scale=0.3).pdf(distances)
    rates = np.outer(stats.expon(scale=2).pdf(np.linspace(0, found.life, len(found.fade))), shape)
    assert np.outer(found.fade, found.profile) == pytest.approx(0.6 * rates / rates.max(), abs=1e-5)


@pytest.mark.parametrize("scene_of", [space.spread_scene, space.hot_spots_scene])
def test_a_scene_is_small_and_depends_on_its_settings_alone(scene_of):
    first, again = (scene_of(settings({})) for _ in range(2))
    assert encode(first) == encode(again)
    assert len(encode(first)) + len(json.dumps(first.events.as_lists())) < 50_000


LINKS = [
    {"kernel": "power-law"},
    {"view": "hot-spots", "below": "shuffles"},
    {"view": "hot-spots", "kernel": "power-law"},
]


@pytest.mark.parametrize("link", in_turn(LINKS, 2), ids=str)
def test_every_slider_at_either_end_gives_a_picture(link):
    app = open_page("space", **link)
    validate_figures(app)
    for move in each_extreme(app):
        assert app.get("plotly_chart") and not app.error, (move, words(app))
