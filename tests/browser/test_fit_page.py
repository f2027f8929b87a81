import os
import re
import shutil
import subprocess
import sys

import pandas as pd
import pytest
from driving import PHONE, ROOT, Visitor, in_turn
from playwright.sync_api import expect

import rhawkes_core as rh
from rhawkes_core.parameters import slots


@pytest.mark.slow
def test_japan_from_upload_to_the_published_fit(visitor, outside_data):
    visitor.open("fit?view=look")
    visitor.upload(outside_data / "real-data" / "japan_1885_1980.csv")
    visitor.flip("Change the reading")
    visitor.press("Window, filter and formats")
    visitor.type("Window start", "0")
    visitor.type("Window end", "35064")
    visitor.press("Fit by eye")
    visitor.press("Choose a model")
    visitor.choose("From the ranking", "Renewal Hawkes (Weibull)")
    visitor.press("Fit by maximum likelihood")
    visitor.sees("at the fit")
    text = visitor.main.inner_text()
    expected = {
        "Gap shape κ": (0.31, 0.005),
        "Gap scale β": (22, 0.5),
        "Branching ratio η": (0.51, 0.005),
        r"Smirnov finds no fault \(p =": (0.93, 0.02),
        r"Ljung–Box finds no fault \(p =": (0.22, 0.01),
    }
    for label, (value, within) in expected.items():
        assert float(re.search(rf"{label}\s+([\d.]+)", text)[1]) == pytest.approx(value, abs=within)
    assert "0.51" in visitor.page.get_by_test_id("stSidebar").inner_text()
    visitor.slide("Delay mean", "ArrowLeft")
    visitor.sees("below the fit's")
    visitor.go_to("Playground")
    visitor.go_to("Fit your data")
    visitor.sees("483 events")
    assert "japan" not in visitor.page.url


def test_from_upload_to_report_and_a_script_that_gives_the_same_estimates(visitor, tmp_path):
    hostile = "<img src=//elsewhere.invalid/x> ![a](//elsewhere.invalid/y) $x$ '''\\"
    quick = rh.Hawkes(rh.Poisson(0.4), 0.6, rh.Exponential(0.1))  # It gets a yes.
    seconds = rh.simulate(quick, 300, seed=1).times * 600
    dates = pd.Timestamp("2024-03-13") + pd.to_timedelta(seconds.round(), "s")
    path = tmp_path / "odd 'name'.csv"
    pd.DataFrame({hostile: dates.strftime("%d/%m/%Y %H:%M:%S")}).to_csv(path, sep=";", index=False)
    visitor.open("fit?view=look")
    visitor.upload(path)
    visitor.press("Answer")
    visitor.press("Why this answer")
    visitor.sees("fits best")
    visitor.press("Export")
    visitor.flip("Change the reading")
    assert hostile[:55] in visitor.main.inner_text().replace("\u2060", "")
    assert not visitor.main.locator("img, .katex, a[href*=elsewhere]").count()

    estimates = pd.read_csv(visitor.download("Estimates"), index_col=0)["estimate"]
    assert len(pd.read_csv(visitor.download("Results per event"))) == len(dates)
    saved = slots(rh.load_model(visitor.download("Model")))
    assert {path: slot.value for path, slot in saved.items()} == pytest.approx(estimates.to_dict())
    command = [sys.executable, visitor.download("Python script")]
    environment = os.environ | {"PYTHONPATH": str(ROOT)}
    printed = subprocess.check_output(command, cwd=tmp_path, env=environment, encoding="utf-8")
    for name, value in estimates.items():
        assert float(re.search(rf"{re.escape(name)} +(\S+)", printed)[1]) == pytest.approx(
            value, rel=1e-4
        )

    report = shutil.copy(visitor.download("Report"), tmp_path / "report.html")
    visitor.page.goto(report.as_uri())
    expect(visitor.page.locator(".js-plotly-plot")).to_have_count(5)
    text = visitor.page.inner_text("body")
    assert "<img src=" in text and "fits best" in text and f"{estimates.iloc[1]:.3g}" in text


@pytest.mark.slow
def test_the_reading_panel_stays_open_through_corrections(visitor):
    visitor.open("fit?view=look")
    visitor.flip("Change the reading")
    visitor.press("Window, filter and formats")
    visitor.choose("Keep only rows where", "magnitude")
    for least in ("3", "4"):
        visitor.type("Value", least)
        assert visitor.page.get_by_role("textbox", name="Value").is_visible()
    visitor.flip("Change the reading")
    visitor.press("Answer")
    assert not visitor.page.get_by_role("textbox", name="Value").is_visible()


@pytest.mark.parametrize("data", in_turn(["ridgecrest", "sars", "infections"], 3))
def test_the_answer_fits_a_projector(visitor, data):
    visitor.open(f"fit?data={data}")
    last = visitor.main.get_by_text("Why this answer").bounding_box()
    assert last["y"] + last["height"] < 768
    assert visitor.main.locator(".js-plotly-plot").count() == 2
    assert not visitor.page.get_by_role("combobox", name="Delay law").is_visible()


def test_the_answer_is_on_a_phones_first_screen(browser, server):
    with Visitor(browser, server, **PHONE) as visitor:
        visitor.open("fit?data=sars")
        expect(visitor.main.get_by_text("Do the events trigger each other?")).to_be_in_viewport()
