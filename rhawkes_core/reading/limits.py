"""How much the reader takes."""

from rhawkes_core.errors import InputError

MOST_BYTES = 200 * 2**20
MOST_ROWS = 2_000_000
MOST_COLUMNS = 2_000
HEAD_ROWS = 200
"""Titles and headers are looked for in this many rows."""


def check_bytes(size: int, subject: str = "The file is") -> None:
    if size > MOST_BYTES:
        raise InputError(
            f"{subject} larger than the limit of {MOST_BYTES / 2**20:g} MB. "
            "Keep only the columns and the period that you need."
        )


def check_rows(count: int, spare: int = 0) -> None:
    """`spare` allows for titles and headers that have not been told from the data yet."""
    if count > MOST_ROWS + spare:
        raise InputError(
            f"There are more rows than the limit of {MOST_ROWS:,} events. Use a shorter period."
        )


def check_shape(rows: int, columns: int) -> None:
    # Short rows are padded, so a small file with one very long row could fill the memory.
    if columns > MOST_COLUMNS or rows * columns > MOST_BYTES:
        raise InputError(
            f"The table is too wide ({columns:,} columns). "
            "Put each event in a row of its own, and keep only the columns that you need."
        )
