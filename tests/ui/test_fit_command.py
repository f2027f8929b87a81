import io
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest

import rhawkes_core as rh
from rhawkes_core.verdict.summary import summarise

TRUTH = rh.Hawkes(rh.Poisson(1), 0.6, rh.Exponential(0.02))


def run(folder, *arguments):
    command = [sys.executable, "-m", "rhawkes_ui.launcher", "fit", *arguments]
    return subprocess.run(command, cwd=folder, capture_output=True, encoding="utf-8")


@pytest.fixture
def quakes(tmp_path):
    np.savetxt(path := tmp_path / "séismes.csv", rh.simulate(TRUTH, 60, seed=1).times)
    return rh.analyse(path)


def test_a_row_for_each_file_even_after_a_bad_one(tmp_path, quakes):
    (tmp_path / "dates.txt").write_text("date\n03/04/2020\n05/04/2020\n07/06/2020\n01/02/2021\n")
    done = run(tmp_path, "absent.csv", "--csv", "dates.txt", "s*.csv")
    absent, dates, good = pd.read_csv(io.StringIO(done.stdout)).itertuples()
    assert done.returncode == 1 and "3 of 3" in done.stderr and "Traceback" not in done.stderr
    assert "Cannot open" in absent.error and "--option date_order=dmy" in dates.error
    assert (good.file, good.shape, good.events) == ("séismes.csv", "events", len(quakes.data))
    assert good.excitation == quakes.comparison.excitation == "yes" and pd.isna(good.error)
    assert (good.low, good.high) == pytest.approx(quakes.comparison.offspring_range, abs=1e-4)


def test_the_answer_in_words_and_its_report(tmp_path, quakes):
    quakes.save(tmp_path / "mine.rhawkes")
    done = run(tmp_path, "mine.rhawkes", "--reports", "out")
    assert done.returncode == 0, done.stdout + done.stderr
    for part in summarise(quakes.comparison)[:3]:
        assert f"{part.question} {part.answer}. {part.sentence}" in done.stdout
    assert "Fit of séismes.csv" in (tmp_path / "out" / "mine-report.html").read_text("utf-8")


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_a_saved_reproduction_number_is_in_the_answer_and_the_report(tmp_path):
    cases = {"day": np.arange(30), "cases": np.random.default_rng(1).poisson(20, 30)}
    (analysis := rh.analyse(cases, serial_interval=(3, 1))).save(tmp_path / "flu.rhawkes")
    done = run(tmp_path, "flu.rhawkes", "--reports", "out")
    said = f"the reproduction number was {analysis.over_time['estimate'].iloc[-1]:.2f}"
    assert said in done.stdout and said in (tmp_path / "out" / "flu-report.html").read_text("utf-8")
