"""Thirty students each send the Fit page 1,000 events at once, while the lecturer drags a slider.

They paste their files, which then take the same way as an upload.
"""

import asyncio
import random
import time

import numpy as np

from benchmarks.classroom import RATIO
from benchmarks.clients import Client
from benchmarks.comparison import EXCITED
from benchmarks.measure import duration, sample, table
from benchmarks.serving import Server, serve

STUDENTS = 30
PASTE = "A column of times, or a table"


def _file(seed: int) -> str:
    return "time\n" + "\n".join(f"{each:.6f}" for each in sample(EXCITED, 1000, seed).times)


async def _drag(lecturer: Client, answers: asyncio.Future[list[float]]) -> float:
    """The pictures a second, if the hand asks for 30."""
    began, pictures = time.monotonic(), 0
    while not answers.done():
        wait = await lecturer.frame(RATIO, round(random.uniform(0, 0.95), 2))
        await asyncio.sleep(max(1 / 30 - wait, 0))
        pictures += 1
    return pictures / (time.monotonic() - began)


async def _lab(server: Server) -> list[list[object]]:
    lecturer, students = Client(server.url), [Client(server.url, "fit") for _ in range(STUDENTS)]
    files = [_file(seed) for seed in range(STUDENTS + 3)]
    await lecturer.open()
    await students[0].open()
    began = time.perf_counter()
    await asyncio.gather(*(each.open() for each in students[1:]))
    opened = time.perf_counter() - began
    alone = [await students[0].type(PASTE, file) for file in files[STUDENTS:]]
    answers = asyncio.gather(
        *(each.type(PASTE, file) for each, file in zip(students, files, strict=False))
    )
    pictures, waits = await _drag(lecturer, answers), await answers
    assert not any(each.errors for each in [lecturer, *students])
    assert all(any("trigger each other" in text for text in each.texts) for each in students)
    return [
        ["One student alone", duration(float(np.median(alone)))],
        ["The last to see the default sample's answer", duration(opened)],
        ["Own files: the median wait", duration(float(np.median(waits)))],
        ["Own files: the longest wait", duration(max(waits))],
        ["The lecturer's pictures a second meanwhile", f"{pictures:.0f}"],
    ]


def main() -> None:
    with serve() as server:
        table([f"{STUDENTS} students", "Result"], asyncio.run(_lab(server)))
