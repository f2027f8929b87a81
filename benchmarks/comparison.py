"""What a default `compare` costs, beside the same call at an earlier commit.

python -m benchmarks.comparison [commit]
"""

import json
import subprocess
import sys
import tempfile
import time
from functools import partial
from pathlib import Path

import numpy as np

import rhawkes_core as rh
from benchmarks.measure import duration, sample, seconds, table
from benchmarks.serving import ROOT

EXCITED = rh.Hawkes(rh.Poisson(0.4), 0.6, rh.Exponential(0.5))
TRUTHS = {
    "Poisson": rh.Hawkes(rh.Poisson(1), 0, rh.Exponential(1)),
    "Hawkes": EXCITED,
    "Hawkes, power-law delay": rh.Hawkes(rh.Poisson(0.4), 0.6, rh.PowerLaw(1, 0.1)),
    "Renewal Hawkes": rh.Hawkes(rh.Renewal(rh.Weibull(0.5, 1)), 0.5, rh.Exponential(1)),
    "Bursts": rh.Hawkes(rh.ShotNoise(0.25, 3, rh.Exponential(0.5)), 0, rh.Exponential(1)),
}
_TIMER = """
import json, sys, time
import rhawkes_core as rh
for line in sys.stdin:
    events = rh.Events(*json.loads(line))
    start = time.process_time()
    found = rh.compare(events).table["log_likelihood"].to_dict()
    print(json.dumps([time.process_time() - start, found]), flush=True)
"""


def _timer(folder: Path) -> subprocess.Popen[str]:
    command = [sys.executable, "-c", _TIMER]
    return subprocess.Popen(
        command, cwd=folder, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True
    )


def _ask(timer: subprocess.Popen[str], events: rh.Events) -> tuple[float, dict[str, float]]:
    assert timer.stdin and timer.stdout
    print(json.dumps([events.times.tolist(), events.end]), file=timer.stdin, flush=True)
    return json.loads(timer.stdout.readline())


def side_by_side(commit: str) -> None:
    rows = []
    with tempfile.TemporaryDirectory() as folder:
        code = subprocess.check_output(["git", "archive", commit, "rhawkes_core"], cwd=ROOT)
        subprocess.run(["tar", "-x", "-C", folder], input=code, check=True)
        with _timer(Path(folder)) as then, _timer(ROOT) as now:
            for name, truth in TRUTHS.items():
                events = sample(truth, 1000)
                rounds = [(_ask(then, events), _ask(now, events)) for _ in range(3)]
                (before, old), (after, new) = (
                    min(side, key=lambda answer: answer[0]) for side in zip(*rounds, strict=True)
                )
                lower = sum(new.get(model, -np.inf) < value - 1 for model, value in old.items())
                times = duration(before), duration(after), f"{after / before:.2f}"
                rows.append([name, *times, f"{len(old)}, {len(new)}", lower])
    header = ["1,000 events", f"At {commit}", "Now", "Ratio", "Models", "Lost, or lower by over 1"]
    table(header, rows)


def large_data() -> None:
    rng, calls = np.random.default_rng(1), []
    events = sample(EXCITED, 100_000)
    small, large = (rh.Counts(rng.poisson(mean, 1000), 1) for mean in (3, 300_000))
    rows = [
        [f"1,000 counts near {mean}", duration(seconds(partial(rh.compare, data), 2))]
        for mean, data in (("3", small), ("300,000", large))
    ]
    calls.append(time.perf_counter())
    rh.compare(events, progress=lambda _: calls.append(time.perf_counter()))
    rows.append(["100,000 events", duration(calls[-1] - calls[0])])
    rows.append(["The longest wait for a report of progress", duration(np.diff(calls).max())])
    table(["Data", "Time"], rows)


def main(commit: str = "0ddc7ef") -> None:
    side_by_side(commit)
    large_data()


if __name__ == "__main__":
    main(*sys.argv[1:])
