"""A data set for each student, and one answer key."""

import io
import zipfile
from typing import NamedTuple

import pandas as pd

from rhawkes_core import Hawkes, InputError, fit, read_events
from rhawkes_core.fitting.coordinates import fixed_paths
from rhawkes_core.fitting.result import quick_table
from rhawkes_core.parameters import slots, titles
from rhawkes_core.progress import Progress, each
from rhawkes_core.seeds import spawn
from rhawkes_core.simulation.simulate import run
from rhawkes_ui.export.spreadsheet import to_csv

FEWEST_EVENTS, MOST_EVENTS = 20, 5000


class Homework(NamedTuple):
    archive: bytes
    key: pd.DataFrame


def _data_set(model: Hawkes, end: float, seed: int) -> bytes:
    sample = run(model, end, seed=seed, max_events=MOST_EVENTS)
    if sample.capped:
        raise InputError(
            f"A student would get over {MOST_EVENTS:,} events. Shorten the window, or lower η."
        )
    if len(sample.events) < FEWEST_EVENTS:
        raise InputError(
            f"A student would get under {FEWEST_EVENTS} events. Lengthen the window, or raise the "
            "rate."
        )
    return to_csv(pd.DataFrame({"time": sample.events.times}))


def given(model: Hawkes) -> dict[str, float]:
    """By path, what no fit estimates, such as breaks or a span. Students have to be told."""
    held = fixed_paths(model, ())
    return {path: slot.value for path, slot in slots(model).items() if path in held}


def _answers(model: Hawkes, end: float, content: bytes) -> dict[str, object]:
    if model.steady:  # As an upload is read and fitted, so that it gives these numbers.
        events = read_events(content)
        found = fit(model.initial_guess(events, events.time_scale), events)
    else:  # A changing rate has the truth's parameters only in its window, with what is given.
        events = read_events(content, start=0, end=end)
        found = fit(model, events)
    table, row = quick_table(found), dict[str, object](events=len(events))
    for path, title in titles(model).items():
        if path in given(model):
            row[f"{title}: given"] = slots(model)[path].value
            continue
        row[f"{title}: truth"] = slots(model)[path].value
        row[f"{title}: estimate"] = table.loc[path, "estimate"]
        row[f"{title}: standard error"] = table.loc[path, "std_error"]
    return row | {"log-likelihood": found.log_likelihood, "warnings": " ".join(found.warnings)}


def set_homework(
    model: Hawkes, end: float, students: int, seed: int, progress: Progress
) -> Homework:
    """With more students, the earlier ones keep their data."""
    files = {
        f"student_{number:03}.csv": _data_set(model, end, each_seed)
        for number, each_seed in enumerate(spawn(seed, students), start=1)
    }
    rows = each(lambda content: _answers(model, end, content), list(files.values()), progress)
    archive = io.BytesIO()
    with zipfile.ZipFile(archive, "w", zipfile.ZIP_DEFLATED) as folder:
        for name, content in files.items():
            folder.writestr(name, content)
    return Homework(archive.getvalue(), pd.DataFrame(rows, pd.Index(files, name="file")))
