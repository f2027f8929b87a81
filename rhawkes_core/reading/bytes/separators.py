"""Which character separates the columns, judged on a sample of lines."""

import csv
import re
from statistics import median_low

from rhawkes_core.reading.cells.kinds import DATE, NUMBER, TEXT, VALUES, kind_of
from rhawkes_core.reading.cells.numerals import is_number
from rhawkes_core.reading.messages import Ambiguous, quoted

SPACES = " "
ONE_COLUMN = "\x1f"
"""A separator that text does not contain."""

SEPARATOR_NAMES = {"\t": "tabs", ";": "semicolons", "|": "bars", ",": "commas", SPACES: "spaces"}


def split_line(line: str, separator: str) -> list[str]:
    line = line[: csv.field_size_limit() - 1]
    if separator == SPACES:
        line = line.replace("\t", " ").strip()
    cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True), [])
    return [cell.strip() for cell in cells]


def find_separator(lines: list[str], comment: str, decimal: str | None) -> str:
    """The separator that leaves most numbers and dates standing as cells of their own."""
    data = [line for line in lines if re.search("[0-9]", line)] or lines
    # Titles may hold digits too, and stand at the top.
    data = data[len(data) // 3 :]

    def values(separator: str) -> int:
        rows = (split_line(line, separator) for line in data)
        return median_low(sum(kind_of(cell) in VALUES for cell in row) for row in rows)

    def splits(separator: str) -> int:
        return sum(len(split_line(line, separator)) > 1 for line in data)

    present = [separator for separator in "\t;|," if 2 * splits(separator) >= len(data)]
    if present and present[0] != "," and values(present[0]):
        rivals = [separator for separator in present if separator != ","]
        # Numbers with decimal commas also leave values on both sides of a comma.
        headed = present[0] in lines[0] and "," not in lines[0]
        if "," in present and not headed and values(",") > 2 * values(present[0]):
            return ","
        return max(rivals, key=values)
    if values(ONE_COLUMN) and ("," not in present or _one_column(lines, comment, decimal)):
        return SPACES if _spaced_numbers(lines, data) else ONE_COLUMN
    if "," in present and values(","):
        words = [word for line in data for word in line.split() if "," in word]
        spaced = splits(SPACES) == len(data) and all(map(is_number, words))
        spaced = spaced and not any(word.endswith(",") for word in words)
        headed = "," in lines[0] and " " not in lines[0].strip()
        return SPACES if spaced and not headed else ","
    if values(SPACES) and not any(len(split_line(lines[0], mark)) > 1 for mark in present):
        return SPACES
    return present[0] if present else ONE_COLUMN


def _spaced_numbers(lines: list[str], data: list[str]) -> bool:
    """Whether "12 345" is two numbers: so it is under a header of two bare words."""
    return all(re.fullmatch("[0-9]+ [0-9]+", line) for line in data) and bool(
        re.fullmatch(r"[^\W\d]+ [^\W\d]+", lines[0])
    )


def _one_column(lines: list[str], comment: str, decimal: str | None) -> bool:
    """Whether the commas lie inside single values, as in "1,5" or "March 4, 2020"."""
    kinds = [kind_of(line) for line in lines]
    first = next(at for at, kind in enumerate(kinds) if kind in VALUES)
    values = [line.strip() for line, kind in zip(lines, kinds, strict=True) if kind in VALUES]
    if any(
        kind == TEXT and "," in line for line, kind in list(zip(lines, kinds, strict=True))[first:]
    ):
        return False
    header = lines[first - 1] if first else comment
    if header:
        return len(split_line(header, ",")) == 1
    if kinds[first] == DATE:
        return not all(kind_of(line.rpartition(",")[0]) == DATE for line in values) or all(
            re.search(":[0-9]{2},[0-9]{3}$", line) for line in values
        )
    if kinds[first] != NUMBER or any("," not in line for line in values):
        return True
    if decimal is None:
        grouped = all(re.fullmatch(r"[0-9]{1,3}(,[0-9]{3})+(\.[0-9]+)?", line) for line in values)
        raise Ambiguous(
            f"The comma in {quoted(values[0])} could mark decimals or "
            f"{'group thousands' if grouped else 'separate two columns'}.",
            "decimal",
            {",": "a decimal comma", ".": "grouped thousands" if grouped else "two columns"},
        )
    return decimal == "," or all(re.search(r",[0-9]{3}(\.|$)", line) for line in values)
