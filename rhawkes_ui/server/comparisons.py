"""One queue for every visitor's comparison of models, served by a process for each core.

In the server's own threads, a class's comparisons would share one core and all end late together.
"""

import logging
import os
import threading
import time
from concurrent.futures import BrokenExecutor
from contextlib import suppress

import rhawkes_core as rh
from rhawkes_core import Comparison, InputError, warm_up
from rhawkes_core.data.base import Data
from rhawkes_core.progress import Progress, report
from rhawkes_ui.server import fair_use
from rhawkes_ui.server.errors import UnfinishedError
from rhawkes_ui.server.limits import limits
from rhawkes_ui.server.worker import Worker

CORES = os.cpu_count() or 1
_ATTEMPTS = 2
_LEASE_SECONDS = 4.0
"""A page that runs again comes back for its ticket well within this time."""
_NOT_STARTED = (
    "The process that compares the models could not be started. Your data are not the cause, and "
    "you can still choose one model to fit. The terminal that runs rhawkes shows the reason."
)
_ENDED = (
    "The process that compares the models was ended before it had an answer. If the computer is "
    "short of memory, close other programs, try a shorter window, or choose one model to fit."
)
_FAULT = (
    "The comparison of models met a fault in rhawkes, which the terminal that runs it shows. Try "
    "a shorter window, or choose one model to fit."
)


class Ticket:
    """It keeps its place for as long as some page waits for it."""

    def __init__(self, data: Data, unmerged: Data | None = None) -> None:
        self.data, self.unmerged, self.share, self.wanted_until = data, unmerged, 0.0, 0.0
        self.outcome: Comparison | InputError | None = None
        self.failures: list[str] = []
        """Each is told only to those who were waiting. Whoever comes later gets a new attempt."""
        self.done = threading.Event()

    @property
    def is_wanted(self) -> bool:
        return time.monotonic() < self.wanted_until

    def give_up(self) -> None:
        self.wanted_until = 0.0

    def goes_on(self, share: float) -> bool:
        self.share = share
        return self.is_wanted

    def wait(self, progress: Progress) -> Comparison:
        earlier = len(self.failures)
        with fair_use.elsewhere() as spend:
            while self.outcome is None:
                if len(self.failures) > earlier:
                    raise UnfinishedError(self.failures[-1])
                self.wanted_until = time.monotonic() + _LEASE_SECONDS
                QUEUE.join(self)
                began = time.monotonic()
                report(progress, self.share)
                self.done.wait(0.15)
                if not QUEUE.place(self):  # Waiting in the queue is free.
                    spend(time.monotonic() - began)
        if isinstance(self.outcome, InputError):
            raise self.outcome
        return self.outcome


class _Queue:
    def __init__(self) -> None:
        self._waiting: list[Ticket] = []
        self._running: set[Ticket] = set()
        self._workers: list[Worker] = []
        self._changed, self._is_closed = threading.Condition(), False

    def start(self) -> None:
        """The first worker, ahead of need. Others start when there is a queue."""
        with self._changed:
            needed = max(len(self._waiting) + len(self._running), 1)
            if len(self._workers) < min(needed, CORES, limits().workers):
                self._workers.append(worker := Worker())
                threading.Thread(
                    target=self._serve, args=(worker,), name="comparisons", daemon=True
                ).start()

    def close(self) -> None:
        """Python would not exit before the comparisons that have begun were done."""
        self._is_closed = True
        for worker in self._workers:
            worker.end()

    def join(self, ticket: Ticket) -> None:
        with self._changed:
            if ticket.outcome is None and ticket not in self._running | set(self._waiting):
                self._waiting.append(ticket)
                self.start()
                self._changed.notify()

    @property
    def is_busy(self) -> bool:
        return bool(self._waiting or self._running)

    def place(self, ticket: Ticket) -> int:
        """1 for the next to begin, and 0 for one that has begun."""
        with self._changed:
            return self._waiting.index(ticket) + 1 if ticket in self._waiting else 0

    def _serve(self, worker: Worker) -> None:
        if not self._waiting and warm_up.is_done():  # Load the compiled code before anyone waits.
            sample = rh.simulate(rh.Hawkes(rh.Poisson(1), 0.5, rh.Exponential(1)), 100, seed=0)
            with suppress(Exception):  # The first visitor's attempt will meet it, and say so.
                worker.start()
                worker.compare(sample, None, lambda _: not self._waiting)
        while True:
            self._serve_one(worker)  # In a call, so an idle thread holds nobody's data.

    def _serve_one(self, worker: Worker) -> None:
        with self._changed:
            self._changed.wait_for(lambda: self._waiting)
            self._running.add(ticket := self._waiting.pop(0))
        for _ in range(_ATTEMPTS):
            if not (failure := self._attempt(worker, ticket)):
                break
        with self._changed:
            self._running.remove(ticket)
            if failure:
                ticket.give_up()
                ticket.failures.append(failure)
        if ticket.outcome is not None:
            ticket.done.set()

    def _attempt(self, worker: Worker, ticket: Ticket) -> str | None:
        """Returns what went wrong, if anything did."""
        if self._is_closed or not ticket.is_wanted:
            return None
        has_started = False
        try:
            worker.start()
            has_started = True
            ticket.outcome = worker.compare(ticket.data, ticket.unmerged, ticket.goes_on)
        except Exception as error:
            if self._is_closed:
                return None
            logging.getLogger(__name__).exception("A comparison of models failed.")
            worker.end()
            if not has_started:
                return _NOT_STARTED
            return _ENDED if isinstance(error, BrokenExecutor | MemoryError) else _FAULT
        return None


QUEUE = _Queue()
