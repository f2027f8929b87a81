"""Files as they are really exported, on the pages that they are for."""

import re

import pytest
from driving import ROOT
from playwright.sync_api import expect

import rhawkes_core as rh


def estimates(visitor):
    text = visitor.main.inner_text()
    labels = "Immigration rate μ", "Branching ratio η", "Delay mean m"
    rows = [re.search(rf"{label}\s+([\d.]+)[a-z ]*(?:\(([\d.]+))?", text) for label in labels]
    return [row[2] or row[1] for row in rows]  # In the file's own unit.


@pytest.mark.slow
def test_bid_and_ask_trades_on_streams(visitor, outside_data):
    visitor.open("streams?view=data")
    visitor.upload(outside_data / "imports" / "bitcoin_all_trades.csv")
    visitor.sees("5,000 events")
    visitor.sees("Does one stream trigger another?")
    visitor.press("Why this answer")
    visitor.sees("Times of bid")
    visitor.sees("background fits better")


@pytest.mark.slow
def test_streams_that_share_a_cycle_are_not_said_to_excite_each_other(visitor, tmp_path):
    cycle = rh.Poisson(rh.Sinusoid(0.75, 0.65, 100, 0))
    truth = rh.MultiHawkes([cycle] * 2, [[0, 0], [0, 0]], [rh.Exponential(1)] * 2)
    events, path = rh.simulate(truth, 1000, seed=1), tmp_path / "cycles.csv"
    rows = (f"{time},{'AB'[kind]}\n" for time, kind in zip(events.times, events.types, strict=True))
    path.write_text("time,type\n" + "".join(rows))
    visitor.open("streams?view=data")
    visitor.upload(path)
    for words in (
        "another? Unclear",
        "A may excite B",
        "B may excite A",
        "The cause is unclear for 2 of them",
    ):
        visitor.sees(words)


@pytest.mark.slow
def test_yahoo_and_bundesbank_prices_on_extreme_losses(visitor, outside_data):
    visitor.open("losses")
    for name, days in (("yfinance_multiheader_AAPL", "756"), ("bundesbank_semicolon", "5,964")):
        visitor.upload(outside_data / "imports" / f"{name}.csv")
        visitor.sees(f"{days} prices")
        visitor.sees("come in clusters")
        visitor.press("Value at risk")
        visitor.sees("Exact binomial test")
        visitor.page.get_by_text("Threshold", exact=True).first.click()
        visitor.settle()


@pytest.mark.slow
def test_measles_counts_from_upload_to_table(visitor, outside_data):
    visitor.open("fit")
    visitor.upload(next(outside_data.rglob("tokyo_measles_weekly.csv")))
    visitor.sees("264 events in 393 bins")
    visitor.press("Choose a model")
    visitor.choose("From the ranking", "Hawkes (exponential)")
    visitor.press("Fit by eye")
    assert estimates(visitor) == ["0.168", "0.75", "1.22"]
    visitor.sees("Log-likelihood −380.57 at the fit")


@pytest.mark.slow
def test_two_days_of_trades_from_upload_to_table(visitor, outside_data):
    visitor.open("fit?view=look")
    visitor.upload(next(outside_data.rglob("trades_two_days.csv")))
    visitor.sees("7,168 events in 2 sessions")
    visitor.flip("Change the reading")
    visitor.press("Window, filter and formats")
    visitor.type("Opens", "09:30")
    visitor.type("Closes", "16:00")
    visitor.press("Fit by eye")
    visitor.press("Choose a model")
    visitor.choose("From the ranking", "Hawkes (exponential)")
    visitor.sees("Log-likelihood −17,362.2")
    assert estimates(visitor) == ["0.123", "0.196", "0.0322"]


@pytest.mark.slow
def test_a_file_that_replaces_another_opens_on_its_own_best_model(visitor):
    visitor.open("fit")
    visitor.press("Choose a model")
    visitor.choose("Delay law", "Gamma")
    for name in ("sars.csv", "coal.csv"):
        visitor.upload(ROOT / "assets" / "data" / name)
        visitor.sees(f"{name}: ")
        visitor.sees("Unclear")
        assert "you chose" not in visitor.main.inner_text()
    visitor.press("Check")
    visitor.press("Answer")
    assert visitor.page.locator(".st-key-fit-delay input").input_value() == "Exponential"
    assert "delay" not in visitor.page.url


def test_a_second_upload_moves_no_control_by_itself(visitor):
    visitor.open("fit?view=windows")
    for name, steps in (("sars.csv", "15"), ("coal.csv", "6")):
        visitor.upload(ROOT / "assets" / "data" / name)
        expect(visitor.page.get_by_role("slider", name="Number of steps")).to_have_value(steps)
        assert "windows=" not in visitor.page.url and "immigration" not in visitor.page.url


@pytest.mark.slow
def test_a_file_follows_one_whose_best_model_has_places(visitor, outside_data):
    visitor.open("fit")
    visitor.upload(outside_data / "imports" / "more" / "ingv_campi_flegrei_2018.csv")
    visitor.sees("each other? Yes")
    visitor.upload(ROOT / "assets" / "data" / "coal.csv")
    visitor.sees("each other? Unclear")
