"""Warns when a column beside the chosen time looks like more of it."""

from itertools import pairwise

from rhawkes_core.notes import warning
from rhawkes_core.reading.cells.date_layouts import MONTHS, ZONE_REGIONS, ZONE_WORDS
from rhawkes_core.reading.cells.kinds import CLOCK, DATE, EMPTY, NUMBER, TEXT, time_likeness
from rhawkes_core.reading.messages import listed, quoted
from rhawkes_core.reading.table.table import Table
from rhawkes_core.reading.times import split_dates
from rhawkes_core.reading.times.rewriting import holds_dates
from rhawkes_core.reading.times.split_dates import HOURS, MINUTES, SECONDS, mostly, parts_of, within

HALF_OF_DAY = r"(?i:[ap]\.?m\.?)"
ZONE = rf"(?i:{'|'.join(ZONE_WORDS)}|(?:{ZONE_REGIONS})/.+)|[-+][01][0-9]:?(?:00|30|45)"
PART_OF_DATE = (
    rf"\W*(?:(?i:{'|'.join(MONTHS)}|mon|tue|wed|thu|fri|sat|sun)\W*|(?i:[a-z]+day)"
    r"|[0-9]{1,2}[-/][0-9]{1,2}|[0-9]{1,2}\.[0-9]{1,2}\.|[A-Z][01][0-9][0-3][0-9])"
)
CLOCK_IN_TEXT = r"\W*[0-9]{1,2}[:h][0-9]{2}.*"
BARE_CLOCK = "([01][0-9]|2[0-3])[0-5][0-9]([0-5][0-9])?"


def check_beside(table: Table, names: list[str], dated: bool, notes: list[str]) -> None:
    if table.bare:
        return
    if found := _leftover(table, names, dated):
        name, part = found
        example = next(cell for cell in table.samples[name] if cell)
        notes.append(
            warning(
                f"column {quoted(name)} ({quoted(example)}) looks like {part}, but only "
                f"{listed(names)} was read. If it belongs to the time, choose it as a time column "
                "too.",
                kind="time columns",
            )
        )
    seconds = names[5:6]
    if seconds and not parts_of(seconds) and not split_dates.fills_a_minute(table, seconds[0]):
        notes.append(
            warning(
                f"column {quoted(seconds[0])} was read as seconds, but its values are all "
                "small. If it is something else, choose the time columns without it."
            )
        )


def _leftover(table: Table, names: list[str], dated: bool) -> tuple[str, str] | None:
    """A column that was not chosen, and what it seems to be."""
    others = [name for name in table.columns if name not in names and table.kinds[name] != EMPTY]
    others = [name for name in others if any(table.cells[name])]
    places = [table.columns.index(name) for name in names]
    following = [name for name in table.columns[max(places) + 1 :][:4] if name in others]
    preceding = [name for name in table.columns[: min(places)][-3:] if name in others]
    parts = parts_of(others)
    kinds = {table.kinds[name] for name in names}

    if not dated and CLOCK not in kinds and len(names) == 1:
        return _beside_numbers(table, names, others)
    if not dated:
        for name in others:
            near = name in preceding or name in following[:1]
            if table.kinds[name] == DATE or name == parts.get("day"):
                return name, "the date"
            if near and mostly(table.samples[name], PART_OF_DATE):
                return name, "part of the date"
    elif not _is_timed(table, names):
        for name in [*following[:1], *preceding[-1:]]:
            if mostly(table.samples[name], CLOCK_IN_TEXT) and table.kinds[name] != DATE:
                return name, "the time of day"
            if time_likeness(name) == 20 and table.kinds[name] == NUMBER:
                return name, "the time of day"
        for name in following:
            bare = name == following[0] and mostly(table.samples[name], BARE_CLOCK)
            if split_dates.is_unnamed(name) and (bare or table.kinds[name] == CLOCK):
                return name, "the time of day"
        for part in ("hour", "minute", "second"):
            if part in parts and table.kinds[parts[part]] == NUMBER:
                return parts[part], f"the {part}"
        for pair in map(list, pairwise(following)):
            anonymous = len(names) >= 3 or all(map(split_dates.is_unnamed, pair))
            if anonymous and within(table, pair, [HOURS, MINUTES]):
                return pair[0], "the hour"
        return None
    return _after_clock(table, names, following[:1], parts)


def _is_timed(table: Table, names: list[str]) -> bool:
    if split_dates.is_date(table, names[0]) or len(names) == 1:
        return len(names) > 1 or split_dates.has_clock(table, names[0])
    return len(names) > 3 or table.kinds[names[0]] == CLOCK


def _beside_numbers(table: Table, names: list[str], others: list[str]) -> tuple[str, str] | None:
    for name in split_dates.after(table, names[-1]):
        if name not in others:
            continue
        if split_dates.fraction_digits(name) and not split_dates.fraction_digits(names[-1]):
            if not (table.sampled_numbers(names[-1]) % 1).any():
                return name, "a fraction of a second"
        elif table.kinds[name] == CLOCK and time_likeness(name):
            return name, "the time of day"
    if parts_of(names) and (parts := parts_of(others)):
        part, name = next(iter(parts.items()))
        return name, f"the {part}"
    if not time_likeness(names[0]):
        for name in others[:20]:
            if table.kinds[name] == TEXT and holds_dates(table.samples[name]):
                return name, "a timestamp"
    return None


def _after_clock(
    table: Table, names: list[str], following: list[str], parts: dict[str, str]
) -> tuple[str, str] | None:
    written = table.samples[names[-1]]
    for name in following:
        sample = table.samples[name]
        if mostly(sample, HALF_OF_DAY):
            return name, "AM or PM"
        zoned = written.str.contains(r"(?:[A-Z]|[-+][0-9]{2}:?[0-9]{2})$").any()
        if mostly(sample, ZONE) and sample.nunique() > 1 and not zoned:
            return name, "the time zone"
        if written.str.contains(r"[0-9][.,][0-9]+\D*$").any():
            return None
        # Amounts have no leading zeros.
        padded = mostly(sample, "(?:[0-9]{3}){1,3}") and sample.str.startswith("0").any()
        if (
            padded
            or split_dates.fraction_digits(name)
            or mostly(sample, "[:.][0-9]+[^0-9].*|:[0-9]+")
        ):
            return name, "a fraction of a second"
        finest = written.str.contains(":[0-9]+:").any()
        if not finest and name in (parts.get("minute"), parts.get("second")):
            return name, "more of the clock time"
        if len(names) == 5 and not finest and within(table, [name], [SECONDS]):
            return (name, "the second") if split_dates.fills_a_minute(table, name) else None
        if (
            len(names) == 4
            and table.kinds[names[-1]] == NUMBER
            and within(table, [name], [MINUTES])
        ):
            return (name, "the minute") if mostly(written, "[0-9]{1,2}") else None
    return None
