"""A process that compares models for the server, and reports how far it has come."""

import io
import os
import pickle
import signal
import threading
from collections.abc import Callable
from concurrent.futures import wait
from contextlib import suppress
from multiprocessing.shared_memory import SharedMemory
from typing import cast

import loky
import psutil

import rhawkes_core as rh
from rhawkes_core.data.base import Data
from rhawkes_core.progress import pulsing
from rhawkes_core.verdict.compare import compare_as_read
from rhawkes_core.verdict.summary import summarise

_ENVIRONMENT = {"OPENBLAS_NUM_THREADS": "1", "PYTHONSAFEPATH": "1"}
"""The second keeps a file in the current folder from hiding a module of the standard library."""
_PERCENT, _GIVEN_UP = 0, 1
"""Two bytes that both processes see. They need no lock, which a killed process might keep."""


def new_pool(size: int) -> loky.ProcessPoolExecutor:
    """Loky's, since the standard library's would run the page that is `__main__` just then."""
    return loky.ProcessPoolExecutor(
        size, initializer=_begin, initargs=(os.getpid(),), env=_ENVIRONMENT
    )


class Worker:
    """A pool of one, so that a process that dies takes nobody else's work with it."""

    def __init__(self) -> None:
        self._pool: loky.ProcessPoolExecutor | None = None

    def start(self) -> None:
        """Returns once the process answers."""
        if self._pool is None:
            self._pool = new_pool(1)
        self._pool.submit(os.getpid).result()

    def compare(
        self, data: Data, unmerged: Data | None, goes_on: Callable[[float], bool]
    ) -> rh.Comparison | rh.InputError | None:
        """None if the work was given up, because `goes_on` said no to a share of it."""
        assert self._pool
        memory = SharedMemory(create=True, size=2)
        try:
            job = self._pool.submit(_compare, data, unmerged, memory)
            status = cast(memoryview, memory.buf)
            while not wait([job], 0.1).done:
                status[_GIVEN_UP] = not goes_on(status[_PERCENT] / 100)
            return _unpacked(job.result(), data)
        finally:
            memory.unlink()

    def end(self) -> None:
        """At once, whatever it is doing. It may be started again."""
        pool, self._pool = self._pool, None
        if pool:
            pool.shutdown(kill_workers=True)


def _packed(outcome: object, data: Data) -> bytes:
    """Without the data, which every fit refers to and the server has already."""

    class Packer(pickle.Pickler):
        def persistent_id(self, part: object) -> str | None:
            return "data" if part is data else None

    Packer(buffer := io.BytesIO()).dump(outcome)
    return buffer.getvalue()


def _unpacked(answer: bytes, data: Data) -> rh.Comparison | rh.InputError | None:
    class Unpacker(pickle.Unpickler):
        def persistent_load(self, _name: str) -> Data:
            return data

    return Unpacker(io.BytesIO(answer)).load()


# The rest runs in the worker's own process.


class _GivenUpError(Exception):
    pass


def _begin(server: int) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl+C is for the server.
    threading.Thread(target=_end_with, args=(server,), daemon=True).start()
    if hasattr(os, "nice"):
        os.nice(3)  # The pages and the drags go first.


def _end_with(server: int) -> None:
    """A server that is killed cannot end its workers."""
    with suppress(psutil.NoSuchProcess):
        psutil.Process(server).wait()
    os._exit(0)


def _compare(data: Data, unmerged: Data | None, memory: SharedMemory) -> bytes:
    status = cast(memoryview, memory.buf)

    def progress(share: float) -> None:
        if status[_GIVEN_UP]:
            raise _GivenUpError
        status[_PERCENT] = round(100 * min(max(share, 0), 1))

    try:
        comparison = compare_as_read(data, unmerged, progress)
        with pulsing(progress):
            summarise(comparison)  # It is kept with the comparison, so the page need not make it.
        return _packed(comparison, data)
    except rh.InputError as error:
        return _packed(rh.InputError(error.note), data)
    except _GivenUpError:
        return _packed(None, data)
