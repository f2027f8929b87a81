"""Conditions on rows, such as ("mag", ">=", 3)."""

import operator
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from rhawkes_core.errors import InputError, finite_number, one_of
from rhawkes_core.numerics.arrays import Bools, Floats
from rhawkes_core.reading.cells.kinds import CLOCK, DATE, NUMBER
from rhawkes_core.reading.messages import counted, listed, quoted
from rhawkes_core.reading.table.table import Column, Table
from rhawkes_core.reading.times.reading import read_times

Condition = tuple[Column, str, Any]
COMPARISONS = {
    "==": operator.eq,
    "!=": operator.ne,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
}
OPERATORS = (*COMPARISONS, "in", "not in")


def passing(
    table: Table, where: Sequence[Condition], rows: Bools, date_order: str | None, notes: list[str]
) -> Bools:
    """Those of `rows` that meet every condition. A missing value meets none."""
    for column, sign, value in _conditions(where):
        name = table.name(column)
        one_of(sign, OPERATORS, "A filter's comparison")
        several = pd.api.types.is_list_like(value)
        if several == (sign in COMPARISONS):
            raise InputError(
                'Give a list of values with "in" or "not in", and one value otherwise.'
            )
        values = list(value) if several else [value]
        cells, present, targets = _comparable(table, name, sign, values, date_order)
        if several:
            meets = pd.Series(cells).isin(targets).to_numpy() == (sign == "in")
        else:
            meets = np.asarray(COMPARISONS[sign](cells, targets[0]))
        shown = listed(values) if several or isinstance(value, str) else value
        wording, kept = f"{quoted(name)} {sign} {shown}", rows & present & meets
        if not kept.any():
            raise InputError(f"No event is left after the filter {wording}. Loosen or remove it.")
        blank = int((rows & ~present).sum())
        notes.append(
            f"The filter {wording} kept {kept.sum():,} of {counted(int(rows.sum()), 'row')}"
            + (f"; {blank:,} had no value to compare." if blank else ".")
        )
        rows = kept
    return rows


def threshold_for(values: Floats, most: int) -> float | None:
    """The lowest tenth that at most so many of the values reach, unless it leaves far fewer."""
    least = float(np.floor(10 * np.sort(values)[-most - 1] + 1e-6) + 1) / 10
    return least if (values >= least).sum() > most / 4 else None


def _conditions(where: Any) -> list[Condition]:
    def is_condition(item: Any) -> bool:
        return isinstance(item, tuple | list) and len(item) == 3 and isinstance(item[1], str)

    if is_condition(where):
        return [where]
    if where is None or (isinstance(where, tuple | list) and all(map(is_condition, where))):
        return list(where or ())
    raise InputError('A filter is a list of conditions such as [("mag", ">=", 3)].')


def _comparable(
    table: Table, name: str, sign: str, values: list[Any], date_order: str | None
) -> tuple[Any, Bools, list[Any]]:
    """The column, where it has a value, and the given values in the same terms."""
    subject = f"The value to compare with {quoted(name)}"
    if table.kinds[name] in (DATE, CLOCK):
        timeline = read_times(table, [name], None, date_order, [])
        return timeline.ticks, timeline.valid, [timeline.to_tick(v, subject) for v in values]
    ordering = sign[0] in "<>"
    if ordering and table.kinds[name] != NUMBER and isinstance(values[0], str):
        raise InputError(
            f'Column {quoted(name)} holds text. Compare it with "==" (is) or "!=" (is not).'
        )
    if table.kinds[name] == NUMBER or ordering:
        targets = [_number(value, table.decimal_mark(name)) for value in values]
        if ordering or not any(isinstance(target, str) for target in targets):
            numbers = table.numbers(name)
            return numbers, ~np.isnan(numbers), [finite_number(t, subject) for t in targets]
    text = table.text(name)
    labels = [str(value).strip() for value in values]
    if any(isinstance(value, bool) for value in values):
        text, labels = text.str.lower(), [label.lower() for label in labels]
    return text, (text != "").to_numpy(), labels


def _number(value: Any, mark: str) -> Any:
    if not isinstance(value, str | bool):
        return value
    try:
        return float(value.replace(mark, ".") if isinstance(value, str) else value)
    except ValueError:
        return value
