"""The checks that need no names. Each kind has a shared file, and a second spelling of its own."""

import io

import numpy as np
import pandas as pd
import pytest
from driving import ROOT

import rhawkes_core as rh
from rhawkes_core.data.recording import may_repeat_rows
from rhawkes_core.reading import Ambiguous, interpret, load_table
from rhawkes_core.reading.any_shape import read_as, recognise
from rhawkes_core.reading.roles import magnitude_column

QUIRKS = ROOT / "tests" / "quirks"
START = pd.Timestamp("2021-03-01")
DAYS = pd.date_range(START, periods=60)


def csv(table, **options):
    return pd.DataFrame(table).to_csv(index=False, **options).encode()


def random(seed=0):
    return np.random.default_rng(seed)


def stamps(count, days=90):
    seconds = np.sort(random().choice(days * 86400, count, replace=False))
    return pd.Series(START + pd.to_timedelta(seconds, "s"))


def read(source, **answers):
    """As the app reads it, with these answers to its questions."""
    table = load_table(QUIRKS / source if isinstance(source, str) else source)
    own = {name: answers[name] for name in ("time", "latest") if name in answers}
    try:
        as_events = interpret(table, **own)
    except rh.InputError:
        as_events = None
    return read_as(recognise(table, as_events, binning=True), table, answers, as_events)[0]


def question(source, **answers):
    with pytest.raises(Ambiguous) as caught:
        read(source, **answers)
    return caught.value


def times_of(source, **answers):
    return read(source, **answers).events.to_frame()["time"].tolist()


@pytest.mark.parametrize(
    ("name", "answers", "summary", "columns"),
    [
        ("about_times", {}, "50 events", "Date Time"),
        ("beats_with_zero_column", {}, "400 events", "Time"),
        ("column_per_unit", {}, "143 events in 3 sequences", "time"),
        ("counts_in_italian", {"counts": "nuovi_positivi"}, "in 80 bins", "data"),
        ("dates_as_columns", {"cumulative": True}, "3,274 events", "date"),
        ("distinct_rows_same_day", {}, "47 events in 193 bins", "date"),
        ("epoch_unit_changes", {}, "694 events", "time"),
        ("from_to", {"latest": "to_time"}, "300 events", "from_time"),
        ("mostly_working_days", {}, "659 events in 728 bins", "date"),
        ("nan_padded_trials", {}, "603 events in 30 sequences", "time"),
        ("order_birth_time", {}, "481 events", "timestamp"),
        (
            "rows_with_a_count",
            {"counts": "cases", "missing": "zero"},
            "2,164 events in 120 bins",
            "date",
        ),
        ("rows_with_a_count", {"counts": False}, "300 events in 120 bins", "date"),
        ("start_and_end_parts", {}, "40 events", "StartDateYear StartDateMonth StartDateDay"),
        ("start_stop_time0", {}, "51 events in 14 sequences", "TIME1"),
        ("suppressed_counts", {"missing": "skip"}, "603 events", "date"),
        ("weekofyear", {}, "1,012 events in 52 bins", "year weekofyear"),
        ("working_days", {}, "280 events in 361 bins", "date"),
        ("zero_padded_trials", {}, "603 events in 30 sequences", "time"),
    ],
)
def test_the_shared_files(name, answers, summary, columns):
    for at, (option, answer) in enumerate(answers.items()):
        asked = question(f"{name}.csv", **dict(list(answers.items())[:at]))
        assert asked.option == option and answer in asked.choices
    reading = read(f"{name}.csv", **answers)
    assert summary in reading.events.summary and " ".join(reading.time_columns) == columns
    assert not may_repeat_rows(reading.events)
    assert answers or not reading.events.warnings


@pytest.mark.parametrize(
    ("name", "answers", "count", "column"),
    [
        ("banks.csv", {}, 568, "Closing Date"),
        ("bitstamp_orders.csv", {}, 3000, "timestamp"),
        ("data_breaches.csv", {}, 580, "Breach Submission Date"),
        ("dengue.csv", {"missing": "skip"}, 35_927, "weekofyear"),
        ("eruptions.csv", {}, 2096, "StartDateDay"),
        ("italy_covid_national.csv", {"counts": "nuovi_positivi"}, 1_757_623, "data"),
        ("mitbih_100_annotations.txt", {}, 2274, "Time"),
    ],
)
def test_the_hard_files(outside_data, name, answers, count, column):
    reading = read(outside_data / "imports" / "hard" / name, **answers)
    found = reading.events.count if reading.events.bin_width else len(reading.events)
    assert (found, reading.time_columns[-1]) == (count, column)
    assert not may_repeat_rows(reading.events)
    assert not any("belongs to the time" in each for each in reading.events.warnings)


def test_a_time_that_is_carried_along_is_not_the_events():
    times = stamps(200, days=5)
    opened = times - pd.to_timedelta(random(1).exponential(1.5, 200).round(4), "D").round("s")
    assert times_of(csv({"ticket_time": opened, "time": times})) == times.tolist()
    rows = csv({"time": opened, "seen": times})
    assert list(question(rows).choices) == [("seen",), ("time",)]
    assert times_of(rows, time=("seen",)) == times.tolist()


def test_spells_end_in_their_events():
    stops = random().integers(1, 90, (8, 4)).cumsum(axis=1)
    starts = np.column_stack([np.zeros(8, int), stops[:, :-1]])
    table = {"pump": np.repeat(list("abcdefgh"), 4), "start": starts.ravel(), "bis": stops.ravel()}
    assert [run.times.tolist() for run in read(csv(table)).events] == stops.tolist()


def test_a_counter_that_wraps():
    assert read("clock_rolls_over.csv").last == pytest.approx(7.7e9, rel=0.01)
    ticks = np.sort(random().choice(4 * 2**16, 900, replace=False))
    assert times_of(csv({"t": ticks % 2**16})) == ticks.tolist()
    two_runs = csv({"t": random().exponential(size=(2, 40)).cumsum(axis=1).ravel()})
    assert "start again" in read(two_runs).events.warnings[0]


def test_an_epoch_that_changes_its_unit():
    times = stamps(40)
    seconds = (times - pd.Timestamp(0)) // pd.Timedelta("1s")
    assert times_of(csv({"ts": seconds * np.repeat([1, 1000], 20)})) == times.tolist()


def test_days_that_were_swapped_with_their_months():
    reading = read("day_and_month_swapped.csv")
    assert (str(reading.first.date()), str(reading.last.date())) == ("2023-01-02", "2023-07-01")
    times = stamps(100)
    written = [f"{t:%Y-%d-%m %X}" if t.day <= 12 else f"{t:%Y-%m-%d %X}" for t in times]
    assert times_of(csv({"when": written})) == times.tolist()
    assert "swapped" in read(csv({"when": written})).events.warnings[0]
    assert times_of(csv({"when": times.sample(frac=1, random_state=1)})) == times.tolist()


def test_a_row_for_each_step_is_counts_under_any_heading():
    counts = random().poisson(9, 60)
    table = {"päivä": DAYS, "tapaukset": counts, "alue": "x"}
    assert read(csv(table)).events.counts.tolist() == counts.tolist()
    both = pd.concat([pd.DataFrame(table), pd.DataFrame(table).assign(alue="y")])
    assert read(csv(both)).events.counts.tolist() == (2 * counts).tolist()
    mondays = pd.date_range("2019-06-03", periods=60, freq="7D")
    for years in (mondays.isocalendar()["year"], mondays.year):
        weeks = {"vuosi": [*years], "viikko": [*mondays.isocalendar()["week"]], "kpl": counts}
        found = read(csv(weeks)).events
        assert found.counts.tolist() == counts.tolist() and found.clock.origin == mondays[0]


def test_a_tally_by_day_and_label_is_a_question():
    tally = pd.DataFrame([(day, town) for day in DAYS for town in "abcde"], columns=["dzień", "m"])
    tally = tally.assign(ile=random().poisson(1.5, 300)).query("ile > 0")
    assert list(question(csv(tally)).choices) == ["ile", False]
    assert read(csv(tally), counts="ile").events.count == tally["ile"].sum()
    assert read(csv(tally), counts=False).events.count == len(tally)


def test_different_rows_on_one_weekday_are_neither_merged_nor_sessions():
    mondays = START + pd.to_timedelta(7 * np.sort(random().integers(0, 150, 200)), "D")
    data = read(csv({"name": [f"case {k}" for k in range(200)], "heard": mondays})).events
    assert data.count == 200 and data.bin_width and not data.warnings
    rows = pd.DataFrame(
        {"day": START + pd.to_timedelta(np.arange(40) ** 2, "D"), "x": DAYS[:40].day_of_year * 1.5}
    )
    assert may_repeat_rows(read(csv(pd.concat([rows, rows[::2]]))).events)


def test_codes_for_unknown_values():
    table = load_table(QUIRKS / "magnitude_placeholder.csv")
    sizes = table.numbers("mag")
    assert magnitude_column(table, filled=0.5) == "mag"
    assert interpret(table, marks="mag").events.marks.tolist() == sizes[sizes > 0].tolist()
    sizes = np.where(np.arange(60) % 10, 3 + random().exponential(0.4, 60).round(1), 99.9)
    assert rh.read_events({"t": stamps(60), "size": sizes}, marks="size").marks.max() < 9
    assert "-99, which looks like a code" in question("suppressed_counts.csv").cause
    counts = np.where(np.arange(60) % 10 == 5, 9999, random().poisson(30, 60))
    data = read(csv({"day": DAYS, "n": counts}), missing="skip").events
    assert data.count == counts[counts < 9999].sum()
    closed = np.where(DAYS.day_of_week > 4, 0, random().poisson(300, 60))
    assert read(csv({"day": DAYS, "n": closed})).events.counts.tolist() == closed.tolist()


def test_padding_and_wide_tables():
    runs = [np.sort(random(k).random(4 + k)).round(3).tolist() for k in range(6)]
    matrix = pd.DataFrame(map(pd.Series, runs))
    for source in (csv(matrix.fillna(-1), header=False, sep="\t"), csv(matrix.T.add_prefix("n"))):
        assert [run.times.tolist() for run in read(source).events] == runs
    counts = random().poisson(5, (3, 60))
    wide = pd.DataFrame(counts, columns=DAYS.strftime("%d.%m.%Y")).assign(Ort=list("abc"))
    assert read(csv(wide, sep=";")).events.counts.tolist() == counts.sum(axis=0).tolist()


def test_places_under_other_names_or_none():
    assert rh.read_events(QUIRKS / "slat_slon.csv").file_places[0].tolist() == [-89.781, 36.939]
    assert rh.read_events(QUIRKS / "near_repeats_no_header.csv").places.shape == (309, 2)
    x, y = random().uniform(40, 45, (2, 50)).round(3)
    named = csv({"t": stamps(50), "EPILAT": y, "EPILON": x})
    for source in (named, csv({"t": stamps(50), "x": x, "y": y}, header=False)):
        assert rh.read_events(source).file_places.tolist() == np.column_stack([x, y]).tolist()
    sizes = {"t": stamps(50), "mag": x / 10, "depth": 30 * (y - 40)}
    assert rh.read_events(csv(sizes, header=False)).places is None


def test_an_event_between_two_times():
    times = stamps(200, days=400)
    left, back = times.dt.floor("8h"), times.dt.ceil("8h")
    rows = csv({"left": left, "back": back, "row": np.arange(200) + 0.5})
    assert question(rows).option == "latest"
    found = rh.read_events(rows, latest="back", marks="row").to_frame().sort_values("mark")
    shares = (found["time"].to_numpy() - left) / (back - left)
    assert shares.between(0, 1).all() and shares.mean() == pytest.approx(0.5, abs=0.06)
    assert rh.read_events(rows, latest=False).clock.origin == left[0]


def test_a_good_date_with_an_unreadable_clock():
    rows = b"day,at\n2021-03-01,10:15\n2021-03-14,Evening\n2021-04-02,11:07\n2021-05-09,23:59\n"
    assert times_of(rows)[1] == pd.Timestamp("2021-03-14")


def test_what_only_resembles_a_quirk_is_left_alone():
    times = stamps(60)
    great = [9.0, *(4 + random().exponential(0.2, 59).round(1))]
    assert rh.read_events({"time": times, "mag": great}, marks="mag").marks.tolist() == great
    prices = {"date": DAYS, "close": 9 + random().random(60), "trades": random().poisson(90, 60)}
    assert not read(csv(prices)).events.bin_width
    seconds = random().random(60).cumsum().round(2)
    flagged = {"t": seconds, "a": 500.5, "b": random().choice([0, 950], 60)}
    assert read(csv(flagged, header=False)).time_columns == ("column 1",)
    assert len(rh.read_events(csv({"t": [1, 2, 4], "shape": ["1, " * 70_000, "b", "c"]}))) == 3


@pytest.mark.parametrize("form", ["({})", "{}-"])
def test_minus_signs_as_accountants_write_them(form):
    north, west = random().uniform(30, 40, (2, 50)).round(2)
    table = {"t": [form.format(f"{9000 - 100 * k:,}.5") for k in range(50)], "lat": north}
    events = rh.read_events(csv(table | {"lon": [form.format(x) for x in west]}))
    assert events.to_frame()["time"].tolist() == [100 * k - 9000.5 for k in range(50)]
    assert events.file_places.tolist() == np.column_stack([-west, north]).tolist()


@pytest.mark.parametrize(("step", "decimals"), [("s", 10), ("min", 5)])
def test_a_spreadsheets_numbers_under_any_heading(step, decimals):
    times = stamps(30).dt.round(step)
    days = ((times - pd.Timestamp("1899-12-30")) / pd.Timedelta("1D")).round(decimals)
    assert times_of(csv({"aika": days})) == times.tolist()
    for digits in (0, 2, 3, 9):
        seconds = np.sort(random().uniform(34_200, 40_000, 30)).round(digits)
        assert times_of(csv({"time": seconds})) == seconds.tolist()


def test_whole_numbers_that_may_be_a_spreadsheets_dates_are_a_question():
    rows = csv({"onset": (days := 44_256 + np.arange(12) ** 2)})
    assert list(question(rows).choices) == ["days", "plain"]
    assert rh.read_events(rows, unit="days").clock.origin == START
    assert rh.read_events(rows, unit="plain").to_frame()["time"].tolist() == days.tolist()
    trials = csv({"trial": [1, 2] * 6, "ms": np.arange(12) ** 2, "end": 40_000})
    assert [run.end for run in rh.read_sequences(trials, "trial", "ms", end="end")] == [40_000] * 2


@pytest.mark.parametrize(("start", "end"), [("s", "e"), ("pickup_", "dropoff_")])
def test_the_place_is_the_start_wherever_its_columns_stand(start, end):
    names = [f"{side}{axis}" for side in (end, start) for axis in ("lon", "lat")]
    table = pd.DataFrame(random().uniform(30, 40, (50, 4)).round(3), columns=names)
    events = rh.read_events(csv(table.assign(time=stamps(50))))
    assert events.file_places.tolist() == table[names[2:]].to_numpy().tolist()
    assert any(names[0] in note for note in events.notes)


def test_points_that_group_the_thousands_of_counts_are_a_question():
    rows = csv({"day": DAYS, "cases": [f"1.{400 + k % 7}" for k in range(60)]})
    assert question(rows).option == "decimal"
    assert rh.read_counts(rows, decimal=",").counts[:2].tolist() == [1400, 1401]


def test_an_accent_is_the_same_however_it_is_stored():
    table = pd.DataFrame({"time": ["1", "2", "\uff14"], "kind": ["caf\u00e9", "cafe\u0301", "tea"]})
    table.to_excel(book := io.BytesIO(), index=False)
    for source in (csv(table), book):
        assert rh.read_events(source, types="kind").type_names == ("caf\u00e9", "tea")
