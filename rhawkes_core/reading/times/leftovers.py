"""Warns when a column beside the chosen time looks like more of it."""

from rhawkes_core.notes import warning
from rhawkes_core.reading.cells.date_layouts import MONTHS, ZONE_REGIONS, ZONE_WORDS
from rhawkes_core.reading.cells.kinds import CLOCK, DATE, NUMBER, TEXT, time_likeness
from rhawkes_core.reading.messages import listed, quoted
from rhawkes_core.reading.table.table import Table
from rhawkes_core.reading.times import split_dates
from rhawkes_core.reading.times.rewriting import holds_dates
from rhawkes_core.reading.times.split_dates import HOURS, MINUTES, is_unnamed, mostly, within

HALF_OF_DAY = r"(?i:[ap]\.?m\.?)"
_ZONE = rf"(?i:{'|'.join(ZONE_WORDS)}|(?:{ZONE_REGIONS})/.+)|[-+][01][0-9]:?(?:00|30|45)"
_PART_OF_DATE = (
    rf"\W*(?:(?i:{'|'.join(MONTHS)}|mon|tue|wed|thu|fri|sat|sun)\W*|(?i:[a-z]+day)"
    r"|[0-9]{1,2}[-/][0-9]{1,2}|[0-9]{1,2}\.[0-9]{1,2}\.|[A-Z][01][0-9][0-3][0-9])"
)
_CLOCK = r"\W*[0-9]{1,2}[:h][0-9]{2}.*"


def leftovers(table: Table, names: list[str], dated: bool) -> list[str]:
    last = max(names, key=table.columns.index)
    first = table.columns.index(min(names, key=table.columns.index))
    near = [*split_dates.after(table, last, 4), *table.columns[:first][-3:]]
    for name in (name for name in near if any(table.cells[name])):
        if _continues(table, names, name, dated, [name] == split_dates.after(table, last)):
            example = quoted(next(filter(None, table.cells[name])))
            cause = (
                f"column {quoted(name)} ({example}) looks like more of the time, but only "
                f"{listed(names)} was read. If it belongs to the time, choose it too."
            )
            return [warning(cause, kind="time columns")]
    return []


def _continues(table: Table, names: list[str], name: str, dated: bool, is_next: bool) -> bool:
    """Whether the column holds what the time lacks: a date, a clock, or the clock's next part."""
    sample, kind, written = table.samples[name], table.kinds[name], table.samples[names[-1]]
    part = next(iter(split_dates.parts_of([name])), "")
    fraction = is_next and bool(split_dates.fraction_digits(name))
    if not dated and any(table.kinds[each] == CLOCK for each in names):
        return kind == DATE or part == "day" or mostly(sample, _PART_OF_DATE)
    if not dated or (fraction and len(names) == 1 and table.kinds[names[0]] == NUMBER):
        whole = not (table.sampled_numbers(names[-1]) % 1).any()
        stamped = kind == TEXT and not time_likeness(names[0]) and holds_dates(sample)
        return stamped or (fraction and whole) or bool(part and split_dates.parts_of(names))
    one_date = split_dates.is_date(table, names[0]) or len(names) == 1
    if len(names) <= (1 if one_date else 3) and not split_dates.has_clock(table, names[0]):
        if kind != NUMBER:
            return kind != DATE and (is_next or is_unnamed(name)) and mostly(sample, _CLOCK)
        bare = is_next and mostly(sample, "([01][0-9]|2[0-3])([0-5][0-9]){1,2}")
        hour = within(table, [name, *split_dates.after(table, name)], [HOURS, MINUTES])
        small = table.sampled_numbers(name).max(initial=0) < 240_000
        named = part in ("hour", "minute", "second") or (small and time_likeness(name) == 20)
        return named or (is_unnamed(name) and (bare or hour))
    if not is_next or written.str.contains(r"[0-9][.,][0-9]+\D*$").any():
        return False
    if kind != NUMBER:
        return sample.nunique() > 1 and mostly(sample, f"{HALF_OF_DAY}|{_ZONE}|:[0-9]+.*")
    if len(names) > 5 or written.str.contains(":[0-9]+:").any():
        padded = sample.str.startswith("0").any()  # As amounts are not.
        return fraction or (padded and mostly(sample, "(?:[0-9]{3}){1,3}"))
    fits = len(names) > 3 and within(table, [name], [MINUTES])
    return part in ("minute", "second") or (fits and split_dates.fills_a_minute(table, name))
