"""What one visitor may use, on the user's own server and on a public one.

This is imported before the server listens, so it must not import the core.
"""

import math
import os
from typing import NamedTuple

PUBLIC_VARIABLE = "RHAWKES_PUBLIC"
REMEDY = "To go beyond that, run rhawkes on your own computer."


class Limits(NamedTuple):
    """Where a limit on files is None, only Streamlit's and the reader's own apply.

    seconds, minutes: a visitor may compute for so many seconds in any period of so many minutes.
    workers: the processes that compare models. Each needs memory, and a host's count of cores may
        be that of a machine which it shares out.
    files, files_megabytes: what stays in a visitor's menu, unless their pages show more.
    disconnected_bytes: kept in all for visitors who have lost their connection.
    """

    megabytes: int | None = None
    unpacked_megabytes: int | None = None
    rows: int | None = None
    seconds: float = math.inf
    minutes: int = 5
    workers: int = 8
    files: int = 6
    files_megabytes: int = 100
    disconnected_bytes: int = 1_000_000_000
    rooms: int = 20
    students: int = 300
    idle_hours: int = 2
    room_hours: int = 12


OWN = Limits()
PUBLIC = Limits(
    megabytes=5,
    unpacked_megabytes=25,
    rows=20_000,
    seconds=60,
    workers=2,
    files=4,
    files_megabytes=10,
    disconnected_bytes=250_000_000,
    rooms=10,
    students=100,
    idle_hours=1,
    room_hours=4,
)


def is_public() -> bool:
    """Asked each time, since Streamlit puts a host's secrets in the environment after importing."""
    value = os.environ.get(PUBLIC_VARIABLE, "").strip().lower()
    return value not in ("", "0", "false", "no", "off")


def limits() -> Limits:
    return PUBLIC if is_public() else OWN


def with_remedy(sentence: str) -> str:
    """For a limit that is lower on a public server."""
    return f"{sentence} {REMEDY}" if is_public() else sentence
