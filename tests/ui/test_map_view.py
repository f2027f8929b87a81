import json

import numpy as np
import pandas as pd
import pytest
from apps import open_page, press, show, upload, validate_figures, words

import rhawkes_core as rh
from rhawkes_core.data.projection import Projection
from rhawkes_ui.controls import reader
from rhawkes_ui.export.spreadsheet import declustered_catalogue
from rhawkes_ui.figures import event_maps
from rhawkes_ui.figures.outlines import outlines
from rhawkes_ui.text import plain
from rhawkes_ui.views.fit.page import GROUPS

MODEL = rh.SpatialHawkes(
    rh.Hawkes(rh.Poisson(1), 0.5, rh.Exponential(1)),
    rh.GaussianKernel(1),
    rh.Rectangle(0, 100, 0, 100),
)


def scattered(count, **more):
    random = np.random.default_rng(1)
    east, north = random.normal((179.5, -18), 1, (count, 2)).T
    columns = {"time": random.exponential(size=count).cumsum(), "lon": (east + 180) % 360 - 180}
    return pd.DataFrame(columns | {"lat": north} | more)


@pytest.mark.parametrize(
    ("centre", "distance"),
    [((7.59, 47.59), 0), ((6.86, 45.83), 0), ((179.99, -16.8), 0), ((7.45, 46.95), 52)],
    ids=["three countries at Basel", "Mont Blanc", "Taveuni on the date line", "Bern"],
)
def test_outlines_pass_known_places(centre, distance):
    points = outlines(Projection(centre), (-200, 200), (-200, 200))
    assert np.nanmin(np.hypot(*points.T)) == pytest.approx(distance, abs=7)
    assert np.nanmax(np.hypot(*np.diff(points, axis=0).T)) < 60
    assert not len(outlines(Projection(), (-200, 200), (-200, 200)))


def test_links_run_from_each_likeliest_parent_and_the_catalogue_agrees():
    events = rh.simulate(MODEL, 100, seed=1)
    found = rh.decluster(MODEL, events)
    table = declustered_catalogue(events.to_frame(), found)
    children = table[table["likeliest_parent"] >= 0]
    assert (children["likeliest_parent"] == children["parent"]).mean() > 0.6
    assert ((table["background_probability"] > 0.5) == (table["parent"] < 0)).mean() > 0.9
    _, links, background, triggered = event_maps.families(events, found, links=True).traces
    assert links["x"][::3] == pytest.approx(table["x"][children["likeliest_parent"]])
    assert links["y"][1::3] == pytest.approx(children["y"]) == triggered["y"]
    assert len(background["x"]) == len(table) - len(children)
    assert len(event_maps.families(events, found, links=False).traces) == 3


def test_the_largest_family_counts_grandchildren():
    places = [(0, 0), (50, 50), (1, 0), (51, 50), (50, 51), (2, 0), (3, 0)]
    events = rh.Events(np.arange(7), 7, places=places)
    family = event_maps.largest_family(events, np.array([-1, -1, 0, 1, 1, 2, 5]))
    assert family.tolist() == [[0, 0], [1, 0], [2, 0], [3, 0]]


def test_a_file_with_gaps_and_a_stray_has_every_map_and_one_without_places_has_none():
    table = scattered(150)
    table.loc[3, "lat"], table.loc[9, "lat"] = np.nan, 60.5
    app = upload(open_page("fit", view="look"), table.to_csv(index=False).encode())
    app.session_state["settings of fit"]["immigration"] = "poisson"
    for view in GROUPS["Map"]:
        validate_figures(show(app, view))
        (chart,) = app.get("plotly_chart")
        axis = json.loads(chart.proto.spec)["layout"]["yaxis"]
        assert axis["scaleanchor"] == "x" and np.ptp(axis["range"]) < 1000
        assert "no place for 1 of" in words(app) and "framed without 1 of" in words(app)
    assert "In the next" in words(app)
    app = open_page("fit", data="coal", view="look")
    assert "Map" not in app.button_group(key="fit.view").options


@pytest.mark.parametrize("button", ["Keep magnitude 4.1 and above", "Keep the busiest region"])
def test_a_button_brings_a_large_catalogue_under_the_limit(button, monkeypatch):
    monkeypatch.setattr(reader, "MOST_EVENTS", 100)
    more = {"mag": np.repeat(np.arange(21, 51) / 10, 10)} if "magnitude" in button else {}
    content = scattered(300, **more).to_csv(index=False).encode()
    app = upload(open_page("fit", view="look"), content)
    assert "at most 100 events" in words(app)
    press(app, plain(button))
    assert "at most" not in words(app)
    assert any(f"events.csv: {count} events" in words(app) for count in range(95, 101))


def test_a_file_that_is_counted_unasked_offers_its_places_back():
    days = pd.Timestamp("2024-01-01") + pd.to_timedelta(np.arange(600) // 6, "D")
    content = scattered(600, time=days).to_csv(index=False).encode()
    app = upload(open_page("fit", view="look"), content)
    assert "not used, because it is read as counts" in words(app)
    assert "Map" in press(app, "Read as events").button_group(key="fit.view").options


@pytest.mark.slow
@pytest.mark.parametrize(
    "link",
    [
        {"data": "ridgecrest"},
        {"data": "ridgecrest", "diurnal": "true"},
        {"data": "meningococcal"},
        {"data": "meningococcal", "effect": "inhibition"},
        {"data": "meningococcal", "horizon": "20 years"},
    ],
)
def test_the_samples_have_every_map(link):
    app = open_page("fit", **link, view="map_forecast")
    for view in GROUPS["Map"]:
        validate_figures(show(app, view))
        assert not app.error and len(app.get("plotly_chart")) == 1, (view, words(app))


@pytest.mark.slow
@pytest.mark.parametrize("count", [2, 5, 12])
@pytest.mark.parametrize("names", [["time", "lon", "lat"], ["time", "easting", "northing"]])
def test_tiny_files_get_a_map_or_a_message(count, names):
    content = scattered(count).to_csv(index=False, header=names).encode()
    app = upload(open_page("fit", view="look"), content)
    for view in GROUPS["Map"]:
        assert show(app, view).get("plotly_chart") or app.error
