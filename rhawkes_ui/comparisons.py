"""One queue for every visitor's comparison of models, served by a process for each core.

In the server's own threads, a class's comparisons would share one core and all end late together.
"""

import logging
import os
import pickle
import subprocess
import sys
import threading
import time
from pathlib import Path

from rhawkes_core import Comparison, InputError
from rhawkes_core.data.base import Data
from rhawkes_core.progress import Progress, report
from rhawkes_ui import allowance
from rhawkes_ui.limits import limits
from rhawkes_ui.worker import send, unpacked

CORES = os.cpu_count() or 1
_LEASE_SECONDS = 4.0
"""A page that runs again comes back for its ticket well within this time."""
_FAILED = (
    "The comparison of models stopped unexpectedly, perhaps for lack of memory. Try a shorter "
    "window, or choose one model to fit."
)


class Ticket:
    """It keeps its place for as long as some page waits for it."""

    def __init__(self, data: Data, unmerged: Data | None = None) -> None:
        self.data, self.unmerged, self.share, self.wanted_until = data, unmerged, 0.0, 0.0
        self.outcome: Comparison | InputError | None = None
        self.done = threading.Event()

    @property
    def is_wanted(self) -> bool:
        return time.monotonic() < self.wanted_until

    def give_up(self) -> None:
        self.wanted_until = 0.0

    def wait(self, progress: Progress) -> Comparison:
        with allowance.elsewhere() as spend:
            while self.outcome is None:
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
        self._workers, self._changed = 0, threading.Condition()

    def start(self) -> None:
        """The first worker, ahead of need. Others start when there is a queue."""
        with self._changed:
            needed = max(len(self._waiting) + len(self._running), 1)
            if self._workers < min(needed, CORES, limits().workers):
                self._workers += 1
                threading.Thread(target=self._serve, name="comparisons", daemon=True).start()

    def join(self, ticket: Ticket) -> None:
        with self._changed:
            if ticket.outcome is None and ticket not in self._running | set(self._waiting):
                self._waiting.append(ticket)
                self.start()
                self._changed.notify()

    def place(self, ticket: Ticket) -> int:
        """1 for the next to begin, and 0 for one that has begun."""
        with self._changed:
            return self._waiting.index(ticket) + 1 if ticket in self._waiting else 0

    def _serve(self) -> None:
        worker = _launch()
        while True:
            worker = self._serve_one(worker)  # In a call, so an idle thread holds nobody's data.

    def _serve_one(self, worker: subprocess.Popen[bytes]) -> subprocess.Popen[bytes]:
        with self._changed:
            self._changed.wait_for(lambda: self._waiting)
            self._running.add(ticket := self._waiting.pop(0))
        worker = worker if worker.poll() is None else _launch()
        try:
            ticket.outcome = _run(worker, ticket) if ticket.is_wanted else None
        except (OSError, EOFError, pickle.PickleError):
            logging.getLogger(__name__).exception("A worker was lost.")
            worker.kill()
            ticket.outcome, worker = InputError(_FAILED), _launch()
        with self._changed:
            self._running.remove(ticket)
        if ticket.outcome is not None:
            ticket.done.set()
        return worker


def _launch() -> subprocess.Popen[bytes]:
    """Not by `multiprocessing`, whose children would run the page that is `__main__` just then."""
    return subprocess.Popen(
        [sys.executable, "-m", "rhawkes_ui.worker"],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        cwd=Path(__file__).parent.parent,
        env={"OPENBLAS_NUM_THREADS": "1", **os.environ},
        start_new_session=True,  # Ctrl+C is for the server, and a worker ends with that.
    )


def _run(worker: subprocess.Popen[bytes], ticket: Ticket) -> Comparison | InputError | None:
    assert worker.stdin and worker.stdout
    send((ticket.data, ticket.unmerged), worker.stdin)
    while isinstance(message := pickle.load(worker.stdout), float):
        ticket.share = message
        if not ticket.is_wanted:
            send(None, worker.stdin)
    return unpacked(message, ticket.data)


QUEUE = _Queue()
