"""The queue of comparisons, and its worker processes."""

import os
import subprocess
import sys
import threading
from concurrent.futures import BrokenExecutor

import psutil
import pytest
from apps import open_page, press, words
from cases import CLASSICAL
from driving import ROOT

import rhawkes_core as rh
from rhawkes_ui.controls import current_model
from rhawkes_ui.page import work
from rhawkes_ui.server import comparisons
from rhawkes_ui.server.comparisons import QUEUE, Ticket
from rhawkes_ui.server.worker import Worker

EVENTS = rh.simulate(CLASSICAL, 80, seed=1)


@pytest.fixture
def queue(monkeypatch):
    """One of the test's own, with a single worker."""
    own = type(QUEUE)()
    monkeypatch.setattr(comparisons, "CORES", 1)
    monkeypatch.setattr(comparisons, "QUEUE", own)
    monkeypatch.setattr(current_model, "QUEUE", own)
    monkeypatch.setattr(work, "_SHARED", type(work._SHARED)())
    yield own
    own.close()


def test_a_worker_gives_the_answer_of_compare_for_the_same_data():
    shares = []
    found = Ticket(EVENTS).wait(shares.append)
    assert found.verdict == rh.compare(EVENTS).verdict
    assert found.fits[found.best].events is EVENTS
    assert any(0 < share < 1 for share in shares)


def test_visitors_wait_in_order_and_one_who_left_is_skipped(monkeypatch, queue):
    served, gate, begun = [], threading.Event(), threading.Event()

    def compare(_worker, data, *_):
        begun.set()
        gate.wait()
        served.append(data)
        return rh.InputError("Done.")

    monkeypatch.setattr(Worker, "start", lambda _: None)
    monkeypatch.setattr(Worker, "compare", compare)
    tickets = [Ticket(k) for k in range(4)]
    for ticket in tickets:
        ticket.wanted_until = float("inf")
        queue.join(ticket)
        begun.wait()
    assert [queue.place(ticket) for ticket in tickets] == [0, 1, 2, 3]
    tickets[2].give_up()
    gate.set()
    assert tickets[3].done.wait(60) and served == [0, 1, 3]


def test_a_killed_worker_is_replaced_unnoticed_and_the_new_one_can_be_stopped(queue):
    killed = []

    def kill_once(share):
        if share > 0 and not killed:
            killed.extend(queue._workers[0]._pool._processes)
            psutil.Process(*killed).kill()

    assert Ticket(rh.simulate(CLASSICAL, 300, seed=1)).wait(kill_once).best
    (worker,) = queue._workers
    assert killed and killed != list(worker._pool._processes)
    assert worker.compare(rh.simulate(CLASSICAL, 3000, seed=1), None, lambda _: False) is None


def test_a_worker_that_dies_as_it_starts_is_a_message(monkeypatch, queue, tmp_path):
    (tmp_path / "numba.py").write_text("raise SystemExit(1)")
    monkeypatch.syspath_prepend(tmp_path)
    with pytest.raises(rh.InputError, match="could not be started"):
        Ticket(EVENTS).wait(None)


@pytest.mark.parametrize(
    ("step", "error", "message"),
    [
        ("start", OSError, "could not be started"),
        ("compare", BrokenExecutor, "was ended"),
        ("compare", ZeroDivisionError, "a fault in rhawkes"),
    ],
)
def test_a_failure_is_named_and_never_kept(monkeypatch, queue, step, error, message):
    def fail(*_):
        raise error

    monkeypatch.setattr(Worker, "start", lambda _: None)
    monkeypatch.setattr(Worker, "compare", lambda *_: "the answer")
    ticket = Ticket(EVENTS)
    with monkeypatch.context() as patch, pytest.raises(rh.InputError, match=message):
        patch.setattr(Worker, step, fail)
        ticket.wait(None)
    assert ticket.wait(None) == "the answer"


def test_after_a_failure_a_button_and_a_later_visitor_get_the_samples_answer(monkeypatch, queue):
    def fail(_worker):
        raise OSError

    monkeypatch.setattr(Worker, "start", fail)
    first = open_page("fit", data="coal")
    assert "could not be started" in words(first) and "memory" not in words(first)
    monkeypatch.setattr(Worker, "start", lambda _: None)
    monkeypatch.setattr(Worker, "compare", lambda _, data, *__: rh.compare(data))
    later = open_page("fit", data="coal")
    assert "could not be started" not in words(later) and later.get("plotly_chart")
    assert words(press(first, "Start again")) == words(later)


def test_a_worker_takes_the_standard_library_first_and_ends_with_a_killed_server(tmp_path):
    """The server runs in a folder with an old backport, which is also last on its path."""
    (tmp_path / "pathlib.py").write_text("from collections import Sequence")
    code = """import sys, time
sys.path.append(".")
from rhawkes_ui.server.worker import Worker
(worker := Worker()).start()
print(*worker._pool._processes, flush=True)
time.sleep(600)"""
    environment = os.environ | {"PYTHONPATH": str(ROOT)}
    command = [sys.executable, "-P", "-c", code]
    with subprocess.Popen(command, cwd=tmp_path, env=environment, stdout=subprocess.PIPE) as server:
        try:
            worker = psutil.Process(int(server.stdout.readline()))
        finally:
            server.kill()
    _, alive = psutil.wait_procs([worker], 30)
    assert all(each.status() == psutil.STATUS_ZOMBIE for each in alive)
