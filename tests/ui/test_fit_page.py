import re

import numpy as np
import pandas as pd
import pytest
import streamlit as st
from apps import (
    PYTHON,
    checked,
    each_extreme,
    open_page,
    opened,
    press,
    reading_of,
    show,
    upload,
    validate_figures,
    words,
)
from driving import ROOT

from rhawkes_core.advice import Advice
from rhawkes_core.notes import Note
from rhawkes_ui.controls.source import datasets
from rhawkes_ui.export.spreadsheet import to_csv
from rhawkes_ui.text import plain, plain_message
from rhawkes_ui.views.fit import take_away
from rhawkes_ui.views.fit.page import GROUPS

VIEWS = [view for group, views in GROUPS.items() if group != "Map" for view in views]
SLOW_VIEWS = ["groups", "posterior"]


def offered(app, group):
    app.button_group(key="fit.view").set_value(group)
    parts = [each for each in checked(app.run()).button_group if each.key == "fit.part"]
    return parts[0].options if parts else []


def sliders(app):
    every = [*app.slider, *app.select_slider]
    return {each.key.partition(".")[2]: each.value for each in every if "sliders" in each.key}


ANSWERS = {
    "ridgecrest": "Yes",
    "coal": "Unclear",
    "old_faithful": "No",
    "grasshopper": "No",
    "sars": "Unclear",
    "infections": "Unclear",
}


@pytest.mark.parametrize(
    "data",
    [
        pytest.param(name, marks=[pytest.mark.slow] * (name == "meningococcal"))
        for name in [*datasets(), "playground"]
    ],
)
def test_each_data_set_opens_on_its_answer_and_every_view_works_or_says_why_not(data):
    app = open_page("fit", data=data)
    assert f"trigger each other? {ANSWERS.get(data, '')}" in words(app)
    answer = next(x.value for x in app.markdown if "trigger each other" in x.value)
    assert len(re.sub(r"\(#meaning[^)]*\)", "", answer).split()) <= 110
    assert "Are the events clustered?" in answer and "Which Hawkes process fits?" in answer
    assert "BIC" not in words(app) and len(app.warning) <= 1 and not app.table
    assert "leads" in words(opened(app, "why")) and app.table
    assert "at the fit" in words(show(app, "fit"))
    assert_views_work(app, [view for view in VIEWS if view not in SLOW_VIEWS])


@pytest.mark.parametrize(
    "data", [pytest.param(x, marks=[pytest.mark.slow] * (x != "infections")) for x in datasets()]
)
def test_the_slow_views_work_on_each_data_set(data):
    assert_views_work(open_page("fit", data=data), SLOW_VIEWS)


def assert_views_work(app, views):
    for view in views:
        validate_figures(show(app, view))
        assert not app.error, (view, words(app))
        assert app.get("plotly_chart") or app.table or app.dataframe or app.info, view


@pytest.mark.parametrize(
    ("name", "shape"),
    [
        ("daily_counts.csv", "counts"),
        ("trials.csv", "sequences"),
        ("sequence_per_line.txt", "sequences"),
        ("sessions.csv", "sessions"),
    ],
)
def test_each_shape_is_recognised_and_its_script_gives_the_same_fit(
    name, shape, monkeypatch, capsys
):
    written, script, path = [], take_away.script, ROOT / "tests" / "quirks" / name

    def noted(fit, *rest):
        written.append((fit, script(fit, *rest)))
        return written[-1][1]

    monkeypatch.setattr(take_away, "script", noted)
    app = upload(open_page("fit", view="export"), path.read_bytes(), name)
    app = checked(app.toggle(key="reading.open").set_value(True).run())
    assert app.button_group(key="reading.shape").value == shape and not app.error
    fit, code = written[-1]
    monkeypatch.setattr("sys.argv", ["reproduce.py", str(path)])
    exec(code, made := {})
    assert made["fit"].log_likelihood == pytest.approx(fit.log_likelihood, abs=1e-3)
    assert "Fit to" in capsys.readouterr().out
    app.button_group(key="reading.shape").set_value("events")
    assert checked(app.run()).warning or app.error


def test_one_upload_serves_every_page():
    rows = "".join(f"{k**1.2},{'ab'[k % 3 == 0]}\n" for k in range(80))
    app = upload(open_page("fit", view="look"), f"t,side\n{rows}".encode(), "mine.csv")
    app.switch_page("pages/streams.py").query_params.clear()
    checked(app.run()).button_group(key="streams.view").set_value("data")
    checked(app.run()).selectbox(key="streams.data").set_value("upload")
    assert "mine" in words(checked(app.run()))


@pytest.mark.parametrize(
    "link",
    [
        {"view": "fit", "immigration": "renewal-weibull", "delay": "power-law"},
        {"view": "fit", "immigration": "renewal-exponential-mixture", "delay": "gamma"},
        {"view": "fit", "delay": "omori"},
        {"view": "forecast", "hold_out": "true", "uncertain": "true"},
        {"view": "windows"},
    ],
    ids=str,
)
def test_every_slider_at_either_end_gives_a_picture(link):
    app = open_page("fit", data="coal", **link)
    for move in each_extreme(app):
        assert app.get("plotly_chart") and not app.error, (move, words(app))


@pytest.mark.parametrize("count", [2, 3, 6, 20])
def test_tiny_files_get_a_result_or_a_message_in_every_view(count):
    app = upload(
        open_page("fit", view="fit"),
        "\n".join(["time", *(str(k**1.5) for k in range(count))]).encode(),
    )
    press(app, "Fit by maximum")
    for view in VIEWS:
        has_result = show(app, view).get("plotly_chart") or app.table
        assert has_result or re.search("not enough events|has no η to estimate", words(app))


@pytest.mark.parametrize(
    ("content", "cause"),
    [(b"", "empty"), (b"name\nann\nbob\n", "time"), (b"t\n5\n5\n5\n", "equal")],
)
def test_a_bad_file_names_its_cause(content, cause):
    assert cause in upload(open_page("fit", view="fit"), content).error[0].value


def test_an_ambiguous_date_is_a_question():
    app = upload(
        open_page("fit", view="fit"), b"date\n03/04/2020\n05/04/2020\n07/06/2020\n01/02/2021\n"
    )
    assert not app.get("plotly_chart")
    assert press(app, "day first").get("plotly_chart")


def test_a_bad_setting_loses_nothing():
    app = upload(open_page("fit", view="fit"), b"t,mag\n1,2\n2.5,3\n4,5\n7,4\n9,1\n")
    reading_of(app).update(filter="mag", value="9")
    assert checked(app.run()).error
    app.text_input(key="reading.value").set_value("3")
    assert "events.csv: 3 events" in words(checked(app.run()))


def test_the_compared_model_and_a_saved_one_reach_the_sliders():
    app = open_page("fit", view="compare")
    app.selectbox(key="compared model").set_value("hawkes")
    assert "the model that you chose" in words(checked(app.run()))
    assert "the model that you chose" not in words(press(app, "Back to the best"))
    assert "at the fit" in words(show(app, "fit"))
    saved = (ROOT / "tests" / "saved_models" / "v1_renewal.json").read_bytes()
    upload(show(app, "export"), saved, "model.json", place=1)
    assert app.select_slider(key="sliders of a sample.gap_scale").value == pytest.approx(0.05 * 24)


def test_labels_stay_text_in_spreadsheets():
    table = pd.DataFrame({"=a": ["=1+1", " @x", "buy"], "n": [-1, 2, 3]})
    assert to_csv(table).decode("utf-8-sig").split() == ["'=a,n", "'=1+1,-1", "'", "@x,2", "buy,3"]


def test_a_fit_after_the_diurnal_adjustment_has_its_intervals():
    app = press(open_page("fit", view="fit", diurnal="true", impact="affine"), "Fit by maximum")
    assert "95% interval" in words(app) and not app.error


def test_a_look_at_a_sample_leaves_an_upload_filtered_and_fitted():
    rows = "".join(f"{k**1.2},{k % 4}\n" for k in range(80))
    app = upload(open_page("fit", view="fit"), f"t,mag\n{rows}".encode())
    reading_of(app).update(filter="mag", value="2")
    before = words(press(checked(app.run()), "Fit by maximum"))
    press(app.selectbox(key="fit.data").set_value("coal").run(), "Fit by maximum")
    checked(app.selectbox(key="fit.data").set_value("upload").run())
    assert ": 40 events" in words(app) and words(app) == before


def test_a_compared_model_keeps_what_it_holds_fixed():
    app = open_page("fit", data="coal", view="compare")
    app.selectbox(key="compared model").set_value("poisson").run()
    before = words(show(app, "fit"))
    assert app.multiselect[0].value == ["branching_ratio"]
    assert words(press(app, "Fit by maximum")) == before
    assert "Type the delay" in words(show(app, "windows"))


def test_views_go_on_with_a_loaded_model():
    app = open_page("fit", view="export")
    assert "as it was loaded" not in words(app)
    saved = (ROOT / "tests" / "saved_models" / "v1_renewal.json").read_bytes()
    assert "as it was loaded" in words(show(upload(app, saved, "m.json", 1), "parents"))


def test_heavy_downloads_wait_for_a_click_and_are_then_remembered(monkeypatch):
    made = []
    monkeypatch.setattr(take_away, "report", lambda *_: made.append("report") or "report")
    monkeypatch.setattr(
        take_away, "per_event", lambda _: made.append("rows") or pd.DataFrame({"a": [1]})
    )
    times = "\n".join(["time", *(str(k**1.1) for k in range(3000))])
    monkeypatch.setattr("rhawkes_ui.controls.current_model.compared", lambda _: None)
    app = show(upload(open_page("fit", view="look"), times.encode()), "export")
    assert made == [] and len(app.get("download_button")) == 4
    press(press(app, "Prepare: Report"), "Prepare: Results per event").run()
    assert made == ["report", "rows"] and len(app.get("download_button")) == 6
    press(upload(app, times.removesuffix(str(2999**1.1)).encode()), "Prepare: Report")
    assert made == ["report", "rows", "report"]


def test_a_link_without_its_file_says_how_long_files_are_kept():
    said = words(open_page("fit", data="upload"))
    assert all(cause in said for cause in ("this browser", "an hour", "restarts", "short of room"))
    assert "does not carry your data" in said and "defaults stand in" not in said


@pytest.mark.parametrize("view", VIEWS)
def test_every_view_takes_a_model_with_inhibition(view):
    app = open_page("fit", data="grasshopper", effect="inhibition", view=view)
    validate_figures(app)
    assert not app.error
    if view == "export":
        assert "−1.53" in words(app)
        assert not press(app, "Report").error


def test_a_date_of_change_gets_a_rate_ratio_and_a_forecast():
    app = open_page("fit", data="coal", view="causes")
    app.sidebar.text_input[0].set_value("1890")
    assert "From 1890" in words(checked(app.run())) and "Rate ratio" in words(app)
    next(each for each in app.toggle if each.label.startswith("Forecast")).set_value(True)
    assert "simulated futures" in words(checked(app.run()))
    app.sidebar.text_input[0].set_value("1700")
    assert "before the start" in words(checked(app.run()))


def test_a_view_that_cannot_take_the_data_is_not_offered():
    assert "Who triggered whom" in offered(open_page("fit", data="coal"), "spot")
    app = open_page("fit", data="sars", view="parents")
    assert "Can you spot" in words(app) and "Who triggered whom" not in offered(app, "spot")
    assert "defaults stand in" not in words(app)


def test_a_new_delay_leaves_the_fitted_breaks_and_frees_the_ratio():
    app = show(open_page("fit", data="coal"), "fit")
    before = sliders(app)
    assert before["branching_ratio"] == 0 and 30 < before["rate_breaks_1"] < 50
    app.selectbox(key="fit.delay").set_value("gamma")
    assert sliders(checked(app.run()))["branching_ratio"] > 0
    assert sliders(press(app, "Fit by maximum"))["rate_breaks_1"] == before["rate_breaks_1"]
    assert "break" not in app.table[0].value.to_string().lower()


def test_typed_and_held_values_serve_every_view():
    app = open_page("fit", data="coal", view="fit", immigration="poisson", delay="gamma")
    opened(app, "typed").number_input(key="typed delay_shape").set_value(-1.0)
    app.session_state["typed"] = True
    assert "shape" in checked(app.run()).error[0].value
    opened(app, "typed").number_input(key="typed delay_shape").set_value(123.456)
    assert sliders(checked(app.run()))["delay_shape"] == 123.456
    app.multiselect[0].set_value(["delay.shape"]).run()
    assert show(app, "windows").session_state["kept windows"][1].fit.model.delay.shape == 123.456
    show(app, "causes").sidebar.text_input[0].set_value("1890")
    row = checked(app.run()).table[1].value.filter(like="Delay shape", axis=0).iloc[0]
    assert (row["Estimate"], row["95% interval"]) == ("123", "fixed")


def test_outside_causes_keeps_the_delay_and_the_marks():
    app = open_page("fit", view="causes")
    app.sidebar.text_input[0].set_value("2019-07-10")
    estimates = checked(app.run()).table[1].value.to_string()
    assert "Impact" in estimates and "Delay mean" not in estimates


def test_no_interval_is_printed_for_a_ratio_that_is_not_determined():
    app = open_page("fit")
    assert "do not determine the number of children" in words(opened(app, "why"))
    assert show(app, "export").table[0].value.loc["Branching ratio η", "95% interval"] == (
        "not determined"
    )


def test_the_time_column_is_a_menu():
    rows = "".join(f"{k**1.2},{500 + k**1.3}\n" for k in range(80))
    app = upload(open_page("fit", view="look"), f"time,other\n{rows}".encode())
    assert "from 0 to 189" in words(app)
    app.selectbox(key="reading.time menu").set_value("other")
    assert "from 500 to 793" in words(checked(app.run()))


def catalogue(blank=0.0, count=300):
    rng = np.random.default_rng(2)
    table = pd.DataFrame({"time": np.sort(rng.uniform(0, 300, count)).round(5)})
    magnitudes = (3 + rng.exponential(0.43, count)).round(2)
    return table.assign(mag=np.where(np.arange(count) < blank * count, np.nan, magnitudes))


def test_magnitudes_with_blanks_are_offered():
    app = upload(open_page("fit"), catalogue(blank=0.1).to_csv(index=False).encode())
    assert "“mag” are not used, because 10%" in words(app)
    assert ": 270 events" in words(press(app, "Use the rows"))


def test_the_button_of_an_incomplete_catalogue_removes_the_caution():
    table = catalogue(count=900)
    table = table[(table["mag"] > 3.5) | (table.index % 8 == 0)]
    app = upload(open_page("fit"), table.to_csv(index=False).encode())
    assert "seem to be missing" in words(app)
    assert "seem to be missing" not in words(press(app, "and above"))


def test_repeated_rows_are_merged_unless_the_visitor_declines():
    table = catalogue(count=120)[["time"]]
    app = upload(open_page("fit"), pd.concat([table, table[::3]]).to_csv(index=False).encode())
    assert ": 120 events" in words(app) and "other? Yes" not in words(app)
    assert "as separate events and as one" in words(opened(app, "why"))
    assert ": 160 events" in words(press(app, "Keep them apart"))


def test_kinds_and_prices_get_a_link_to_their_page():
    def links(table):
        app = upload(open_page("fit"), table.to_csv(index=False).encode())
        return [link.proto.label for link in app.get("page_link")]

    assert "“side” in Streams" in links(catalogue(count=60).assign(side=["buy", "sell"] * 30))[0]
    days = pd.bdate_range("2020-01-01", periods=60)
    assert "Extreme losses" in links(pd.DataFrame({"Date": days, "Close": np.arange(60) / 7}))[0]


@pytest.mark.parametrize("data", ["old_faithful", "sars", "infections"])
def test_spotting_the_data_keeps_score(data):
    app = open_page("fit", data=data, view="spot", against="poisson")
    for _ in range(3):
        own = app.session_state["kept lineup"][1].own
        checked(app.button(key=f"pick {'ABCDEF'[own]}").click().run())
        assert "Right." in words(app) and app.button(key="pick A").disabled
        said = words(app)
        press(app, "Next round")
    assert "3 of 3 rounds" in said and "once in 216" in said


@pytest.mark.parametrize("advice", Advice)
def test_each_remedy_has_a_form_without_python(advice):
    assert not PYTHON.search(advice.control)
    assert plain_message(Note("A fault.", advice, arguments="x")) == plain(
        f"A fault. {advice.control}"
    )


def test_an_upload_outlives_a_run_that_is_cut_short(monkeypatch):
    app = upload(open_page("fit", view="look"), b"time\n1\n2.5\n4.2\n", "first.csv")
    with monkeypatch.context() as patch:
        patch.setattr("rhawkes_ui.controls.reader.Reader.accepts", lambda *_: st.stop())
        app.file_uploader[0].set_value(("second.csv", b"time\n1\n2.5\n4.2\n7.1\n", "text/csv"))
        app.run()
    assert "second.csv: 4 events" in words(checked(app.run()))
