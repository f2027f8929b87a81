"""Thirty visitors each move a slider every 3 s for two minutes, while one more runs a study."""

import asyncio
import random
import time

import numpy as np
import psutil

from benchmarks.clients import Client
from benchmarks.measure import duration, table
from benchmarks.serving import Server, serve

VISITORS, PAUSE, LENGTH = 30, 3.0, 120.0
STUDY = "view=sampling&runs=1000&immigration=renewal-weibull&end=1000"


async def _student(client: Client, seed: int, until: float) -> list[float]:
    rng, waits = random.Random(seed), []
    await asyncio.sleep(rng.uniform(0, PAUSE))
    while time.monotonic() < until:
        waits.append(await client.rerun("Branching ratio η", round(rng.uniform(0, 0.95), 2)))
        await asyncio.sleep(max(PAUSE - waits[-1], 0))
    return waits


async def _researcher(client: Client) -> None:
    await client.open()
    for step in range(20):
        await client.rerun("Branching ratio η", 0.5 + step / 100)


async def _lesson(server: Server) -> None:
    students = [Client(server.url) for _ in range(VISITORS)]
    for student in students:
        await student.open()
    researcher = Client(server.url, "estimation", STUDY)
    study, until = asyncio.create_task(_researcher(researcher)), time.monotonic() + LENGTH
    moving = asyncio.gather(*(_student(each, seed, until) for seed, each in enumerate(students)))
    memory = []
    for _ in range(4):
        await asyncio.sleep(LENGTH / 4)
        memory.append(f"{psutil.Process(server.pid).memory_info().rss / 1e6:.0f}")
    waits = np.concatenate(await moving)
    assert not study.done() and sum(each.charts for each in students) >= len(waits)
    study.cancel()
    errors = sum(each.errors for each in [*students, researcher])
    quantiles = map(duration, np.quantile(waits, [0.5, 0.95]))
    header = ["Moves", "Errors", "Median response", "95th percentile", "Memory every 30 s (MB)"]
    table(header, [[len(waits), errors, *quantiles, ", ".join(memory)]])


def main() -> None:
    with serve() as server:
        asyncio.run(_lesson(server))
