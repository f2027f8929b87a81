"""Files in which the obvious reading is wrong. Each kind has a second spelling of its own."""

import io
import json
import zipfile

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from driving import ROOT
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

import rhawkes_core as rh
from rhawkes_core.data.clock import Clock
from rhawkes_core.data.counts import Counts
from rhawkes_core.data.outages import outages
from rhawkes_core.data.reporting import incomplete_bins
from rhawkes_core.diagnostics.completeness import completeness_warnings
from rhawkes_core.forecasting.risk.losses import closing_prices, daily_losses
from rhawkes_core.reading import Ambiguous, interpret, load_table
from rhawkes_core.reading.any_shape import read_as, recognise
from rhawkes_core.reading.prices import positive_prices
from rhawkes_core.reading.roles import price_columns, series_column
from rhawkes_core.verdict.compare import compare_as_read

QUIRKS = ROOT / "tests" / "quirks"
START = pd.Timestamp("2021-03-01")
CLUSTERED = rh.Hawkes(rh.Poisson(0.4), 0.6, rh.Exponential(0.2))


def csv(table, **options):
    return pd.DataFrame(table).to_csv(index=False, **options).encode()


def unaided(source):
    """As the app reads it."""
    table = load_table(QUIRKS / source if isinstance(source, str) else source)
    try:
        as_events = interpret(table)
    except rh.InputError:
        as_events = None
    return read_as(recognise(table, as_events), table, {}, as_events)[0]


def stamps(count, days=90, seed=0):
    seconds = np.sort(np.random.default_rng(seed).choice(days * 86400, count, replace=False))
    return pd.Series(START + pd.to_timedelta(seconds, "s"))


def later(times, days, seed=1):
    lags = np.random.default_rng(seed).uniform(*days, len(times)) * 86400
    return times + pd.to_timedelta(lags.round(), "s")


@pytest.mark.parametrize(
    ("name", "count", "columns", "first", "last"),
    [
        ("upload_stamp.csv", 24, "event_date", "2021-03-06", "2021-04-28"),
        ("ended_before_started.csv", 16, "Started", "2018-06-02 01:56", "2018-08-27 12:44"),
        ("sparse_stamp.csv", 20, "eventStart", "2022-04-03 07:14:58", "2022-04-22 16:40:14"),
        ("date_and_hhmm.csv", 20, "acq_date acq_time", "2020-08-10 01:04", "2020-08-14 15:36"),
        ("placeholder_1970.csv", 21, "started", "2019-05-10 11:37", "2019-08-28 20:38"),
        ("unnamed_last_column.csv", 12, "onset", "2021-01-06", "2021-03-14"),
        ("line_list.csv", 40, "onset", "2023-01-21", "2023-09-04"),
        ("year_week.csv", 183, "year week", "2020-10-05", "2021-03-29"),
        ("yyyyww.csv", 183, "epiweek", "2020-10-05", "2021-03-29"),
        ("regular_spikes.csv", 36, "spike_ms", "321.0", "1081.2"),
        ("censoring_rows.csv", 14, "time", "12.3", "393.7"),
        ("lists_in_json.jsonl", 55, "time_since_start", "0.0", "11.26"),
        ("trials_with_total.csv", 24, "time", "0.45", "9.99"),
    ],
)
def test_the_made_up_cases(name, count, columns, first, last):
    reading = unaided(name)
    data = reading.events
    assert (data.count if data.bin_width else len(data.times), " ".join(reading.time_columns)) == (
        count,
        columns,
    )
    assert str(reading.first).startswith(first) and str(reading.last).startswith(last)
    assert len(reading.dropped) == name.startswith(("placeholder", "trials"))


@settings(max_examples=40)
@given(
    own=st.sampled_from(["seen", "Reported", "when", "time", "Alarm", "start_date"]),
    other=st.sampled_from(["timestamp", "DateTime", "cleared", "synced_time", "date"]),
    fault=st.sampled_from(["later", "batch", "emptier", "total", "placeholder"]),
    in_front=st.booleans(),
    seed=st.integers(0, 99),
)
def test_a_later_or_emptier_column_or_a_footer_changes_no_time(own, other, fault, in_front, seed):
    times = stamps(40, seed=seed)
    table = pd.DataFrame({"case": np.arange(40) + 1, own: times})
    extra = {
        "later": later(times, (1.5, 9), seed),
        "batch": times.dt.to_period("W").dt.end_time.dt.floor("s") + pd.Timedelta(days=2),
        "emptier": stamps(40, seed=seed + 1).where(np.arange(40) % 5 == 0),
    }
    if fault in extra:
        table.insert(1 if in_front else 2, other, extra[fault])
    else:
        row = ("Total", times.iloc[7]) if fault == "total" else (41, pd.Timestamp("1899-12-30"))
        table = pd.concat([table, pd.DataFrame([row], columns=table.columns)])
    assert rh.read_events(csv(table)).to_frame()["time"].tolist() == times.tolist()


def test_an_earlier_column_that_is_not_the_event_does_not_win():
    times = stamps(60, days=10)
    earlier = {"joined": later(times, (-3000, -200)), "day": times.dt.date, "month": START.date()}
    events = rh.read_events(csv({**earlier, "local": times - pd.Timedelta(hours=5), "time": times}))
    assert events.to_frame()["time"].tolist() == times.tolist() and not events.warnings


def test_two_unrelated_columns_of_times_get_a_warning():
    shuffled = stamps(40, seed=2).sample(frac=1, random_state=1).to_numpy()
    (warning,) = rh.read_events(csv({"sent": stamps(40), "read": shuffled})).warnings
    assert '"sent"' in warning and '"read"' in warning


@pytest.mark.parametrize("chance", [0.3, 0.6, 0.85])
def test_coin_flips_on_a_grid_are_no_contagion(chance):
    flips = np.random.default_rng(1).random((6, 120)) < chance
    trials, frames = np.nonzero(flips)
    runs = unaided(csv({"trial": trials, "t": (frames + 1) / 25})).events
    assert runs[0].jittered and runs[0].resolution == pytest.approx(1 / 25)
    for data in (runs, rh.read_events(np.flatnonzero(flips) / 25)):
        assert rh.compare(data, ["poisson", "hawkes", "hawkes-gamma"]).excitation != "yes"


@pytest.mark.slow
def test_the_answers_on_the_made_up_cases():
    assert rh.compare(unaided("dense_frames.csv").events).excitation != "yes"
    assert "read differently" not in rh.compare(unaided("line_list.csv").events).verdict
    for name in ("one_order_many_rows.csv", "slowing_failures.csv"):
        tied, once = (rh.read_events(QUIRKS / name, ties=ties) for ties in ("spread", "merge"))
        found = compare_as_read(once, tied, None)
        assert found.excitation != "yes" and "dead time" not in found.verdict
        assert not found.best.startswith("hawkes")
        assert rh.compare(tied).verdict.splitlines()[0] == found.verdict.splitlines()[0]


@pytest.mark.parametrize("spread", [0.01, 0.05])
def test_a_pacemaker_is_events_and_a_sensor_is_readings(spread):
    noise = np.random.default_rng(1).normal(0, spread, 200)
    assert not rh.read_events(csv({"beat": np.cumsum(1 + noise).round(4)})).warnings
    assert (
        "readings" in rh.read_events(csv({"t": (np.arange(200) + noise / 5).round(4)})).warnings[0]
    )


def test_heaped_times_are_spread_so_that_chance_looks_like_chance():
    times, rng = stamps(3000, days=12), np.random.default_rng(2)
    steps = rng.choice(["h", "30min", "5min", "min"], len(times), p=[0.35, 0.2, 0.25, 0.2])
    events = rh.read_events(csv({"when": [t.round(x) for t, x in zip(times, steps, strict=True)]}))
    assert len(events) == 3000 and not events.warnings and "were rounded" in " ".join(events.notes)
    assert (
        stats.chisquare(np.bincount(events.clock.to_file(events.times).minute // 5)).pvalue > 0.01
    )
    assert stats.kstest(events.gaps[1:] / events.mean_gap, "expon").pvalue > 0.01


def test_repeated_rows_are_not_taken_for_heaping():
    for times in (stamps(400), stamps(400, days=4000).dt.round("h")):
        rows = csv({"when": pd.concat([times, times[::4]])})
        assert "merge" in rh.read_events(rows).warnings[0]


def test_chicago_crimes_are_all_kept(outside_data):
    events = unaided(outside_data / "imports" / "more" / "chicago_crimes_ampm.csv").events
    assert len(events) == 6957 and not events.warnings


def test_a_clock_without_colons_or_leading_zeros():
    times = stamps(30, days=5)
    table = {"obs_time": times.dt.strftime("%H%M%S").astype(int), "obs_date": times.dt.date}
    assert rh.read_events(csv(table)).to_frame()["time"].tolist() == times.tolist()
    table["obs_time"] = np.random.default_rng(1).integers(100, 2300, 30)
    assert unaided(csv(table)).time_columns == ("obs_date",)


@pytest.mark.parametrize("form", ["{}W{:02}", "{}-W{}", "{}{:02}", None])
def test_weeks(form):
    weeks = pd.date_range("2015-11-02", periods=20, freq="7D").delete(4).isocalendar()
    table = {"Jahr": weeks["year"], "KW": weeks["week"]}
    if form:
        table = {"period": [form.format(*row) for row in zip(*table.values(), strict=True)]}
    content = csv(table | {"cases": np.arange(19) % 4 + 1})
    with pytest.raises(Ambiguous, match="Of 20 bins, 1 are missing"):
        unaided(content)
    counts = rh.read_counts(content, missing="skip")
    assert counts.clock.origin == pd.Timestamp("2015-11-02") and "ISO" in " ".join(counts.notes)


def test_weeks_that_are_named_or_missing_or_not_iso():
    assert len(rh.read_counts(QUIRKS / "year_week.csv", "cases", ["year", "week"])) == 26
    with pytest.raises(Ambiguous, match="Of 26 bins, 3 are missing"):
        unaided("isoweek_gap.csv")
    rows = csv({"epiweek": [201451, 201452, 201453, 201501, 201502], "cases": [3, 1, 4, 1, 5]})
    weeks = rh.read_counts(rows)  # Only the CDC's 2014 has a week 53.
    assert weeks.counts.tolist() == [3, 1, 4, 1, 5]
    assert weeks.clock.origin == pd.Timestamp("2014-12-14")


def test_two_columns_of_counts_are_a_question():
    days = pd.date_range(START, periods=20)
    with pytest.raises(Ambiguous, match="could hold the counts"):
        unaided(csv({"day": days, "men": [1, 3] * 10, "women": [2, 0] * 10}))
    assert unaided("local_imported.csv").events.summary.startswith("91 events and 34 imported")
    rows = csv({"day": days, "travel_related": [1, 0] * 10, "domestic": [2, 3] * 10})
    assert unaided(rows).events.summary.startswith("50 events and 10 imported")


@pytest.mark.parametrize(
    "document",
    [
        [{"user": "a", "timestamps": [1, 2.5, 7]}, {"user": "b", "timestamps": [0.5, 3]}],
        {"a": [1, 2.5, 7], "b": [0.5, 3]},
        {"sequences": [[1, 2.5, 7], [0.5, 3]]},
    ],
)
def test_json_with_a_list_for_each_sequence(document):
    runs = unaided(json.dumps(document).encode()).events
    assert [run.times.tolist() for run in runs] == [[1, 2.5, 7], [0.5, 3]]


def test_json_from_a_series_and_as_a_stream():
    times = [1.5, 2.25, 7.0]
    records = [{"time": time, "span": [0, 5], "place": {"x": 1}} for time in times]
    stream = "\n".join(json.dumps(record, indent=2) for record in records)
    for text in (pd.Series(times).to_json(), stream):
        assert rh.read_events(text.encode()).to_frame()["time"].tolist() == times
    dated = pd.Series([4, 4, 9], stamps(3)).to_json(date_format="iso").encode()
    assert rh.read_events(dated).to_frame()["time"].tolist() == stamps(3).tolist()


def test_rows_that_only_end_a_window():
    table = pd.read_csv(QUIRKS / "censoring_rows.csv")
    ends = table.groupby("id")["time"].max().tolist()
    censored = table.assign(censored=table.pop("event") == 0)
    for runs in (unaided("censoring_rows.csv").events, unaided(csv(censored)).events):
        assert [run.end for run in runs] == pytest.approx(ends) and runs.count == 14
    mixed = unaided(csv({"time": np.arange(20) ** 1.5, "event": [1, 0] * 10}))
    assert '"event" is 0 in 10 rows' in mixed.events.warnings[0]
    assert [each.remedy.options for each in mixed.events.warnings if each.remedy] == [
        {"where": [("event", "!=", "0")]}
    ]


def test_a_footer_under_trials():
    rows = (QUIRKS / "trials_with_total.csv").read_bytes().replace(b"Total", "Σ all".encode())
    assert unaided(rows).events.summary == "24 events in 4 sequences"


def test_a_stray_row_is_named_and_a_real_new_year_is_kept():
    times = stamps(50)
    reading = unaided(csv({"time": [*times, pd.Timestamp("2201-04-05")]}))
    assert "line 52" in reading.events.warnings[0]
    assert [each.remedy.options for each in reading.events.warnings] == [{"end": times.iloc[-1]}]
    since_2000 = [pd.Timestamp("2000-01-01"), *(times - pd.DateOffset(years=21))]
    assert len(rh.read_events(csv({"time": since_2000}))) == 51


def test_a_rarely_filled_last_column_without_a_name():
    rows = b"t;kind;;\n1.5;a;;\n2;b;;see notes\n4;a;;\n7;b;;\n"
    assert len(rh.read_events(rows)) == 4


def test_prices_with_a_currency_sign_and_two_tickers():
    assert price_columns(load_table(QUIRKS / "dollar_prices.csv"))[0] == "Close/Last"
    days = [*pd.bdate_range(START, periods=30)] * 2
    rows = {"Tag": days, "Stück": 900, "Wert": ["1.204,50 €"] * 60, "Name": ["A"] * 30 + ["B"] * 30}
    table = load_table(csv(rows, sep=";"))
    assert price_columns(table) == ["Wert"] and table.numbers("Wert")[0] == 1204.5
    assert series_column(table) == "Name"


def test_trades_give_the_last_price_of_each_day():
    table = pd.DataFrame({"time": stamps(2000), "price": np.arange(2000.0)})
    closes = table.groupby(table["time"].dt.date)["price"].last()
    assert closing_prices(rh.read_events(table, marks="price")).marks.tolist() == closes.tolist()
    with pytest.raises(rh.InputError, match="cover only 2 days"):
        closing_prices(rh.read_events(table.assign(time=stamps(2000, days=2)), marks="price"))


def test_an_outage_is_named_and_can_be_left_out():
    times = stamps(900)
    events = rh.read_events(times[(times < "2021-04-01") | (times > "2021-04-15")])
    assert "2 weeks after 2021-03-31" in events.warnings[0]
    runs = events.without_outages()
    assert len(runs) == 2 and runs.count == events.count - 1 and not runs.warnings
    assert 1 / runs.mean_gap == pytest.approx(10, rel=0.1)


def test_clustered_events_are_seldom_said_to_have_an_outage():
    bursty = rh.Hawkes(rh.Renewal(rh.Weibull(0.4, 1)), 0.5, rh.Exponential(0.1))
    samples = [rh.simulate(x, 600, seed=seed) for x in (CLUSTERED, bursty) for seed in range(100)]
    assert sum(len(outages(events)) > 0 for events in samples) <= 2


def test_late_reports():
    assert "incomplete" in unaided("late_reports.csv").events.warnings[0]
    rng, weekly = np.random.default_rng(1), np.resize([60, 70, 65, 60, 55, 15, 10], 62)
    falling = 400 * np.exp(-np.arange(60) / 12)
    complete = [
        rng.poisson(means) for means in (weekly, falling, np.full(50, 3)) for _ in range(33)
    ]
    assert sum(incomplete_bins(Counts(x, clock=Clock(0, "days"))) > 0 for x in complete) <= 1
    assert not unaided("mmwr_week_53.csv").events.warnings  # A wave that really ends.
    cut = incomplete_bins(Counts(rng.poisson(200 * np.append(np.ones(40), [0.5, 0.1]))))
    assert 2 <= cut <= 5  # A gamma law of delays that left these two would reach a little further.


def test_a_catalogue_that_improves_is_not_blamed_on_a_main_shock():
    rng = np.random.default_rng(1)
    times, marks = np.sort(rng.uniform(0, 30_000, 4000)), 3 + rng.exponential(0.43, 4000).round(1)
    marks[3], kept = 7.0, (times > 10_000) | (marks > 3.5) | (np.arange(4000) == 3)
    (warning,) = completeness_warnings(rh.Events(times[kept], 30_000, marks=marks[kept]))
    assert "network improves" in warning
    assert float(warning.split("before ")[1].split()[0]) == pytest.approx(10_000, rel=0.1)


def parquet(table, **options):
    pq.write_table(table, file := io.BytesIO(), **options)
    return file.getvalue()


def test_parquet_types():
    ticks = [1_700_000_000_000_000_001, None, 1_700_000_000_000_000_004, 1_700_000_001_000_000_000]
    events = rh.read_events(parquet(pa.table({"time": ticks})))
    assert events.to_frame()["time"].astype("int64").tolist() == [tick for tick in ticks if tick]
    clock = pa.array([3_600_000_000_001, 7_200_000_000_000], pa.time64("ns"))
    assert rh.read_events(parquet(pa.table({"time": clock}))).end == pytest.approx(
        3600 - 1e-9, 1e-13
    )
    lists = pd.Series([[1], [2, 3]], dtype=pd.ArrowDtype(pa.list_(pa.int64())))
    assert len(rh.read_events(pd.DataFrame({"time": [1.0, 4.0], "tags": lists}).to_parquet())) == 2
    old = pa.table({"time": np.array(["1500-06-01", "1990-01-05"], "datetime64[us]")})
    events = rh.read_events(parquet(old, use_deprecated_int96_timestamps=True, store_schema=False))
    assert events.clock.origin.year == 1500


@pytest.mark.parametrize("name", ["./events.csv", "citation-times.csv", "license plates.txt"])
def test_a_table_in_a_zip_whatever_its_name(name):
    with zipfile.ZipFile(file := io.BytesIO(), "w") as archive:
        for member in (name, "README", "LICENSE.txt", ".DS_Store"):
            archive.writestr(member, "time\n1\n2.5\n" if member == name else "Words.")
    assert len(rh.read_events(file.getvalue())) == 2


def test_numbers_in_no_order_are_not_taken_for_times():
    with pytest.raises(Ambiguous, match="may have no times") as caught:
        unaided("no_times.csv")
    assert caught.value.option == "time"
    assert len(rh.read_events(QUIRKS / "no_times.csv", "elevation")) == 40
    values = np.random.default_rng(0).uniform(0, 900, (4, 10))
    with pytest.raises(Ambiguous, match="may have no times"):
        unaided(csv({"Ort": list("abcd") * 10, "Höhe": values.ravel()}))
    rising = csv({"cell": np.repeat(list("abcd"), 10), "x": np.sort(values).ravel()})
    assert unaided(rising).time_columns == ("x",)


def test_a_price_of_0_is_left_out_and_named():
    def prices(values):
        table = load_table(csv({"date": pd.date_range(START, periods=40), "close": values}))
        return positive_prices(table, interpret(table, marks="close"))

    values = 100.0 + np.arange(40)
    found = prices(np.where(values == 107, 0, values))
    assert found.marks.tolist() == np.delete(values, 7).tolist()
    assert found.warnings == ("Left out 1 row where the price is 0 or less: line 9.",)
    with pytest.raises(rh.InputError, match=r"lines 2, 3, .* not of returns"):
        prices(values - 120)
    with pytest.raises(rh.InputError, match="position 1 is 0"):
        daily_losses([3, 0, 4])
