"""Numbers as people write them: either decimal mark, grouped thousands, a currency sign."""

import re

import numpy as np
import pandas as pd

from rhawkes_core.numerics.arrays import Floats, Ints
from rhawkes_core.reading.messages import Ambiguous, quoted

DECIMAL_MARKS = {".": "a decimal point", ",": "a decimal comma"}
OTHER_MARK = {".": ",", ",": "."}
CURRENCIES = "$€£¥₹"
SPACERS = " '’\u00a0\u202f\u2009"


def _pattern(mark: str) -> str:
    grouper = f"[{OTHER_MARK[mark]}{SPACERS}]"
    # India groups by two above the first thousand.
    whole = f"[0-9]+|[1-9][0-9]{{0,2}}(?:{grouper}[0-9]{{3}})+"
    whole += "|[1-9][0-9]?(?:,[0-9]{2})+,[0-9]{3}" if mark == "." else ""
    number = f"(?:(?:{whole})(?:[{mark}][0-9]*)?|[{mark}][0-9]+)(?:[eE][-+]?[0-9]+)?"
    amount = f"(?:[{CURRENCIES}] ?)?{number}(?:[{SPACERS}]?[{CURRENCIES}])?"
    return rf"(?:[-+−]?{amount}|\({amount}\)|{amount}-)"  # Accountants write (5) or 5- for -5.


PATTERNS = {mark: _pattern(mark) for mark in DECIMAL_MARKS}
_COMPILED = {mark: re.compile(pattern) for mark, pattern in PATTERNS.items()}
_TO_PYTHON = {
    mark: {f"[{other}{SPACERS}{CURRENCIES})]|^[+]": "", "[(−]": "-", ",": ".", "^(.*)-$": r"-\1"}
    for mark, other in OTHER_MARK.items()
}
_ANY_NUMBER = re.compile("|".join(PATTERNS.values()))


def is_number(cell: str) -> bool:
    return _ANY_NUMBER.fullmatch(cell) is not None


def unmistakable(numeral: str) -> str:
    """A stored 1.234 is not in doubt, and a fourth decimal says so."""
    return f"{numeral}0" if numeral[-4:-3] == "." and numeral[-3:].isdigit() else numeral


def evident_mark(text: pd.Series | list[str]) -> str | None:
    """The decimal mark under which more of the cells are numbers."""
    if isinstance(text, list):
        point, comma = (len(list(filter(_COMPILED[mark].fullmatch, text))) for mark in ".,")
    else:
        point, comma = (int(text.str.fullmatch(PATTERNS[mark]).sum()) for mark in ".,")
    return None if point == comma else "." if point > comma else ","


def numbers_among(cells: list[str]) -> Floats:
    """For a few cells, on which pandas would be slower."""
    mark = evident_mark(cells) or "."
    numbers = "\n".join(filter(_COMPILED[mark].fullmatch, cells))
    for pattern, instead in _TO_PYTHON[mark].items():
        numbers = re.sub(f"(?m){pattern}", instead, numbers)
    values = np.array(numbers.split(), dtype=float)
    return values[np.isfinite(values)]


def decimal_mark(text: pd.Series, elsewhere: str | None) -> str:
    """The mark of a column, given the one that is evident `elsewhere` in its table."""
    if mark := evident_mark(text):
        return mark
    doubtful = text[text.str.fullmatch(r"[-+−]?[0-9]+[.,][0-9]+")]
    if doubtful.empty:
        return "."
    example = doubtful.iloc[0]
    written = "," if "," in example else "."
    if written == elsewhere:
        return written
    # A writer that drops the decimals of 998 would drop the last zero of 1.250 too.
    grouped = text.str.fullmatch("[0-9]{1,3}").any() and doubtful.str.endswith("0").any()
    if written == "." and elsewhere is None and not grouped:
        return "."
    raise Ambiguous(
        f"In column {quoted(text.name)}, the {quoted(written)} of {quoted(example)} could mark "
        "decimals or group thousands.",
        "decimal",
        DECIMAL_MARKS,
    )


def plain_numerals(text: pd.Series, mark: str) -> pd.Series:
    """The cells spelled as Python spells numbers, and missing where they are not numbers."""
    text = text.where(text.str.fullmatch(PATTERNS[mark]))
    if text.str.contains("[^-0-9.eE]|-$" if mark == "." else "[^-0-9]|-$").any():
        for pattern, instead in _TO_PYTHON[mark].items():
            text = text.str.replace(pattern, instead, regex=True)
    return text


def to_floats(numerals: pd.Series) -> Floats:
    values = numerals.astype("float64[pyarrow]").to_numpy(dtype=float, na_value=np.nan)
    return np.where(np.isfinite(values), values, np.nan)


def to_integers(numerals: pd.Series, decimals: int = 0) -> Ints:
    """The numbers times 10**decimals, exactly, cut to a whole number. Missing cells give 0."""
    numerals = numerals.fillna("0")
    if decimals == 0 and not numerals.str.contains(".", regex=False).any():
        return numerals.astype("int64[pyarrow]").to_numpy(dtype=np.int64)
    whole = numerals.str.replace(r"\..*", "", regex=True)
    fraction = numerals.str.replace(r"^[^.]*\.?", "", regex=True).str.slice(0, decimals)
    digits = whole + fraction.str.pad(decimals, side="right", fillchar="0")
    return digits.astype("int64[pyarrow]").to_numpy(dtype=np.int64)
