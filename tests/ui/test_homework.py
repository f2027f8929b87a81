import io
import zipfile

import numpy as np
import pandas as pd
import pytest
from apps import checked, open_page, press, words

import rhawkes_core as rh
from rhawkes_core.models.catalogue import immigrations
from rhawkes_core.seeds import spawn
from rhawkes_ui.export.homework import set_homework


@pytest.mark.parametrize("rate", ["steps", "smooth", "periodic", "weekly", "sinusoid"])
def test_the_keys_estimates_lie_within_their_errors_of_its_truth(rate):
    model = rh.Hawkes(immigrations()[f"poisson-{rate}"], 0.3, rh.Exponential(0.3))
    key = set_homework(model, 1000, 2, 1, None).key
    truth, estimate, error = (
        key.filter(like=f": {what}").to_numpy() for what in ("truth", "estimate", "standard error")
    )
    assert np.isfinite(error).mean() > 0.5, "the check must be able to fail"
    assert (np.abs(estimate - truth) / error).max() < 4


def test_a_changing_rate_is_fitted_on_the_truths_clock():
    model = rh.Hawkes(rh.Poisson(rh.Steps((100, 200), (0.01, 2, 0.2))), 0.2, rh.Exponential(0.3))
    key = set_homework(model, 300, 3, 1, None).key
    assert (key["Break b₁: given"] == 100).all()
    assert (key["Immigration rate μ₁: estimate"] < 0.06).all()


def test_the_silence_after_the_last_event_counts_when_the_rate_dies_away():
    model = rh.Hawkes(rh.Poisson(rh.Steps((100,), (0.5, 0.005))), 0.2, rh.Exponential(0.3))
    key = set_homework(model, 500, 4, 1, None).key
    assert key["Immigration rate μ₂: estimate"].max() < 0.015


def test_each_visit_draws_a_seed_and_its_link_keeps_it():
    apps = [open_page("classroom", view="homework") for _ in range(3)]
    seeds = [app.query_params["seed"] for app in apps]
    assert len(set(seeds)) > 1 and checked(apps[0].run()).query_params["seed"] == seeds[0]


def test_a_link_with_a_seed_gives_that_seeds_files_and_says_what_is_known():
    link = {"view": "homework", "students": 1, "immigration": "poisson-steps", "seed": 1}
    app = press(open_page("classroom", **link), "Make")
    assert "runs from 0 to 500; Break b₁ is 33" in words(app)
    (model, end, *_), made = app.session_state["kept homework"]
    with zipfile.ZipFile(io.BytesIO(made.archive)) as folder:
        times = pd.read_csv(folder.open("student_001.csv"))["time"]
    np.testing.assert_allclose(times, rh.simulate(model, end, seed=spawn(1, 1)[0]).times)


def test_the_default_homework_gets_a_yes():
    app = press(open_page("classroom", view="homework", students=4, seed=1), "Make")
    with zipfile.ZipFile(io.BytesIO(app.session_state["kept homework"][1].archive)) as folder:
        files = [folder.read(name) for name in folder.namelist() if "student" in name]
    assert [rh.compare(rh.read_events(file)).excitation for file in files] == ["yes"] * 4
