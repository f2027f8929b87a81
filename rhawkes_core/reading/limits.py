"""How much the reader takes."""

from rhawkes_core.errors import InputError

MOST_BYTES = 200 * 2**20
MOST_ROWS = 2_000_000
"""After the filter and the window."""
MOST_UNFILTERED_ROWS = 10_000_000
MOST_JSON_VALUES = 20_000_000
MOST_COLUMNS = 2_000
HEAD_ROWS = 200
"""Titles and headers are looked for in this many rows."""
_REMEDY = "Keep only the columns and the period that you need."


class TooLarge(InputError):
    """limit: the one that was passed, such as "200 MB"."""

    def __init__(self, message: str, limit: str = "") -> None:
        super().__init__(message)
        self.limit = limit


def check_bytes(size: int, subject: str = "The file is") -> None:
    if size > MOST_BYTES:
        limit = f"{MOST_BYTES / 2**20:g} MB"
        raise TooLarge(f"{subject} larger than the limit of {limit}. {_REMEDY}", limit)


def check_rows(count: int, spare: int = 0) -> None:
    """`spare` allows for titles and headers that have not been told from the data yet."""
    if count > MOST_UNFILTERED_ROWS + spare:
        limit = f"{MOST_UNFILTERED_ROWS:,} rows"
        raise TooLarge(f"The table has more than {limit}, too many to filter. {_REMEDY}", limit)


def check_events(count: int) -> None:
    if count > MOST_ROWS:
        cause = f"There are more rows ({count:,}) than the limit of {MOST_ROWS:,} events."
        raise InputError(f"{cause} Keep fewer with a filter or a shorter window.")


def check_values(count: int) -> None:
    # Each becomes a Python object, many times the size of its text.
    if count > MOST_JSON_VALUES:
        raise InputError(f"The JSON holds over {MOST_JSON_VALUES:,} values. {_REMEDY}")


def check_shape(rows: int, columns: int) -> None:
    # Short rows are padded, so a small file with one very long row could fill the memory.
    if columns > MOST_COLUMNS or rows * columns > MOST_BYTES:
        raise InputError(f"The table is too wide ({columns:,} columns). {_REMEDY}")
