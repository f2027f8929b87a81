"""What a cell holds and what a column's name suggests: the evidence for every guess."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterable

import numpy as np

from rhawkes_core.numerics.arrays import Ints
from rhawkes_core.reading.cells.date_layouts import layout_of, shape_of
from rhawkes_core.reading.cells.numerals import is_number

EMPTY, NUMBER, DATE, CLOCK, TEXT = "empty", "number", "date", "clock", "text"
VALUES = (NUMBER, DATE, CLOCK)
MISSING = {"", ".", "-", "--", "?", "na", "n/a", "#n/a", "nan", "nat", "null", "none"}


def word_set(text: str) -> frozenset[str]:
    return frozenset(text.split())


TIME_WORDS = word_set(
    "t ts time times timestamp timestamps datetime date dates epoch unix utc when onset occurred "
    "zeit zeitpunkt zeitstempel uhrzeit datum temps heure fecha hora tiempo tempo tijd tid czas "
    "время дата 時刻 日時 时间 日期"
)
DATE_WORDS = word_set("date dates datum fecha yymmdd ddmmyy mmddyy дата 日期")
WEAK_TIME_WORDS = word_set(
    "seconds second sec secs ms milliseconds microseconds minutes hours days day years year "
    "created start arrival arrivals spike spikes jd mjd"
)
LATER_WORDS = word_set(
    "updated update modified edited end ended close closed resolved expiry expires loaded "
    "exported retrieved birth due last error err zone"
)
GAP_WORDS = word_set(
    "gap gaps waiting wait interval intervals interarrival interevent isi dt delta"
)
OTHER_WORDS = word_set(
    "id index no nr row count price open high low close volume amount qty quantity size value "
    "mag magnitude lat latitude lon long longitude depth age height weight score temperature"
)


def words_of(name: str) -> list[str]:
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", unicodedata.normalize("NFC", name))
    return re.findall(r"[^\W\d_]+", spaced.lower())


def is_named(name: str, words: frozenset[str]) -> bool:
    return not words.isdisjoint(words_of(name))


def time_likeness(name: str) -> int:
    """How strongly a name says "the time of the event", from 0 to 20."""
    words = words_of(name)
    if not words or len(words) > 4:
        return 0
    if TIME_WORDS.issuperset(words):
        return 20
    if any(word in TIME_WORDS or word.endswith(("time", "timestamp")) for word in words):
        return 15
    return 0 if WEAK_TIME_WORDS.isdisjoint(words) else 10


def kind_of(cell: str) -> str:
    if cell.isascii() and cell.replace(".", "", 1).isdigit():  # Most cells, and quick to tell.
        return NUMBER
    cell = cell.strip()
    if cell.lower() in MISSING:
        return EMPTY
    if is_number(cell):
        return NUMBER
    layout = layout_of(shape_of(cell))
    if layout is None:
        return TEXT
    return DATE if layout.dated else CLOCK


def usual_kind(cells: Iterable[str]) -> str:
    """The kind of a column. Values win against as much text, which may be titles or bad rows."""
    counts = Counter(kind_of(cell) for cell in cells)
    best = max(VALUES, key=counts.__getitem__)
    if counts[best] and counts[best] >= counts[TEXT]:
        return best
    return TEXT if counts[TEXT] else EMPTY


def sample_rows(count: int, most: int = 200) -> Ints:
    """Evenly spread positions, in order."""
    return np.linspace(0, count - 1, min(count, most)).round().astype(np.int64)
