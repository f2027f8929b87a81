import io

import numpy as np
import pandas as pd
import pytest

import rhawkes_core as rh
from rhawkes_core.data.recording import merged
from rhawkes_core.reading import interpret, load_table

COUNT = 200
TIMES = np.random.default_rng(0).exponential(size=COUNT).cumsum()
DEGREES = np.random.default_rng(1).uniform((-72, -35), (-70, -32), (COUNT, 2)).round(5)
EAST, NORTH = DEGREES.T


def read(columns, **options):
    text = pd.DataFrame({"time": TIMES} | columns).to_csv(sep=";", index=False)
    return rh.read_events(io.StringIO(text), **options)


def written(events):
    return events.to_frame().iloc[:, -2:].to_numpy()


def haversine(one, other):
    (a, b), (c, d) = np.radians(one), np.radians(other)
    half = np.sin((d - b) / 2) ** 2 + np.cos(b) * np.cos(d) * np.sin((c - a) / 2) ** 2
    return 2 * 6371 * np.arcsin(np.sqrt(half))


@pytest.mark.parametrize(
    "columns",
    [
        {"lat": NORTH, "long": EAST},
        {"lon_err": NORTH, "lat_err": EAST, "decimalLongitude": EAST, "decimalLatitude": NORTH},
        {"x": NORTH, "y": EAST, "Longitude (°E)": EAST, "Latitude (°N)": NORTH},
        {"Longitude (W)": -EAST, "Latitude (S)": -NORTH},
        {"lng": [f"{-x}°W" for x in EAST], "lat": [f"S {-y}" for y in NORTH]},
        {"lon": [f"{-x // 1:.0f}°{-x % 1 * 60:.4f}'W" for x in EAST], "lat": NORTH},
        {"lon": [str(x).replace(".", ",") for x in EAST], "lat": NORTH},
        {"Location": [f"({y}, {x})" for x, y in DEGREES]},
        {"geometry": [f"POINT ({x} {y})" for x, y in DEGREES]},
    ],
)
def test_degrees_are_found_in_their_usual_spellings(columns):
    events = read(columns)
    assert written(events) == pytest.approx(DEGREES)
    assert events.projection.unit == "km" and not events.warnings


@pytest.mark.parametrize("east", [EAST + 251, (EAST + 431) % 360 - 180])
def test_distances_across_the_date_line_agree_with_the_haversine_formula(east):
    events, degrees = read({"lon": east, "lat": NORTH}), np.c_[east, NORTH]
    on_the_plane = np.hypot(*np.diff(events.places, axis=0).T)
    assert on_the_plane == pytest.approx(haversine(degrees[1:].T, degrees[:-1].T), rel=1e-3)
    assert written(events) == pytest.approx(degrees)
    middle = read({"lon": east, "lat": NORTH}, region=(179.5, -179.5, -90, 90))
    assert len(middle) == (np.abs(EAST + 71) <= 0.5).sum()


def test_swapped_columns_are_told_by_their_names_or_their_sizes():
    assert written(read({"lon": EAST, "lat": NORTH}, places=["lat", "lon"])) == pytest.approx(
        DEGREES
    )
    events = read({"lon": NORTH, "lat": EAST - 50})
    assert written(events) == pytest.approx(DEGREES - (50, 0))
    assert any("swapped" in note for note in events.notes)


def test_a_plane_keeps_its_unit_and_the_options_overrule_the_names():
    columns = {"Easting (m)": 1000 * EAST, "Northing (m)": 1000 * NORTH, "a": EAST, "b": NORTH}
    assert read(columns).places == pytest.approx(1000 * DEGREES)
    assert read(columns, places=False).places is None
    assert read(columns, places=["a", "b"]).places == pytest.approx(DEGREES)
    assert read(columns, places=["a", "b"], degrees=True).projection.unit == "km"


def test_rows_with_no_place_stay_as_events():
    east, north = EAST.astype(object), NORTH.astype(object)
    east[:5], north[:5] = ["", 0, -999, "unknown", -71.5], [-33.5, 0, -999, "", 90]
    events = read({"lon": east, "lat": north})
    assert len(events) == COUNT
    assert np.isnan(events.places[:5]).all() and np.isfinite(events.places[5:]).all()
    assert any("5 events, on lines 2, 3, 4, 5, 6" in note for note in events.notes)


def test_the_prime_meridian_is_no_placeholder():
    assert np.isfinite(read({"lon": (EAST + 71).round(1), "lat": NORTH + 85}).places).all()


def test_rounded_places_move_within_their_cells_and_addresses_stay():
    coarse = DEGREES.round(1)
    columns = dict(zip(("lon", "lat"), coarse.T, strict=True))
    events = read(columns)
    shifts = events.projection.to_file(events.places) - coarse
    assert 0.045 < np.abs(shifts).max() <= 0.05
    assert len(np.unique(events.places, axis=0)) == COUNT
    assert (written(events) == coarse).all() and (read(columns).places == events.places).all()
    addresses = read({"lon": np.tile(EAST[:50], 4), "lat": np.tile(NORTH[:50], 4)})
    assert len(np.unique(addresses.places, axis=0)) == 50


@pytest.mark.parametrize(
    "columns",
    [
        {"x": EAST > -71, "y": NORTH},
        {"x": np.arange(COUNT) % 3, "y": NORTH},
        {"x": EAST, "y": 1000 * NORTH},
        {"x": (EAST + 71).cumsum(), "y": (NORTH + 33.5).cumsum()},
        {"x": ["1,234"] * COUNT, "y": ["a"] * COUNT},
        {"long": 1000 * EAST, "lat": 1000 * NORTH},
        {"lon": [8.5] * COUNT, "lat": [47.4] * COUNT},
        {"lon": np.where(EAST > -70.2, EAST, np.nan), "lat": NORTH},
    ],
)
def test_columns_that_only_look_like_places_do_no_harm(columns):
    events = read(columns)
    assert events.places is None and not events.warnings
    assert events.times == pytest.approx(TIMES - TIMES[0])
    assert any(note.startswith("Places were not taken") for note in events.notes)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"places": ["lon", "lon"]}, "two different columns"),
        ({"places": "lon"}, "No row has a place"),
        ({"places": ["big", "lat"], "degrees": True}, "are not degrees"),
        ({"region": (1, 2, 3)}, "four numbers"),
        ({"region": (1, 2, 3, 4)}, "No event lies in the region"),
    ],
)
def test_wrong_options_are_explained(options, message):
    with pytest.raises(rh.InputError, match=message):
        read({"lon": EAST, "lat": NORTH, "big": 100 * EAST}, **options)


def test_places_follow_their_rows():
    order = np.random.default_rng(2).permutation(COUNT)
    columns = {"time": TIMES.round()[order], "lon": EAST, "lat": NORTH, "row": np.arange(COUNT)}
    options = {"marks": "row", "where": [("row", ">", 20)], "start": 30, "history": True}
    spread = read(columns, **options)
    assert (spread.times == read(columns, places=False, **options).times).all()
    for each in (spread, read(columns, ties="merge", **options), merged(spread), spread.excerpt(9)):
        assert (written(each) == DEGREES[each.marks.astype(int)]).all()
        assert each.projection.to_file(each.places) == pytest.approx(written(each))
    assert spread.between(50, 90, history=3).projection == spread.projection
    assert not any("Places" in note for note in spread.binned(5).notes)


def test_a_global_catalogue_is_warned_of_and_its_remedy_works():
    world = np.random.default_rng(3).uniform((-180, -60), (180, 60), (COUNT, 2))
    world[::2] = DEGREES[::2]
    table = load_table({"time": TIMES, "lon": world[:, 0], "lat": world[:, 1]})
    (note,) = interpret(table).events.warnings
    remedy = note.remedy
    regional = interpret(table, **remedy.options).events
    assert "globe" in note and not regional.warnings
    assert COUNT / 2 <= len(regional) < 0.6 * COUNT
