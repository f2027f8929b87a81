"""What the app gives to take away does the same when it comes back."""

import pytest
from apps import checked, open_page, words
from driving import ROOT

import rhawkes_core as rh
from rhawkes_core.fitting.objective import usual_allowance
from rhawkes_core.models.catalogue import candidates
from rhawkes_core.models.saving import from_json
from rhawkes_core.verdict.entries import enter
from rhawkes_core.verdict.quick_fits import at_its_peak
from rhawkes_ui.export.saved import HOMES, LABEL, model_for
from rhawkes_ui.export.script import script
from rhawkes_ui.paths import ASSETS
from rhawkes_ui.server.files import File
from rhawkes_ui.views.streams import fitted

FILES = {"export": "v1_renewal", "causes": "v2_causes", "streams": "v1_streams"}


def coal():
    return rh.read_events(ASSETS / "data" / "coal.csv", time="year", start=1851)


def test_the_script_prints_the_pages_own_peak():
    events = coal()
    fit = enter(events, usual_allowance(events), (candidates()["hawkes-sinusoid"], ())).fit
    fit = at_its_peak(fit)
    code = script(fit, "").replace("print(", "(").replace('*events.notes, sep="\\n"', "")
    exec(code, made := {"events": events})
    period = made["fit"].model.immigration.rate.period
    assert period == pytest.approx(fit.model.immigration.rate.period, rel=1e-6)


def saved_files(monkeypatch):
    """The model files that the app offers from now on."""
    files = []

    def note(label, name, inputs, content):
        if name == "model.json":
            files.append(content().encode())

    monkeypatch.setattr("rhawkes_ui.page.display.download", note)
    return files


def load(app, content):
    uploader = next(each for each in app.file_uploader if each.label == LABEL)
    uploader.set_value(("model.json", content, "application/json"))
    return checked(app.run())


def test_outside_causes_loads_its_own_file(monkeypatch):
    files, app = saved_files(monkeypatch), open_page("fit", data="coal", view="causes")
    (box,) = [each for each in app.text_input if each.label == "Something changed at"]
    box.set_value("1890")
    ratios = checked(app.run()).table[0].value
    app.text_input(key=box.key).set_value("")
    assert checked(app.run()).info
    assert load(app, files[-1]).table[0].value.equals(ratios) and not app.error


def test_streams_loads_its_own_file(monkeypatch):
    pair = rh.MultiHawkes([rh.Poisson(0.3)] * 2, [[0.2, 0], [0.5, 0.2]], [rh.Exponential(1)] * 2)
    table = rh.simulate(pair, 200, seed=1).to_frame()[["time", "type"]].to_csv(index=False)
    file = File("pair.csv", table.encode())
    monkeypatch.setattr(fitted, "currency_shocks", lambda: file)
    files = saved_files(monkeypatch)
    monkeypatch.setattr("rhawkes_core.fitting.checked_intervals.WORK", 0)  # No slow profiles.
    app = open_page("streams", view="data", delay="gamma")
    saved = files[-1]
    checked(app.selectbox(key="streams.delay").set_value("exponential").run())
    assert b"Gamma" not in files[-1]
    assert "model that you loaded" in words(load(app, saved)) and not app.error
    before, after = (from_json(each).model for each in (saved, files[-1]))
    assert after.delays[1].shape == pytest.approx(before.delays[1].shape, rel=1e-3)


@pytest.mark.parametrize(("home", "place"), [(a, b) for a in HOMES for b in HOMES if a != b])
def test_a_file_in_the_wrong_place_names_the_right_one(home, place):
    content = (ROOT / "tests" / "saved_models" / f"{FILES[home]}.json").read_bytes()
    with pytest.raises(rh.InputError, match=f"Load it in {HOMES[home][1]}"):
        model_for(place, content, rh.Events([1, 2], 3))


def test_a_saved_model_is_not_taken_for_data():
    with pytest.raises(rh.InputError, match="is a saved model"):
        rh.read_events(ROOT / "tests" / "saved_models" / "v1_streams.json")
