"""Notes carry their facts as values, so that their wording decides nothing."""

import pickle
import zlib
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import rhawkes_core as rh
from rhawkes_core.advice import Advice
from rhawkes_core.data.recording import is_coarse, may_repeat_rows, merged
from rhawkes_core.notes import Note, Remedy, for_the_app, of_kind, warning
from rhawkes_core.reading import Ambiguous, interpret, load_table
from rhawkes_core.reading.any_shape import read_as, recognise
from rhawkes_core.reading.limits import TooLarge

RANDOM = np.random.default_rng(3)
TIMES = np.sort(RANDOM.uniform(0, 300, 300))
DAYS = pd.date_range("2021-03-01", periods=40)
OFFICE = DAYS.repeat(20) + pd.to_timedelta(RANDOM.integers(9 * 3600, 17 * 3600, 800), "s")
TABLES = {
    "repeated rows": {"time": np.append(TIMES, TIMES[::3]).round(4)},
    "coarse times": {"time": np.floor(TIMES)},
    "outage": {"time": TIMES + 500 * (TIMES > 150)},
    "sessions": {"time": OFFICE},
    "sequences": {"time": np.sort(RANDOM.random((6, 20))).ravel()},
    "counts": {"date": DAYS, "cases": RANDOM.poisson(30, 40)},
    "places": {"time": np.floor(TIMES), "lon": RANDOM.random(300), "lat": RANDOM.random(300)},
}


def reword(monkeypatch):
    """From now on every note and every piece of advice reads as a number."""
    build = Note.__new__

    def numbered(cls, cause, *advice, **facts):
        return build(cls, str(zlib.crc32(cause.encode())), *advice, **facts | {"label": ""})

    monkeypatch.setattr(Note, "__new__", numbered)
    for advice in Advice:
        monkeypatch.setattr(advice, "call", "0")


def facts_of(data):
    return data.summary, [(x.kind, x.severity, x.remedy) for x in data.notes], len(data.warnings)


def all_that_follows(columns):
    table = load_table(columns)
    reading = interpret(table)
    events, shape = reading.events, recognise(table, reading, binning=True)
    shaped = read_as(shape, table, {}, reading)[0].events
    made = [events, shaped, merged(events), events.without_outages()]
    return shape, is_coarse(events), may_repeat_rows(events), [facts_of(each) for each in made]


@pytest.mark.parametrize("kind", TABLES)
def test_rewording_the_notes_changes_no_reading(kind, monkeypatch):
    before = all_that_follows(TABLES[kind])
    reword(monkeypatch)
    (note, *_) = of_kind(rh.read_events(TABLES[kind]).notes, kind)
    assert not any(map(str.isalpha, note))
    assert all_that_follows(TABLES[kind]) == before


def test_compare_still_merges_repeated_rows_when_the_notes_are_reworded(monkeypatch):
    reword(monkeypatch)
    events = rh.read_events(TABLES["repeated rows"])
    assert len(rh.compare(events)._verdict.best.fit.events) == len(TIMES) < len(events)


def test_a_note_keeps_its_facts_in_copies_and_in_other_processes():
    remedy = Remedy("Merge them", {"ties": "merge"})
    note = warning("rows repeat.", Advice.MERGE, kind="repeated rows", remedy=remedy)
    events = replace(rh.Events(TIMES, 300, notes=[note, "Plain."]), end=301)
    fit = pickle.loads(
        pickle.dumps(rh.fit(rh.Hawkes(rh.Poisson(1), 0.5, rh.Exponential(1)), events))
    )
    assert fit.events.notes == ('Warning: rows repeat. If so, merge them (ties="merge").', "Plain.")
    first = fit.warnings[0]
    assert (first.kind, first.severity, first.remedy) == ("repeated rows", "warning", remedy)
    assert for_the_app(first) == "Rows repeat. If so, merge them."


@pytest.mark.parametrize(
    "error",
    [
        rh.InputError("That is too far.", Advice.SOONER),
        Ambiguous("It is not clear.", "by", {"a": "this"}),
        TooLarge("It is too large.", "5 MB"),
    ],
)
def test_an_error_keeps_its_facts_in_other_processes(error):
    copy = pickle.loads(pickle.dumps(error))
    assert (str(copy), vars(copy), copy.note.advice) == (str(error), vars(error), error.note.advice)


def test_the_reproduction_number_warns_with_notes():
    reported = np.append(np.ones(50), [0.9, 0.7, 0.4, 0.1])
    counts = rh.Counts(np.random.default_rng(1).poisson(500 * reported))
    with pytest.warns(UserWarning) as caught:
        rh.reproduction_number(counts, mean=5, deviation=2, step=7)
    assert [each.message.args[0].kind for each in caught] == ["late reports"]
