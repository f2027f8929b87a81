"""Known truths with places: what the verdict says, and whether the intervals cover.

python -m benchmarks.studies.space verdict|recovery [runs] [first seed] [part of a truth's name]
"""

import sys
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace

import numpy as np
import pandas as pd

import rhawkes_core as rh
from rhawkes_core.data.clock import Clock
from rhawkes_core.fitting.estimates import FIXED
from rhawkes_core.fitting.result import quick_table
from rhawkes_core.parameters import altered, slots
from rhawkes_core.space.backgrounds import BackgroundMap, HotSpots

END = 700
SQUARE = rh.Rectangle(0, 100, 0, 100)
Rng = np.random.Generator
Truth = Callable[[Rng], rh.Events]


def spots(rng: Rng, count: int = 8, width: float = 3) -> HotSpots:
    widths = [*(width * rng.uniform(0.5, 1.5, count)), 30]
    return HotSpots([*rng.uniform(0, 100, (count, 2)), (50, 50)], widths, [*[1] * count, count / 4])


def model(
    immigration: rh.Poisson | rh.Wandering | rh.Renewal,
    background: BackgroundMap,
    ratio: float = 0.0,
    delay: float = 1.0,
    reach: float = 1.0,
) -> rh.SpatialHawkes:
    in_time = rh.Hawkes(immigration, ratio, rh.Exponential(delay))
    return rh.SpatialHawkes(in_time, rh.GaussianKernel(reach), background)


def etas(background: BackgroundMap) -> rh.SpatialHawkes:
    parts = rh.Omori(1.15, 0.01, 2 * END), rh.ExponentialImpact(1.3), rh.GutenbergRichter(1, 3, 7)
    in_time = rh.MarkedHawkes(rh.Poisson(0.7), 0.5, *parts)
    return rh.SpatialHawkes(in_time, rh.PowerLawKernel(0.5, 1, 0.8), background)


def drawn(make: Callable[[Rng], rh.SpatialHawkes]) -> Truth:
    return lambda rng: rh.simulate(make(rng), END, seed=rng)


def own_rates(immigration: rh.Wandering | rh.Switching, width: float = 3) -> Truth:
    """Eight hot spots, each with a rate of its own."""

    def truth(rng: Rng) -> rh.Events:
        runs = [
            rh.simulate(rh.Hawkes(immigration, 0, rh.Exponential(1)), END, seed=rng)
            for _ in range(8)
        ]
        places = [rng.normal(rng.uniform(0, 100, 2), width, (len(run), 2)) for run in runs]
        order = np.argsort(times := np.concatenate([run.times for run in runs]))
        return rh.Events(times[order], END, places=np.vstack(places)[order], parents=0 * order - 1)

    return truth


def addresses(rng: Rng) -> rh.Events:
    events = rh.simulate(model(rh.Wandering(1, 0.8, 5), SQUARE), END, seed=rng)
    houses, risks = rng.uniform(0, 100, (400, 2)), rng.gamma(0.4, size=400)
    return replace(events, places=rng.choice(houses, len(events), p=risks / risks.sum()))


def drifting(rng: Rng) -> rh.Events:
    events = rh.simulate(model(rh.Poisson(1), spots(rng)), END, seed=rng)
    return replace(
        events, places=np.outer(events.times / END, (30, 10)) + np.asarray(events.places)
    )


def circling(rng: Rng) -> rh.Events:
    events = rh.simulate(model(rh.Poisson(1), SQUARE), END, seed=rng)
    angles = 2 * np.pi * events.times / rng.uniform(40, 200)
    return replace(events, places=rng.normal(30 * np.c_[np.cos(angles), np.sin(angles)], 4))


def weekends(rng: Rng) -> rh.Events:
    """Four hot spots for five days of the week, and four others for two."""
    events = rh.simulate(model(rh.Poisson(1), SQUARE), END, seed=rng)
    chosen = rng.integers(4, size=len(events)) + 4 * (events.times % 7 < 5)
    return replace(events, places=rng.normal(rng.uniform(0, 100, (8, 2))[chosen], 3))


def own_cycles(period: float, length: float, sites: int) -> Truth:
    """Each of many small sites has its events in its own part of a cycle."""

    def truth(rng: Rng) -> rh.Events:
        site, turns = rng.integers(sites, size=END), rng.integers(int(END / period), size=END)
        phases = rng.normal(rng.uniform(0, period, sites)[site], length) % period
        places = rng.normal(rng.uniform(0, 100, (sites, 2))[site], 1)
        order = np.argsort(times := turns * period + phases)
        days = Clock(0.0, "days" if period == 7 else "")
        return rh.Events(times[order], END, places=places[order], parents=0 * order - 1, clock=days)

    return truth


def storms(rng: Rng) -> rh.Events:
    """Unseen shocks cause five events each, near one place. Other events come alone."""
    count, lone = rng.poisson(0.15 * END), rng.poisson(0.25 * END)
    shocks = np.repeat(rng.uniform(0, [END, 100, 100], (count, 3)), rng.poisson(5, count), axis=0)
    steps = np.c_[rng.exponential(1, len(shocks)), rng.normal(0, 2, (len(shocks), 2))]
    rows = np.r_[shocks + steps, rng.uniform(0, [END, 100, 100], (lone, 3))]
    rows = rows[rows[:, 0].argsort()][: (rows[:, 0] < END).sum()]
    return rh.Events(rows[:, 0], END, places=rows[:, 1:], parents=np.full(len(rows), -1))


def anywhere(rng: Rng) -> rh.Events:
    events = rh.simulate(model(rh.Poisson(0.5), SQUARE, 0.6, 0.1), END, seed=rng)
    return replace(events, places=spots(rng).draw(rng.random((len(events), 3))))


def rounded(rng: Rng) -> rh.Events:
    events = rh.simulate(model(rh.Poisson(0.7), spots(rng, width=8), 0.3, 3), END, seed=rng)
    return replace(events, places=2 * np.round(np.asarray(events.places) / 2))


TRUTHS: dict[str, Truth] = {
    "Even": drawn(lambda rng: model(rh.Poisson(1), SQUARE)),
    "Hot spots": drawn(lambda rng: model(rh.Poisson(1), spots(rng))),
    "Hot spots, one wandering rate": drawn(lambda rng: model(rh.Wandering(1, 0.8, 5), spots(rng))),
    "Repeated addresses, one wandering rate": addresses,
    "Hot spots that drift": drifting,
    "Hot spots with own rates, memory 20": own_rates(rh.Wandering(0.125, 1, 20)),
    "Hot spots with own rates, memory 100": own_rates(rh.Wandering(0.125, 1, 100)),
    "Hot spots that switch on and off": own_rates(rh.Switching((0.02, 0.4), (80, 30))),
    "A hot spot that circles": circling,
    "Other hot spots at weekends": weekends,
    "Places with their own seasons": own_cycles(24, 0.8, 30),
    "Places with their own weekdays": own_cycles(7, 0.2, 15),
    "Local shocks from outside": storms,
    "Near repeats, η 0.15, delay 10": drawn(lambda rng: model(rh.Poisson(1), SQUARE, 0.15, 10)),
    "Hot spots and η 0.4": drawn(lambda rng: model(rh.Poisson(0.6), spots(rng), 0.4, 2)),
    "Hot spots, wandering rate and η 0.3": drawn(
        lambda rng: model(rh.Wandering(0.7, 0.8, 5), spots(rng), 0.3, 2)
    ),
    "ETAS": drawn(lambda rng: etas(spots(rng))),
    "Rounded places and η 0.3": rounded,
    "η 0.6 in time, anywhere in space": anywhere,
}


def answer(name: str, seed: int) -> dict[str, float]:
    events = TRUTHS[name](np.random.default_rng(seed))
    found, share = rh.compare(events), float(np.mean(events.kinds == "offspring"))
    low, high = found.offspring_range
    words = {word: found.excitation == word for word in ("yes", "unclear", "no")}
    return {**words, "holds": low <= share <= high, "truth": share, "low": low, "high": high}


_SPOTS = spots(np.random.default_rng(0))
RECOVERED = {
    "Gaussian kernel": model(rh.Poisson(0.7), _SPOTS, 0.5, 2),
    "ETAS": etas(_SPOTS),
    "Renewal ETAS": altered(etas(_SPOTS), immigration=rh.Renewal(rh.Weibull(0.6, 1))),
}


def recovered(name: str, seed: int) -> pd.DataFrame:
    truth, tables = RECOVERED[name], {}
    events = rh.simulate(truth, END, seed=seed)
    for known, start in (("known", truth), ("estimated", replace(truth, background=None))):
        table = quick_table(rh.fit(start, events)).query(f"note != '{FIXED}'")
        values = np.array([slots(truth)[path].value for path in table.index])
        covers = (table.lower_95 <= values) & (values <= table.upper_95)
        tables[known] = pd.DataFrame({"ratio": table.estimate / values, "covers": covers})
    return pd.concat(tables, axis=1)


def main(study: str, runs: str = "20", first: str = "1000", only: str = "") -> None:
    rows, seeds = {}, range(int(first), int(first) + int(runs))
    with ProcessPoolExecutor(2) as pool:
        for name in (x for x in (TRUTHS if study == "verdict" else RECOVERED) if only in x):
            if study == "verdict":
                found = pd.DataFrame(pool.map(answer, [name] * len(seeds), seeds))
                rows[name] = {**found.iloc[:, :4].sum(), **found.iloc[:, 4:].median().round(2)}
            else:
                tables = pd.concat(pool.map(recovered, [name] * len(seeds), seeds))
                print(name, tables.groupby(level=0, sort=False).mean().round(2), sep="\n")
    if rows:
        print(pd.DataFrame.from_dict(rows, orient="index").to_string())


if __name__ == "__main__":
    main(*sys.argv[1:])
