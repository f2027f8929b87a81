"""Which columns hold counts, kinds, prices or magnitudes."""

import numpy as np

from rhawkes_core.reading.cells.kinds import DATE, TEXT, is_named, word_set, words_of
from rhawkes_core.reading.cells.numerals import CURRENCIES
from rhawkes_core.reading.not_events import codes
from rhawkes_core.reading.table.table import Table

COUNT_WORDS = word_set(
    "count counts cases case n num events incidence frequency freq deaths infections admissions "
    "calls incidents arrivals anzahl fälle casos cas nombre"
)
_LEVELS = word_set("avg average mean rate price volume id code year size mag depth")
_KIND_WORDS = word_set("type kind side category class stream channel level direction team sender")
_SERIES_WORDS = word_set("ticker symbol isin instrument asset stock pair")
_IMPORTED = word_set("imported imports travel overseas importiert importados")
_LOCAL = word_set("local domestic community autochthonous lokal locales")
_MAGNITUDE_WORDS = {"mag", "magnitude", "magnitud", "magnitudo", "mw", "ml", "md", "mb", "mj"}


def count_columns(table: Table, time: tuple[str, ...] = ()) -> list[str]:
    """The columns that could hold counts, likeliest first."""

    def plausible(name: str) -> bool:
        values = table.sampled_numbers(name)
        blank = not values.any() and not np.nan_to_num(table.numbers(name)).any()
        if blank or not len(values) or (len(values) > 2 and (np.diff(values) == 1).all()):
            return False
        whole = (values == np.rint(values)).all() and (values >= 0).mean() > 0.9
        return is_count_name(name) or (whole and not is_named(name, _LEVELS))

    found = [name for name in table.numeric_columns() if name not in time and plausible(name)]
    return sorted(found, key=lambda name: not is_count_name(name))


def imported_column(table: Table) -> str | None:
    """A column of imported cases, if it stands beside one of local cases and not beside a total."""
    names = [name for name in table.numeric_columns() if is_named(name, _IMPORTED | _LOCAL)]
    imported = [name for name in names if is_named(name, _IMPORTED)]
    others = [name for name in table.numeric_columns() if name not in names and is_count_name(name)]
    return imported[0] if len(imported) == 1 and len(names) == 2 and not others else None


def is_count_name(name: str) -> bool:
    serial = words_of(name) in (["case"], ["case", "number"], ["case", "no"])
    return is_named(name, COUNT_WORDS) and not is_named(name, _LEVELS) and not serial


def kind_columns(table: Table, most: int) -> list[str]:
    """The columns that could give each event's stream. Those whose names say so come first."""
    return sorted(table.label_columns(most), key=lambda name: not is_kind_name(name))


def is_kind_name(name: str) -> bool:
    return is_named(name, _KIND_WORDS) and not is_named(name, _LEVELS)


def series_column(table: Table) -> str | None:
    """In a table of prices, a column that tells several series apart, such as their tickers."""
    names = [name for name in table.columns if table.kinds[name] == TEXT]
    several = [name for name in names if len(set(table.cells[name]) - {""}) > 1]
    if named := [name for name in several if is_named(name, _SERIES_WORDS)]:
        return named[0]
    dates = [table.text(name) for name in table.columns if table.kinds[name] == DATE][:1]
    for name in several if dates and dates[0].duplicated().mean() > 0.2 else ():
        labels = table.text(name)
        if labels.nunique() < len(table) / 20 and not (dates[0] + labels).duplicated().any():
            return name
    return None


def price_columns(table: Table) -> list[str]:
    """Those that are named as prices are, likeliest first."""
    names = table.numeric_columns()
    words = "adj close", "close", "price", "last", "schluss", "kurs", "settle"
    named = [name for word in words for name in names if word in name.lower()]
    signed = [name for name in names if set(CURRENCIES) & set(table.cells[name][0])]
    return named or signed


def magnitude_column(table: Table, filled: float = 0.98) -> str | None:
    """The column of earthquake magnitudes, if at least this share of the rows has one."""
    for name in table.numeric_columns():
        words, values = set(words_of(name)), table.sampled_numbers(name)
        named = words <= _MAGNITUDE_WORDS | {"preferred", "value"} and words & _MAGNITUDE_WORDS
        values = values[~codes(values, lenient=True)] if named else values
        if (
            named
            and len(values)
            and len(values) >= filled * len(table.samples[name])
            and 0 < np.ptp(values) < 13
        ):
            return name
    return None
