"""Finds a whole timestamp in text, whatever stands around it.

The patterns only say where it starts and ends. `date_layouts` says what its parts mean.
"""

import re

import pyarrow as pa
import pyarrow.compute as pc

from rhawkes_core.reading.cells.date_layouts import MONTHS, ZONE_REGIONS, ZONE_WORDS

_ACCENTS = str.maketrans({"a": "[aä]", "e": "[eé]", "u": "[uû]", "c": "[cç]"})
_NAMES = "|".join(sorted(MONTHS, key=len, reverse=True)).translate(_ACCENTS)
_MONTH = rf"(?i:{_NAMES})\.?"
_WEEKDAY = r"(?:(?i:(?:mon|tues?|wed(?:nes)?|thu(?:rs?)?|fri|sat(?:ur)?|sun)(?:day)?),? +)?"
_DAY = r"\d\d?(?:st|nd|rd|th|\.)?"
_YEAR = r"(?:1[6-9]|2[01])\d\d"
_DAY_MONTH = rf"{_DAY}[-/ ](?:de |of )?{_MONTH}[-/, ]+(?:de )?"
_FULL_DATE = "|".join(
    [
        *(
            rf"{_YEAR}{mark}\d\d?{mark}\d\d?|\d\d?{mark}\d\d?{mark}{_YEAR}"
            for mark in ("-", "/", r"\. ?")
        ),
        rf"{_YEAR}年\d\d?月\d\d?日",
        rf"{_YEAR}[-/ ]{_MONTH}[-/ ]\d\d?",
        rf"{_DAY_MONTH}{_YEAR}",
        rf"{_MONTH} +{_DAY},? +{_YEAR}",
    ]
)
_DATE = rf"(?:{_FULL_DATE}|\d\d?[-/.]\d\d?[-/.]\d\d|{_DAY_MONTH}\d\d|{_YEAR}[01]\d[0-3]\d)"
_CLOCK = (
    r"(?:\d\d?:\d\d?(?::\d\d?(?:\.\d+|,(?:\d{3}){1,3}\b|:\d{3}\b)?)?"
    r"|[0-2]\d\.[0-5]\d\.[0-5]\d(?:\.\d+)?\b)"
    r"(?:[ \x{a0}\x{202f}]?(?i:[ap](?:\.[ \x{a0}\x{202f}]?)?m\b\.?))?"
)
_GLUE = r"(?:,? +(?:at |um |à |às |om |alle |- )?|[T_:-])"
_OFFSET = r"[-+](?:0\d|1[0-4]):?(?:00|30|45)\b"
_JOINED_ZONE = rf"(?:Z|{_OFFSET}|[-+][01]\d\b)?"
_ZONE_NAME = rf"(?:{'|'.join(ZONE_WORDS).upper()}|(?i:{ZONE_REGIONS})/[A-Za-z_/-]+)\b"
_ZONE = rf"(?: ?(?:UTC|GMT)[-+]\d\d?(?::?\d\d)?| ?{_OFFSET}| {_ZONE_NAME}|{_JOINED_ZONE})"
MARK = "\x1f"
COLOUR_CODE = r"\x1b\[[0-9;]*m"


def _timed(zone: str) -> str:
    return (
        rf"{_DATE}{_GLUE}{_CLOCK}{zone}|{_CLOCK}{zone},? +{_WEEKDAY}{_DATE}"
        rf"|{_MONTH} +\d\d? +{_CLOCK}{zone}(?: +{_YEAR}\b{zone})?"
    )


_PLAIN, _ZONED, _DATE_ONLY = (
    rf"(?:\b|_){_WEEKDAY}(?:{body})" for body in (_timed(_JOINED_ZONE), _timed(_ZONE), _FULL_DATE)
)


def stamp_pattern(sample: list[str], share: float, timed: bool = False) -> str | None:
    """The pattern of the timestamps in these texts, if at least this share of them hold one."""
    if not any(re.search("[0-9][-/:年]|[0-9][.][0-9 ]+[.]|[0-9]{4}", text) for text in sample):
        return None  # Compiling the patterns takes longer than reading a small table.
    texts = pa.array(sample, pa.large_string())
    for pattern in [_PLAIN] if timed else [_PLAIN, _DATE_ONLY]:
        before, stamps, _ = (part.to_pylist() for part in cut_at_stamp(texts, pattern))
        found = [at for at, stamp in enumerate(stamps) if stamp]
        if len(found) < max(2, share * len(sample)):
            continue
        if pattern == _PLAIN:
            # A message may happen to begin with "WEST" or "-0100", but most of them do not.
            zoned = cut_at_stamp(texts, _ZONED)[1].to_pylist()
            if 2 * sum(zoned[at] != stamps[at] for at in found) >= len(found):
                pattern = _ZONED
        # Where timestamps open the lines, one further in is only being quoted.
        leading = sum(not any(map(str.isalnum, before[at])) for at in found)
        return rf"^\W*{pattern}" if leading >= 0.8 * len(found) else pattern
    return None


def cut_at_stamp(texts: pa.Array, pattern: str) -> tuple[pa.Array, pa.Array, pa.Array]:
    """What stands before the first timestamp, the timestamp or "", and what follows it."""
    texts = pc.replace_substring_regex(texts.cast(pa.string()), f"{MARK}|{COLOUR_CODE}", "")
    # Marking every timestamp is several times quicker than marking only the first.
    marked = pc.replace_substring_regex(texts, pattern, rf"{MARK}\0{MARK}")
    parts = pc.split_pattern(pc.binary_join_element_wise(marked, "", "", MARK), MARK, max_splits=2)
    before, stamps, after = (pc.list_element(parts, at) for at in range(3))
    stamps = pc.replace_substring_regex(stamps, r"^[\W_]+", "")
    return before, stamps, pc.replace_substring(after, MARK, "")
