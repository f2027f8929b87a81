"""The code that the Share menu gives, run and compared with the page; and the Playground's Pin."""

import base64
import json
import sys
from urllib.parse import parse_qsl

import numpy as np
import plotly.graph_objects as go
import pytest
from apps import checked, open_page, opened, press, show, upload, words
from driving import ROOT, in_turn

import rhawkes_core as rh
from rhawkes_ui import plot

LINKS = [
    "playground?branching_ratio=0.8&magnitudes=true&pinned=seed:3,rate:1",
    *(f"playground?view={x}" for x in ("several", "intensity", "counts", "gaps", "draw")),
    *(f"simulators?view={x}" for x in ("thinning", "cluster", "inverse", "inhibition")),
    "simulators?view=counts&runs=20",
    *(f"residuals?{x}" for x in ("judge=parameters", "judge=family", "view=repeat&end=20")),
    *(f"theory?runs=5&view={x}" for x in ("mean", "covariance", "spectrum", "normal")),
    *(f"theory?runs=5&view={x}" for x in ("clusters", "regimes")),
    *(f"estimation?view={x}" for x in ("curve", "surface", "em", "last-immigrant", "impostors")),
    "estimation?view=posterior&prior_centre=0.8",
    *(f"bursts?view={x}" for x in ("anatomy", "shock", "palm", "counts", "mcem&end=60")),
    *(f"space?view={x}" for x in ("spread", "hot-spots")),
    *(f"streams?{x}" for x in ("streams=3", "view=prices", "view=data")),
    *(f"losses?view={x}" for x in ("threshold", "after", "risk")),
    *(f"fit?data=coal&view={x}" for x in ("compare", "fit", "spot", "pictures", "parents")),
    *(f"fit?data=coal&view={x}" for x in ("look", "windows", "causes", "forecast", "groups")),
    *(f"fit?data=sars&view={x}" for x in ("windows", "forecast")),
    *(f"fit?data=meningococcal&view={x}" for x in ("map", "map_parents", "map_forecast")),
    "fit?data=playground&playground.seed=4&view=parents&delay=gamma",
    "lessons?topic=events",
]


def page_at(link):
    page, _, query = link.partition("?")
    return open_page(page, **dict(parse_qsl(query)))


def menu(app, part, **choices):
    app.session_state["settings of share"] = {"part": part, **choices}
    return opened(app, "share")


def numbers(values):
    if isinstance(values, dict):  # Plotly packs arrays.
        values = np.frombuffer(base64.b64decode(values["bdata"]), values["dtype"])
    values = np.asarray(values).ravel()
    return values.astype(float) if values.dtype.kind in "iufO" else values


def run_the_code(app, monkeypatch, **choices):
    (code,) = [x.value for x in menu(app, "Code", **choices).code if "figure.show()" in x.value]
    monkeypatch.setattr(go.Figure, "show", lambda _: None)
    exec(code, made := {})
    return made | {"code": code}


def assert_same(figure, app, tolerance=0):
    (page,) = [
        spec["data"]
        for chart in app.get("plotly_chart")
        if (spec := json.loads(chart.proto.spec))["layout"]["meta"] == figure.layout.meta
    ][:1]
    drawn = json.loads(figure.to_json())["data"]
    assert len(drawn) == len(page) > 0
    for ours, theirs in zip(drawn, page, strict=True):
        for side in theirs.keys() & set("xyz"):
            found, expected = numbers(ours[side]), numbers(theirs[side])
            if expected.dtype.kind == "f":
                np.testing.assert_allclose(found, expected, tolerance, tolerance / 100)
            else:
                assert found.tolist() == expected.tolist()


@pytest.mark.parametrize("link", in_turn(LINKS, 13))
def test_the_code_gives_the_picture(link, monkeypatch):
    app = page_at(link)
    assert not app.warning or "link" not in app.warning[0].value
    made = run_the_code(app, monkeypatch)
    assert_same(made["figure"], app, 1e-3 if "fitted=True" in made["code"] else 0)
    if "model" in made:
        assert isinstance(made["model"], rh.Model)
        assert "lambda" in words(menu(app, "Formula"))


def test_a_fitted_formula_names_its_unit():
    assert "delays are in years" in words(menu(page_at("fit?data=coal"), "Formula"))


def test_the_code_goes_on_with_the_events_on_screen(monkeypatch):
    app = page_at("playground?view=gaps&branching_ratio=0.7&seed=5&method=thinning")
    made = run_the_code(app, monkeypatch, chart="histogram")
    assert "histogram of the gaps" in made["figure"].layout.meta
    assert f"has **{len(made['events'])}** events" in words(app)
    assert made["model"].branching_ratio == 0.7


def test_the_code_has_the_file_the_zoom_and_a_model_set_by_eye(monkeypatch, tmp_path):
    times = rh.simulate(rh.Hawkes(rh.Poisson(1), 0.5, rh.Exponential(0.3)), 60, seed=1).times
    name = "it's mine.csv" if sys.platform == "win32" else 'it\'s "mine".csv'
    (path := tmp_path / name).write_text("time\n" + "\n".join(map(str, times)))
    monkeypatch.chdir(tmp_path)
    app = upload(open_page("fit", view="look", data="coal"), path.read_bytes(), path.name)
    app.session_state["settings of fit"]["delay"] = "gamma"
    show(app, "fit").button("zoom Zoom in").click().run()
    next(x for x in app.slider if "Branching" in x.label).set_value(0.9).run()
    made = run_the_code(app, monkeypatch)
    assert made["model"].branching_ratio == 0.9 and "zoom=" in made["code"]
    assert_same(made["figure"], app)
    assert "does not carry your data" in words(menu(app, "Frame"))
    app = press(app, "Fit by maximum likelihood")
    assert_same(run_the_code(app, monkeypatch)["figure"], app, 1e-3)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("link", "box", "chart"),
    [
        ("fit?data=coal", "why", "ranking"),
        ("streams?view=data", "streams next", "fan"),
        ("losses?view=risk", "next loss open", "next-loss"),
    ],
)
def test_the_code_of_a_chart_that_is_folded_away(link, box, chart):
    app = opened(page_at(link), box)
    assert_same(plot(f"{link}#{chart}"), app)


@pytest.mark.slow
def test_the_code_has_what_was_typed_about_the_data(monkeypatch):
    app = page_at("fit?data=coal&view=causes")
    next(x for x in app.text_input if "changed" in x.label).set_value("1890").run()
    assert_same(run_the_code(app, monkeypatch)["figure"], app, 1e-3)


@pytest.mark.slow
def test_the_code_has_the_choices_of_a_reading(monkeypatch):
    monkeypatch.chdir(ROOT / "assets" / "data")
    content = (ROOT / "assets" / "data" / "euro_rates.csv").read_bytes()
    app = upload(page_at("losses?view=threshold"), content, "euro_rates.csv")
    next(x for x in app.selectbox if x.label == "Price column").set_value("JPY").run()
    assert_same(run_the_code(app, monkeypatch)["figure"], app)


def test_a_game_does_not_give_its_secret_away():
    app = menu(page_at("games?view=guess"), "Code")
    assert "read_json" in app.code[0].value
    assert "Formula" not in app.button_group("share.part").options


@pytest.mark.parametrize(
    ("link", "state", "message"),
    [
        ("nowhere", {}, "no page"),
        ("playground?branching_ratio=9", {}, "out of range or not known: branching_ratio"),
        ("playground#map", {}, "It has: timeline"),
        ("fit?data=upload", {}, "Give their path"),
        ("fit", {"file": "absent.csv"}, "cannot be read"),
        ("fit", {"modle": 1}, "Did you mean `model`"),
        (rh.Events([1], 2), {"zoom": (0, 1)}, "with a link only"),
    ],
)
def test_a_link_that_cannot_be_plotted(link, state, message):
    with pytest.raises(rh.InputError, match=message):
        plot(link, **state)


def traces(app, place=0):
    return json.loads(app.get("plotly_chart")[place].proto.spec)["data"]


def test_pin_keeps_the_picture_and_names_what_has_changed():
    app = open_page("playground", view="intensity", branching_ratio=0.3)
    total = numbers(traces(app)[1]["y"])  # The upper of the two stacked areas.
    press(app, "Pin").slider("playground.branching_ratio").set_value(0.8)
    link = checked(app.run()).query_params
    for each in (app, open_page("playground", **{x: "".join(y) for x, y in link.items()})):
        (grey,) = [trace for trace in traces(each) if trace["name"] == "Pinned"]
        np.testing.assert_allclose(numbers(grey["y"]), total)
        assert "branching ratio η **0.3** (now 0.8)." in words(each)
    assert "Pinned" not in words(press(app, "Unpin")) and "pinned" not in app.query_params


def test_a_pin_that_cannot_be_read_is_reported():
    app = open_page("playground", pinned="branching_ratio:7")
    assert "pinned" in app.warning[0].value and "Pinned" not in words(app)
