"""Samples simulated from published estimates, in place of data that we may not ship."""

import tomllib
from functools import cache
from typing import Any

import numpy as np
import pandas as pd

import rhawkes_core as rh
from rhawkes_core.numerics.deferred import stats
from rhawkes_ui.paths import ASSETS
from rhawkes_ui.server.files import File

Entry = dict[str, Any]


@cache
def _entries() -> dict[str, Entry]:
    return tomllib.loads((ASSETS / "data" / "stand_ins.toml").read_text(encoding="utf-8"))


def stand_ins(page: str) -> dict[str, str]:
    """Their titles, by name."""
    return {name: entry["title"] for name, entry in _entries().items() if entry["page"] == page}


def _one_stream(entry: Entry, rng: np.random.Generator) -> pd.DataFrame:
    """A stretch for each row of estimates, laid end to end."""
    pace, end, times = entry.get("pace", 1), entry["end"], []
    for place, (shape, scale, ratio, delay) in enumerate(entry["estimates"]):
        model = rh.Hawkes(rh.Renewal(rh.Weibull(shape, scale)), ratio, rh.Exponential(delay))
        times.append(place * end + rh.simulate(model, end * pace, seed=rng).times / pace)
    column = pd.Series(np.concatenate(times), name=entry["read"]["time"])
    if "first" in entry:
        column = pd.Timestamp(entry["first"]) + pd.to_timedelta(column, "s").dt.round("us")
    return column.to_frame()


def _streams(entry: Entry, rng: np.random.Generator) -> pd.DataFrame:
    rows = entry["estimates"]
    model = rh.MultiHawkes(
        tuple(rh.Renewal(rh.Weibull(*row[:2])) for row in rows),
        tuple(tuple(row[3:]) for row in rows),
        tuple(rh.Exponential(row[2]) for row in rows),
    )
    runs = [rh.simulate(model, entry["end"], seed=rng) for _ in range(entry.get("days", 1))]
    table = pd.concat(
        pd.DataFrame({"time": x.times, "type": np.array(entry["streams"])[x.types], "day": day})
        for day, x in enumerate(runs, start=1)
    )
    return table if "days" in entry else table.drop(columns="day")


def _prices(entry: Entry, rng: np.random.Generator) -> pd.DataFrame:
    """A day holds one loss, so a second event of that day waits for the next free one."""
    shape, scale, ratio, delay, slope = entry["estimates"]
    parts = rh.Renewal(rh.Gamma(shape, scale)), ratio, rh.Exponential(delay)
    model = rh.MarkedHawkes(*parts, rh.AffineImpact(slope), rh.ParetoMarks(*entry["tail"]))
    days, threshold, calm = entry["end"], entry["threshold"], stats.norm(*entry["calm"])
    large = rh.simulate(model, days, seed=rng)
    losses = calm.ppf(rng.uniform(0, calm.cdf(threshold), days))
    order = np.arange(len(large))
    free = np.maximum.accumulate(large.times.astype(int) - order) + order
    losses[free[free < days]] = threshold + np.asarray(large.marks)[free < days]
    prices = 100 * np.exp(-np.cumsum(np.append(0, losses)) / 100)
    return pd.DataFrame({"date": pd.bdate_range("2006-01-02", periods=days + 1), "price": prices})


@cache
def stand_in(name: str) -> File:
    entry = _entries()[name]
    make = {"fit": _one_stream, "streams": _streams, "losses": _prices}[entry["page"]]
    content = make(entry, np.random.default_rng(entry["seed"])).to_csv(index=False).encode()
    about = f"These data are simulated {entry['about']}"
    options, shape = entry.get("read", {}), entry.get("shape", "")
    return File(f"simulated_{name}.csv", content, options, about, shape, is_stand_in=True)
