"""A process that compares models for the server: `python -m rhawkes_ui.worker`.

It reads pickles from its standard input: a Job, or None to give up the present work. It
answers with shares of the work done, and then the `packed` outcome. It ends when the server does.
"""

import io
import os
import pickle
import sys
import threading
import time
from queue import SimpleQueue
from typing import IO

import rhawkes_core as rh
from rhawkes_core import warm_up
from rhawkes_core.analysis.compare import compare_as_read
from rhawkes_core.data.base import Data

Job = tuple[Data, Data | None]
"""The data, and the same before their ties were merged."""


def packed(outcome: object, data: Data) -> bytes:
    """Without the data, which every fit refers to and the server has already."""

    class Packer(pickle.Pickler):
        def persistent_id(self, part: object) -> str | None:
            return "data" if part is data else None

    Packer(buffer := io.BytesIO()).dump(outcome)
    return buffer.getvalue()


def unpacked(answer: bytes, data: Data) -> rh.Comparison | rh.InputError | None:
    """None if the work was given up."""

    class Unpacker(pickle.Unpickler):
        def persistent_load(self, _name: str) -> Data:
            return data

    return Unpacker(io.BytesIO(answer)).load()


def send(message: object, pipe: IO[bytes]) -> None:
    pickle.dump(message, pipe)
    pipe.flush()


class _GivenUpError(Exception):
    pass


def _compare(job: Job, unwanted: threading.Event, pipe: IO[bytes]) -> object:
    told = time.monotonic()

    def progress(share: float) -> None:
        nonlocal told
        if unwanted.is_set():
            raise _GivenUpError
        if time.monotonic() > told + 0.1:
            send(float(share), pipe)
            told = time.monotonic()

    try:
        return compare_as_read(*job, progress)
    except rh.InputError as error:
        return rh.InputError(str(error))
    except _GivenUpError:
        return None


def _listen(jobs: "SimpleQueue[Job]", unwanted: threading.Event) -> None:
    try:
        while True:
            if (job := pickle.load(sys.stdin.buffer)) is None:
                unwanted.set()
            else:
                unwanted.clear()
                jobs.put(job)
    finally:
        os._exit(0)


def main() -> None:
    pipe, sys.stdout = sys.stdout.buffer, sys.stderr
    jobs: SimpleQueue[Job] = SimpleQueue()
    unwanted = threading.Event()
    threading.Thread(target=_listen, args=(jobs, unwanted), daemon=True).start()
    if hasattr(os, "nice"):
        os.nice(3)  # The pages and the drags go first.
    if jobs.empty() and warm_up.is_done():  # Load the compiled code before anyone waits for it.
        rh.compare(rh.simulate(rh.Hawkes(rh.Poisson(1), 0.5, rh.Exponential(1)), 100, seed=0))
    while True:
        job = jobs.get()
        send(packed(_compare(job, unwanted, pipe), job[0]), pipe)
        del job


if __name__ == "__main__":
    main()
