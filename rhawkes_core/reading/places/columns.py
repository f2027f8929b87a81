"""Which columns hold places, going by their names, and the numbers in them."""

import re
from typing import NamedTuple

import numpy as np

from rhawkes_core.numerics.arrays import Floats
from rhawkes_core.reading.cells.kinds import LATER_WORDS, TEXT, word_set, words_of
from rhawkes_core.reading.cells.numerals import plain_numerals, to_floats
from rhawkes_core.reading.table.table import Table
from rhawkes_core.reading.times.split_dates import is_unnamed


class Axes(NamedTuple):
    """Patterns for the word that names each axis."""

    east: str
    north: str


DEGREES = Axes(
    "longitud[eo]?s?|longitudine|lons?|long|lng|längengrad|laengengrad|evlo|долгота|経度|经度",
    "latitud[eo]?s?|latitudine|lats?|breitengrad|evla|широта|緯度|纬度",
)
GRID = Axes("eastings?|rechtswert", "northings?|hochwert")
LETTERS = Axes("x|xcoord|coordx|xpos|posx|utmx", "y|ycoord|coordy|ypos|posy|utmy")

_FILLER = re.compile("[nsewxy]|north|south|east|west|deg(ree)?s?|dd|k?m|ft|utm|wgs")
_OF_A_PLACE = re.compile(
    "co?ord(inate)?s?|pos(ition)?|loc(ation)?|point|geo(m|metry|location)?|gps|wkt"
    "|lat(itude|lon|long|lng)?|lo?ng?lat"
)
_OF_A_DOUBT = re.compile("err(or)?|unc(ertainty)?|sd|std|sigma|delta|min|max")
_OF_AN_END = LATER_WORDS | word_set("e to stop dropoff dest destination")
_DECIMAL = r"([-+]?\d+\.\d+)"
_PAIR = rf"(?i)^(?:point)? ?[(\[]? ?{_DECIMAL}[,; ]+{_DECIMAL} ?[)\]]?$"
_PART = r"(\d+(?:\.\d+)?)"
_ANGLE = rf"^([-NSEW]?) ?{_PART}(?:[°º: ]+{_PART}(?:['′: ]+{_PART})?)?[°º'′\"″ ]*([NSEW]?)$"


def place_columns(table: Table, time: tuple[str, ...] = ()) -> tuple[str, ...]:
    """The columns of east and north, or one that holds both, or none."""
    names = [name for name in table.columns if name not in time]
    if is_zmap(table, time):
        return table.columns[:2]
    if len(names) == 2 and all(map(is_unnamed, names)) and _are_alike(table, names):
        return tuple(names)
    # An event's place is where it began, as its time is.
    names.sort(key=lambda name: not _OF_AN_END.isdisjoint(_words(name)))
    pairs = (name for name in names if table.kinds[name] == TEXT and _holds_pairs(table, name))
    return (
        _named(names, DEGREES) or tuple(pairs)[:1] or _named(names, GRID) or _named(names, LETTERS)
    )


def _are_alike(table: Table, names: list[str]) -> bool:
    """Two finely written, unrelated measures that spread about equally far, as on a map."""
    x, y = map(table.sampled_numbers, names)
    fine = all(len(set(own % 1)) > 9 and abs(own).mean() > 2 * own.std() for own in (x, y))
    fine &= len(x) == len(y) >= 30
    return fine and 1 / 4 < x.std() / y.std() < 4 and abs(np.corrcoef(x, y)[0, 1]) < 0.9


def is_zmap(table: Table, time: tuple[str, ...]) -> bool:
    """Such a catalogue has no header, and begins with longitude, latitude, year, month and day."""
    names = table.columns
    return len(names) > 8 and time[:5] == names[2:5] + names[7:9] and all(map(is_unnamed, names))


def are_named(names: tuple[str, ...], axes: Axes) -> bool:
    pairs = zip(names, axes, strict=False)
    return all(any(re.fullmatch(axis, word) for word in _words(name)) for name, axis in pairs)


def _words(name: str) -> list[str]:
    return words_of(re.sub(r"(?i)^([a-z]+?)(lat|long?|lng|latitude|longitude)$", r"\1 \2", name))


def _named(names: list[str], axes: Axes) -> tuple[str, ...]:
    """Two names that differ only in the axis, as "pickup_lon" and "pickup_lat" do."""
    easts, norths = (_by_other_words(names, axis) for axis in axes)
    shared = [
        rest for rest in easts if rest in norths and not any(map(_OF_A_DOUBT.fullmatch, rest))
    ]
    if axes is LETTERS:
        shared = [rest for rest in shared if all(map(_OF_A_PLACE.fullmatch, rest))]
    pairs = [(easts[rest], norths[rest]) for rest in sorted(shared, key=len)]
    return next((pair for pair in pairs if pair[0] != pair[1]), ())


def _by_other_words(names: list[str], axis: str) -> dict[tuple[str, ...], str]:
    found: dict[tuple[str, ...], str] = {}
    for name in names:
        words = _words(name)
        rest = [word for word in words if not re.fullmatch(axis, word)]
        if len(rest) < len(words):
            found.setdefault(tuple(word for word in rest if not _FILLER.fullmatch(word)), name)
    return found


def _holds_pairs(table: Table, name: str) -> bool:
    named = any(map(_OF_A_PLACE.fullmatch, words_of(name)))
    return named and any(re.match(_PAIR, cell) for cell in table.cells[name])


def pairs_in(table: Table, name: str) -> Floats:
    """East and north. "(41.8, -87.6)" has north first, and "POINT (-87.6 41.8)" has east first."""
    text = table.text(name)
    values = text.str.extract(_PAIR).astype(float).to_numpy()
    east_first = re.search("lo?ng?.*lat", name.lower()) or text.str.match("(?i)point").any()
    return values if east_first else values[:, ::-1]


def angles_in(table: Table, name: str) -> Floats:
    """Degrees, also as 12,5 or 12.5°S or 12°30'S. No angle has thousands to group."""
    if table.frame[name].dtype.kind in "fiu":
        values = table.numbers(name)
    else:
        text = table.text(name).str.replace(",", ".")
        values = to_floats(plain_numerals(text, "."))
        if (worded := np.isnan(values) & (text != "").to_numpy()).any():
            parts = text[worded].str.upper().str.replace("−", "-").str.extract(_ANGLE)
            whole, minutes, seconds = parts[[1, 2, 3]].astype(float).to_numpy().T
            size = whole + np.nan_to_num(minutes) / 60 + np.nan_to_num(seconds) / 3600
            values[worded] = np.where(parts[[0, 4]].isin(["-", "S", "W"]).any(axis=1), -size, size)
    backwards = {"w", "west", "s", "south"} & set(words_of(name)[1:])
    return -values if backwards and not (values < 0).any() else values
