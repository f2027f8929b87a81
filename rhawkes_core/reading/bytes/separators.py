"""Which character separates the columns, judged on a sample of lines."""

import csv
import re
from statistics import median_low

import clevercsv

from rhawkes_core.reading.cells.kinds import DATE, NUMBER, TEXT, VALUES, kind_of
from rhawkes_core.reading.messages import Ambiguous, quoted

SPACES = " "
ONE_COLUMN = "\x1f"
"""A separator that text does not contain."""


def split_line(line: str, separator: str) -> list[str]:
    line = line[: csv.field_size_limit() - 1]
    if separator == SPACES:
        line = line.replace("\t", " ").strip()
    cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True), [])
    return [cell.strip() for cell in cells]


def find_separator(lines: list[str], comment: str, decimal: str | None) -> str:
    """The sniffer's, unless each line is one value. Spaces are the last resort."""
    # Titles may hold digits too, and stand at the top.
    data = [line for line in lines if re.search("[0-9]", line)] or lines
    data = data[len(data) // 3 :]
    sample = [line[:2000] for line in (*lines[:1], *data[:50])]
    dialect = clevercsv.Sniffer().sniff("\n".join(sample), list("\t;|,"))
    found = (dialect and dialect.delimiter) or ""
    found = found if 2 * sum(found in line for line in data) >= len(data) else ""

    def values(separator: str) -> int:
        rows = (split_line(line, separator) for line in data)
        return median_low(sum(kind_of(cell) in VALUES for cell in row) for row in rows)

    # "12 345" is two numbers under a header of two bare words.
    paired = re.fullmatch(r"[^\W\d]+ [^\W\d]+(\n[0-9]+ [0-9]+)+", "\n".join(sample))
    if found in ("", ",") and values(ONE_COLUMN) and not paired:
        return ONE_COLUMN if not found or _one_column(lines, comment, decimal) else ","
    if found and (found in lines[0] or values(found) >= values(SPACES)):
        return found
    return SPACES if values(SPACES) else ONE_COLUMN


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
