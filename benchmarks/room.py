"""A hundred students in a room: three questions, and then everyone estimates."""

import asyncio
import random
import re
import time

import numpy as np
import psutil

from benchmarks.clients import Client
from benchmarks.measure import duration, table
from benchmarks.serving import Server, serve
from rhawkes_ui.classroom.chapters import steps

STUDENTS, POLL, THINKING = 100, 2.0, 5.0


async def _student(client: Client, label: str, began: float, seed: int) -> tuple[float, float]:
    """The wait until the task shows, and then for the answer to be taken."""
    rng = random.Random(seed)
    await asyncio.sleep(rng.uniform(0, POLL))
    while label not in client.buttons:
        await client.poll()
    shown, answer_at = time.monotonic() - began, time.monotonic() + rng.uniform(0, THINKING)
    while (left := answer_at - time.monotonic()) > 0:
        await asyncio.sleep(min(left, POLL))
        await client.poll()
    return shown, await client.press(label)


async def _lecture(server: Server) -> list[list[object]]:
    lecturer, rows = Client(server.url, "classroom", "view=questions"), []
    await lecturer.open()
    await lecturer.press("Open a room")
    (code,) = re.findall(r"Room \*\*(\w+)", " ".join(lecturer.texts))
    students = [Client(server.url, "join", f"room={code}") for _ in range(STUDENTS)]
    await asyncio.gather(*(student.open() for student in students))
    tasks = {f"view=questions&topic={x.name}": x.choices[0] for x in list(steps().values())[1:4]}
    for link, label in (tasks | {"view=estimates": "Send my estimate"}).items():
        lecturer.link = link
        await lecturer.rerun()
        began = time.monotonic()
        waits = await asyncio.gather(
            *(_student(x, label, began, k) for k, x in enumerate(students))
        )
        await lecturer.poll()
        rows.append(
            [
                "A question" if link in tasks else "Everyone estimates",
                re.findall(r"(\d+) of \d+ have", " ".join(lecturer.texts))[-1],
                sum(each.errors for each in [lecturer, *students]),
                *map(duration, np.quantile(waits, 0.95, axis=0)),
                f"{psutil.Process(server.pid).memory_info().rss / 1e6:.0f}",
            ]
        )
    return rows


def main() -> None:
    with serve() as server:
        rows = asyncio.run(_lecture(server))
    table(["Task", "Answers counted", "Errors", "Task shown", "Answer taken", "Memory (MB)"], rows)
