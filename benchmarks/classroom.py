"""A hundred visitors each drag a slider for one second in every ten, for two minutes.

It runs once more with thirty of them, and one further visitor who runs a study.
"""

import asyncio
import math
import random
import time

import numpy as np
import psutil

from benchmarks.clients import Client
from benchmarks.measure import duration, table
from benchmarks.serving import Server, serve

PERIOD, DRAG, LENGTH = 10.0, 1.0, 120.0
RATIO = "st-key-playground-branching_ratio"
STUDY = "view=sampling&runs=1000&immigration=renewal-weibull&end=1000"


async def _student(client: Client, seed: int, until: float) -> list[tuple[float, float, int]]:
    """For each drag: the waits for the first picture and for the settled page, and the pictures."""
    rng, drags = random.Random(seed), []
    await asyncio.sleep(rng.uniform(0, PERIOD))
    while (began := time.monotonic()) < until:
        waits = []
        while time.monotonic() < began + DRAG:
            ratio = round(rng.uniform(0, 0.95), 2)
            waits.append(await client.frame(RATIO, ratio))
            await asyncio.sleep(max(1 / 60 - waits[-1], 0))
        drags.append((waits[0], await client.rerun("Branching ratio η", ratio), len(waits)))
        await asyncio.sleep(max(began + PERIOD - time.monotonic(), 0))
    return drags


async def _researcher(client: Client) -> None:
    await client.open()
    for step in range(20):
        await client.rerun("Branching ratio η", 0.5 + step / 100)


async def _lesson(server: Server, visitors: int, with_study: bool) -> list[object]:
    students = [Client(server.url) for _ in range(visitors)]
    for student in students:
        await student.open()
    researcher = Client(server.url, "estimation", STUDY)
    study = asyncio.create_task(_researcher(researcher) if with_study else asyncio.sleep(math.inf))
    until, memory = time.monotonic() + LENGTH, []
    moving = asyncio.gather(*(_student(each, seed, until) for seed, each in enumerate(students)))
    for _ in range(4):
        await asyncio.sleep(LENGTH / 4)
        memory.append(f"{psutil.Process(server.pid).memory_info().rss / 1e6:.0f}")
    first, settled, pictures = np.concatenate(await moving).T
    assert not study.done() and sum(each.charts for each in students) >= len(settled)
    study.cancel()
    return [
        f"{visitors} and a study" if with_study else visitors,
        len(settled),
        sum(each.errors for each in [*students, researcher]),
        *(duration(np.quantile(waits, 0.95)) for waits in (first, settled)),
        f"{np.median(pictures):.0f}",
        ", ".join(memory),
    ]


def main() -> None:
    rows = []
    for visitors, with_study in ((100, False), (30, True)):
        with serve() as server:
            rows.append(asyncio.run(_lesson(server, visitors, with_study)))
    waits = ["First picture", "Settled page"]
    table(
        ["Visitors", "Drags", "Errors", *waits, "Pictures a drag", "Memory every 30 s (MB)"], rows
    )
