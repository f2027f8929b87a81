"""The app and Python share one analysis, which is saved, exported and kept for its visitor."""

import io

import numpy as np
import pandas as pd
import pytest
from apps import checked, open_page, press, reading_of, show, upload, words
from driving import ROOT

import rhawkes_core as rh
from rhawkes_ui.controls import saving
from rhawkes_ui.server import cookies, limits
from rhawkes_ui.server.desks import DESK, Desk, clear_abandoned
from rhawkes_ui.server.files import File
from rhawkes_ui.views.fit import map as maps
from rhawkes_ui.views.fit import take_away

SARS = ROOT / "assets" / "data" / "sars.csv"
RNG = np.random.default_rng(2)
QUAKES = pd.DataFrame(
    {
        "time": np.sort(RNG.uniform(0, 300, 90)).round(5),
        "mag": (3 + RNG.exponential(0.43, 90)).round(2),
        "side": ["a", "b"] * 45,
    }
)
TABLE = QUAKES.to_csv(index=False).encode()


@pytest.fixture
def offered(monkeypatch):
    """What each download button would give, by the file's name."""
    found = {}
    for view in (take_away, maps, saving):
        monkeypatch.setattr(view, "download", lambda _, x, __, y, **___: found.update({x: y}))
    return found


def data_of(app):
    return app.session_state["data of assumption"]


def test_an_analysis_goes_from_the_app_to_python_and_back(offered):
    app = upload(open_page("fit", view="export"), TABLE, "quakes.csv")
    untouched = rh.load_analysis(offered["quakes.rhawkes"]())
    assert untouched.model is None and untouched.content == TABLE
    assert data_of(app).to_frame().equals(rh.analyse(TABLE).data.to_frame())
    reading_of(app).update(filter="mag", value="3.1", marks="", start="20")
    app.session_state["settings of fit"].update(delay="gamma", immigration="poisson")
    checked(app.run()).session_state["settings of fit"]["steady_for"] = 30.0
    before, saved = words(checked(app.run())), offered["quakes.rhawkes"]()
    analysis = rh.load_analysis(saved)
    assert analysis.data.to_frame().equals(data_of(app).to_frame())
    assert analysis.steady_for == 30 and isinstance(analysis.fit.model.delay, rh.Gamma)
    other = upload(open_page("fit", view="export"), saved, "renamed.zip")
    assert before.split("\n")[0] == words(other).split("\n")[0]
    assert data_of(other).to_frame().equals(analysis.data.to_frame())
    assert reading_of(other)["filter"] == "mag" and other.query_params["steady_for"] in (
        "30",
        ["30"],
    )
    again = rh.load_analysis(offered["quakes.rhawkes"]())
    assert again.fit.log_likelihood == pytest.approx(analysis.fit.log_likelihood, abs=1e-2)


def test_options_that_no_control_holds_still_apply(tmp_path):
    where = [("mag", ">=", 3.1), ("side", "==", "a")]
    (analysis := rh.analyse(TABLE, time=0, where=where)).save(tmp_path / "a.rhawkes")
    app = upload(open_page("fit", view="look"), (tmp_path / "a.rhawkes").read_bytes(), "a.rhawkes")
    assert data_of(app).to_frame().equals(analysis.data.to_frame())
    upload(app, (tmp_path / "a.rhawkes").read_bytes()[:200], "b.rhawkes")
    assert "damaged" in words(app) and "your earlier data are still here" in words(app)


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_export_gives_the_reproduction_number_that_was_found(offered, monkeypatch):
    app = upload(open_page("fit", view="windows"), SARS.read_bytes(), "sars.csv")
    app.number_input[0].set_value(7.5)
    app.number_input[1].set_value(3.0)
    checked(app.run()).slider(key="fit.windows").set_value(9)
    on_screen = checked(app.run()).session_state["kept windows"][1].in_file_terms()
    show(app, "export")
    report = offered["report.html"]()
    assert "serial interval was taken as known, with a mean of 7.5" in report
    assert f"{on_screen['estimate'].iloc[-1]:.2f}" in report and "Branching ratio" not in report
    monkeypatch.setattr("sys.argv", ["reproduce.py", str(SARS)])
    exec(offered["reproduce.py"](), made := {})
    pd.testing.assert_frame_equal(made["table"], on_screen)
    saved = offered["sars.rhawkes"]()
    pd.testing.assert_frame_equal(rh.load_analysis(saved).over_time, on_screen)
    other = upload(open_page("fit", view="export"), saved, "sars.rhawkes")
    pd.testing.assert_frame_equal(other.session_state["kept windows"][1].in_file_terms(), on_screen)


def test_outside_causes_are_saved_and_come_back(offered):
    saved = (ROOT / "tests" / "saved_analyses" / "v1_counts.rhawkes").read_bytes()
    app = upload(open_page("fit", view="causes"), saved, "sars.rhawkes")
    assert app.session_state["kept causes"][0][1].names == ("From 40", "masks")
    next(x for x in app.text_input if x.label == "Something changed at").set_value("45")
    show(checked(app.run()), "export")
    other = upload(open_page("fit", view="causes"), offered["sars.rhawkes"](), "sars.rhawkes")
    assert other.session_state["kept causes"][0][1].names == ("From 45", "masks")


def test_the_choices_on_streams_are_saved_and_come_back(offered):
    table = QUAKES.drop(columns="mag").assign(desk=["x", "x", "y"] * 30).to_csv(index=False)
    app = upload(open_page("streams", view="data"), table.encode(), "two.csv")
    next(x for x in app.selectbox if x.label == "Type column").set_value("desk")
    before = words(checked(app.toggle(key="streams.pruned").set_value(True).run()))
    saved = offered["two.rhawkes"]()
    assert rh.load_analysis(saved).data.type_names == ("x", "y")
    other = upload(open_page("streams", view="data"), saved, "two.rhawkes")
    assert other.toggle(key="streams.pruned").value and words(other) == before


def test_the_choices_on_losses_are_saved_and_come_back(offered):
    rates = pd.read_csv(ROOT / "assets" / "data" / "euro_rates.csv").head(400)
    table = rates.melt("date", ["USD", "JPY"], "ticker", "close").to_csv(index=False).encode()
    app = upload(open_page("losses", view="threshold", quantile="0.85"), table, "rates.csv")
    before = words(app)
    other = upload(open_page("losses", view="threshold"), offered["rates.rhawkes"](), "a.rhawkes")
    assert other.slider(key="losses.quantile").value == 0.85 and words(other) == before
    assert words(checked(other.selectbox(key="reading.series").set_value("USD").run())) != before
    assert not other.error


def test_the_declustered_catalogue_has_the_rows_of_the_file(offered):
    model = rh.SpatialHawkes(
        rh.Hawkes(rh.Poisson(1), 0.5, rh.Exponential(1)),
        rh.GaussianKernel(1),
        rh.Rectangle(-100, 0, 0, 100),
    )
    events = rh.simulate(model, 80, seed=1).to_frame()
    own = events[["time", "x", "y"]].round(4).assign(event=[f"id{k}" for k in events.index])
    app = open_page("fit", view="look")
    upload(app, own.sample(frac=1, random_state=1).to_csv(index=False).encode())
    app.session_state["settings of fit"].update(immigration="poisson", kernel="gaussian")
    show(app, "map")
    table = pd.read_csv(io.BytesIO(offered["declustered.csv"]()))
    pd.testing.assert_frame_equal(table[own.columns], own)
    assert ((table["background_probability"] > 0.5) == (events["parent"] < 0)).mean() > 0.85


def test_the_same_browser_finds_its_work_and_another_does_not(monkeypatch):
    monkeypatch.setattr(cookies, "visitor", lambda: "ann")
    first = upload(open_page("fit", view="fit"), TABLE, "mine.csv")
    reading_of(first)["end"] = "200"
    checked(first.run()).selectbox(key="fit.delay").set_value("gamma")
    before = words(press(checked(first.run()), "Fit by maximum"))
    assert words(open_page("fit", data="upload", view="fit")) == before
    assert "mine.csv" in words(open_page("fit"))
    monkeypatch.setattr(cookies, "visitor", lambda: "bob")
    stranger = open_page("fit", data="upload", view="look")
    assert "mine.csv" not in words(stranger) + str(stranger.selectbox(key="fit.data").options)


def test_each_page_keeps_its_file_and_earlier_ones_stay_in_the_menu():
    app = upload(open_page("fit", view="look"), TABLE, "first.csv")
    reading_of(app)["end"] = "200"
    before = words(checked(app.run()))
    app.switch_page("pages/streams.py").query_params.clear()
    checked(app.run()).button_group(key="streams.view").set_value("data")
    assert "second.csv: 90" in words(upload(checked(app.run()), TABLE, "second.csv"))
    app.switch_page("pages/fit.py").query_params.clear()
    assert words(checked(app.run())) == before
    assert "first.csv: 90" in words(upload(app, TABLE, "first.csv"))
    assert app.selectbox(key="fit.data").options[-1] == "Your file first.csv (2)"
    assert words(checked(app.selectbox(key="fit.data").set_value("upload").run())) == before


def test_the_oldest_files_that_no_page_shows_make_way(monkeypatch):
    monkeypatch.setattr(limits, "OWN", limits.Limits(files=3, files_megabytes=1))
    desk = Desk()
    for page in ("streams", "fit", "fit", "fit"):
        desk.add("upload", File("a.csv", b"1"), page)
    assert list(desk.files) == ["upload", "upload-3", "upload-4"]
    desk.add("paste", File("a.csv", bytes(2**20)), "fit")
    assert list(desk.files) == ["upload", "paste"]


def test_files_go_with_the_last_session_that_used_them():
    desk = (app := upload(open_page("fit", view="look"), TABLE)).session_state[DESK]
    clear_abandoned(set(desk.sessions))
    assert "events.csv: 90" in words(checked(app.run()))
    clear_abandoned({"another"})
    assert not desk.files and "Your data are not here" in words(checked(app.run()))
