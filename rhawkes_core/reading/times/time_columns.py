"""Which columns hold the time."""

import numpy as np

from rhawkes_core.errors import InputError
from rhawkes_core.reading.cells import kinds
from rhawkes_core.reading.cells.kinds import CLOCK, DATE, NUMBER, TEXT, is_named, time_likeness
from rhawkes_core.reading.messages import Ambiguous, listed, quoted, which
from rhawkes_core.reading.table.table import Table
from rhawkes_core.reading.times import split_dates
from rhawkes_core.reading.times.epochs import are_numbered_dates, epoch_decimals
from rhawkes_core.reading.times.leftovers import HALF_OF_DAY
from rhawkes_core.reading.times.order import in_order
from rhawkes_core.reading.times.periods import week_columns
from rhawkes_core.reading.times.rewriting import holds_dates
from rhawkes_core.reading.times.rivals import by_content, end_of_spells
from rhawkes_core.reading.times.split_dates import has_clock, is_date, with_clock

CONFIDENT = 10
"""Below this score, only the order of its values speaks for a column."""


def find_time_columns(
    table: Table, gaps: bool, date_order: str | None, notes: list[str]
) -> list[str]:
    if table.bare:
        return list(table.columns)
    if not gaps and (ends := end_of_spells(table)):
        return ends
    scores = {name: _score(table, name, gaps) for name in table.columns}
    ranked = sorted((name for name in scores if scores[name] > 0), key=lambda name: -scores[name])
    rivals = [name for name in ranked if scores[name] >= CONFIDENT]
    split = [] if gaps else split_dates.find_split_date(table, rivals)
    if not (gaps or split or DATE in table.kinds.values()):
        split = week_columns(table)
    chosen = _likeliest(table, gaps, scores, ranked, split)
    if not gaps:
        others = [_with_its_clock(table, [name]) for name in rivals[:8] if name not in chosen]
        others += [with_clock(table, split)] if split and split[0] not in chosen else []
        chosen = by_content(table, [chosen, *others], scores, date_order, notes)
    if others_left := [name for name in rivals if name not in chosen]:
        notes.append(f"Other columns that could hold times: {listed(others_left)}.")
    for name in split_dates.after(table, chosen[-1]):
        halves = split_dates.mostly(table.samples[name], HALF_OF_DAY)
        if halves and table.samples[chosen[-1]].str.fullmatch(".*:[0-9.]+").any():
            return [*chosen, name]
    return chosen


def _with_its_clock(table: Table, chosen: list[str]) -> list[str]:
    if is_date(table, chosen[0]) and not has_clock(table, chosen[0]):
        return with_clock(table, chosen)
    return chosen


def _likeliest(
    table: Table, gaps: bool, scores: dict[str, int], ranked: list[str], split: list[str]
) -> list[str]:
    """By the columns' names and kinds."""
    rivals = [name for name in ranked if scores[name] >= CONFIDENT]
    if split:
        parts = with_clock(table, split)
        # A full timestamp is better than a split date only if it adds the time of day.
        if parts != split or not (ranked and scores[ranked[0]] >= 60):
            return parts
    named = split_dates.parts_of(list(table.columns))
    clock = [named[part] for part in ("hour", "minute", "second") if part in named]
    if not gaps and {"hour", "minute"} <= set(named) and set(rivals) <= set(clock):
        ranges = [split_dates.HOURS, split_dates.MINUTES, split_dates.SECONDS]
        if split_dates.within(table, clock, ranges[: len(clock)]):
            return clock
    if not gaps and not rivals:
        # Text is the last resort, but its name or its dates say more than unsorted numbers do.
        in_sequence = bool(ranked) and scores[ranked[0]] >= 3
        texts = [name for name in table.columns if table.kinds[name] == TEXT]
        for name in sorted(texts, key=time_likeness, reverse=True)[:20]:
            if (time_likeness(name) or not in_sequence) and holds_dates(table.samples[name]):
                return [name]
    if not ranked:
        raise InputError(
            f"No time column was found among {listed(table.columns)}. "
            "Choose the time column, or add one with numbers or dates."
        )
    best = ranked[0]
    steps = np.diff(table.first_numbers(best))  # Times mostly rise, even if they start again.
    rises = (steps > 0).sum() > 2 * (steps < 0).sum()
    if not gaps and len(table.columns) > 1 and scores[best] == 1 and not rises:
        cause = (
            "No column holds dates, has the name of a time or runs in order, so this file may "
            "have no times. Add a column for them, unless one of these holds them."
        )
        raise which(cause, "time", ranked)
    doubtful = [name for name in ranked if scores[name] == scores[best] < CONFIDENT]
    if len(doubtful) > 1:
        raise which("Several columns could hold the times.", "time", doubtful)
    named_gaps = is_named(best, kinds.GAP_WORDS) and table.kinds[best] == NUMBER
    if named_gaps and not gaps and not in_order(table.sampled_numbers(best)):
        cause = f"Column {quoted(best)} seems to hold the gaps between events."
        remedy = "If it holds times, select it as the time column."
        raise Ambiguous(f"{cause} {remedy}", "gaps", {True: "gaps between events"})
    chosen = [best]
    if table.kinds[best] == CLOCK and not gaps:
        chosen = [name for name in ranked if table.kinds[name] == DATE][:1] or chosen
    return _with_its_clock(table, chosen)


def _score(table: Table, name: str, gaps: bool) -> int:
    kind, likeness = table.kinds[name], time_likeness(name)
    if kind not in kinds.VALUES or (gaps and kind == DATE):
        return 0
    if gaps and is_named(name, kinds.GAP_WORDS):
        return 100
    values, steps = table.sampled_numbers(name), np.abs(np.diff(table.first_numbers(name)))
    counts_rows = len(table.columns) > 1 and (steps == 1).sum() > 0.8 * len(steps)
    unrelated = is_named(name, kinds.OTHER_WORDS) and likeness < 15
    unrelated &= len(table.columns) > 1 or not in_order(values)
    if not gaps and is_date(table, name) and not (unrelated and kind == NUMBER):
        timed = has_clock(table, name) and not are_numbered_dates(table.samples[name], name)
        score = 50 if timed else 35
    elif kind == CLOCK:
        score = 25
    elif unrelated or (not likeness and counts_rows):
        return 0
    elif not gaps and epoch_decimals(values, name) is not None:
        score = 45 if likeness or in_order(values) else 8
    elif likeness:
        score = 2 * in_order(values)
    else:
        return 3 if in_order(values) else 2 if is_named(name, kinds.GAP_WORDS) else 1
    score += likeness - 45 * is_named(name, kinds.LATER_WORDS)
    # The day of an export is the same in every row.
    constant = len(table) > 2 and len(set(table.cells[name])) == 1
    return max(score - 30 * constant, 4)
