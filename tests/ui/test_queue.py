"""The queue of comparisons, and its worker processes."""

import threading

import pytest
from cases import CLASSICAL

import rhawkes_core as rh
from rhawkes_ui import comparisons
from rhawkes_ui.comparisons import QUEUE, Ticket

EVENTS = rh.simulate(CLASSICAL, 80, seed=1)


def test_a_worker_gives_the_answer_of_compare_for_the_same_data():
    found = Ticket(EVENTS).wait(None)
    assert found.verdict == rh.compare(EVENTS).verdict
    assert found.fits[found.best].events is EVENTS


def test_visitors_wait_in_order_and_one_who_left_is_skipped(monkeypatch):
    served, gate, begun = [], threading.Event(), threading.Event()

    def run(_worker, ticket):
        begun.set()
        gate.wait()
        served.append(ticket)
        return rh.InputError("Done.")

    class Idle:
        def poll(self):
            return None

    monkeypatch.setattr(comparisons, "CORES", 1)
    monkeypatch.setattr(comparisons, "_launch", Idle)
    monkeypatch.setattr(comparisons, "_run", run)
    queue, tickets = type(QUEUE)(), [Ticket(EVENTS) for _ in range(4)]
    for ticket in tickets:
        ticket.wanted_until = float("inf")
        queue.join(ticket)
        begun.wait()
    assert [queue.place(ticket) for ticket in tickets] == [0, 1, 2, 3]
    tickets[2].give_up()
    gate.set()
    assert tickets[3].done.wait(60) and served == [tickets[k] for k in (0, 1, 3)]


def test_a_lost_worker_is_a_message_and_the_next_visitor_is_served(monkeypatch):
    def killed(worker, _ticket):
        worker.kill()
        raise EOFError

    with monkeypatch.context() as patch, pytest.raises(rh.InputError, match="stopped unexpectedly"):
        patch.setattr(comparisons, "_run", killed)
        Ticket(EVENTS).wait(None)
    assert Ticket(EVENTS).wait(None).best
