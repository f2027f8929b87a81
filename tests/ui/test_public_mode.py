"""A public server's limits, and what a visitor who meets one is told and keeps."""

import gzip

import pytest
from apps import open_page, press, upload, words
from cases import CLASSICAL

import rhawkes_core as rh
from rhawkes_core.reading import limits as reader
from rhawkes_ui.classroom.room import Rooms
from rhawkes_ui.server import comparisons, fair_use, limits, uploads

REMEDY = "run rhawkes on your own computer"


@pytest.fixture(autouse=True)
def public(monkeypatch):
    monkeypatch.setenv("RHAWKES_PUBLIC", "1")
    monkeypatch.setattr(fair_use, "LEDGER", fair_use.Ledger())
    monkeypatch.setattr(uploads.config, "set_option", lambda *_: None)
    for name in ("MOST_BYTES", "MOST_UNFILTERED_ROWS"):
        monkeypatch.setattr(reader, name, getattr(reader, name))  # To be put back afterwards.


def rows(count):
    return ("when\n" + "\n".join(str(k**1.3) for k in range(count))).encode()


@pytest.mark.parametrize(
    ("content", "limit"),
    [
        (lambda: rows(20_001), "20,000 rows"),
        (lambda: b"1" * (5 * 2**20 + 1), "5 MB"),
        (lambda: gzip.compress(b"1\n" * 15_000_000, 1), "25 MB"),
    ],
)
def test_each_limit_on_a_table_is_named(content, limit):
    assert f"limit of {limit}. To go beyond that, {REMEDY}" in uploads.excess(content())


def test_a_table_at_the_limit_passes_and_so_does_any_without_the_mode(monkeypatch):
    with monkeypatch.context() as own:
        own.setenv("RHAWKES_PUBLIC", "0")
        assert not uploads.excess(rows(20_001)) and not uploads.rule()
        assert len(rh.read_events(rows(20_001))) >= 20_000
    assert not uploads.excess(rows(20_000))


def test_a_refused_table_leaves_the_earlier_one_and_cannot_be_forced():
    app = upload(upload(open_page("fit", view="look"), rows(37)), rows(20_001), "long.csv")
    assert "limit of 20,000 rows" in words(app) and "37 events" in words(app)
    assert not any("long" in each.label for each in app.expander)


def test_a_long_study_is_stopped_and_waits_to_be_started_again(monkeypatch):
    monkeypatch.setattr(limits, "PUBLIC", limits.PUBLIC._replace(seconds=0.01))
    monkeypatch.setattr(fair_use, "FREE_SECONDS", 0.01)
    app = open_page("estimation", view="sampling", runs=50, end=50)
    assert "0.01 seconds in any 5 minutes" in words(app) and REMEDY in words(app)
    assert not app.get("plotly_chart")
    monkeypatch.setattr(limits, "PUBLIC", limits.PUBLIC._replace(seconds=1000))
    assert REMEDY not in words(press(app, "Start again")) and app.get("plotly_chart")


def test_each_visitors_time_adds_up_and_is_forgotten_after_five_minutes():
    now = 0
    ledger = fair_use.Ledger(lambda: now)
    ledger.charge("a", 40)
    now = 299
    assert (ledger.charge("a", 15), ledger.charge("b", 1)) == (55, 1)
    now = 300
    assert ledger.charge("a", 0) == 15


@pytest.mark.parametrize(("place", "error"), [(0, fair_use.UsedUpError), (3, StopIteration)])
def test_a_comparison_is_charged_while_it_runs_but_not_while_it_queues(monkeypatch, place, error):
    monkeypatch.setattr(comparisons.QUEUE, "join", lambda _: None)
    monkeypatch.setattr(comparisons.QUEUE, "place", lambda _: place)
    monkeypatch.setattr(fair_use, "FREE_SECONDS", 0.1)
    fair_use.LEDGER.charge("a", 60)
    turns = iter(range(2))
    with pytest.raises(error), fair_use.metered("a"):
        ticket = comparisons.Ticket(rh.simulate(CLASSICAL, 5, seed=1))
        ticket.wait(lambda _: (fair_use.check(), next(turns)))


def test_rooms_are_fewer_and_smaller():
    rooms = Rooms()
    first, *_ = [rooms.open(str(k)) for k in range(10)]
    with pytest.raises(rh.InputError, match=f"10 rooms open.*{REMEDY}"):
        rooms.open("another")
    seats = [first.join(str(k)) for k in range(100)]
    with pytest.raises(rh.InputError, match=f"100 students.*{REMEDY}"):
        first.join("late")
    first.leave("7")
    assert first.join("late") not in seats
