"""The last resorts for a column of text: timestamps among other words, and pandas's parser."""

import re
import warnings

import pandas as pd
import pyarrow as pa

from rhawkes_core.notes import warning
from rhawkes_core.reading.cells.stamps import cut_at_stamp, stamp_pattern
from rhawkes_core.reading.messages import Ambiguous, quoted
from rhawkes_core.reading.times.dates import DATE_ORDERS

YEAR = r"\b(?:1[6-9]|2[01])[0-9]{2}"
# pandas fills in whatever is missing, so it is only shown text with a year and more.
WHOLE_DATE = rf"{YEAR}(?:-?Q[1-4]|\W+\w+\W+\w)|\w\W+\w+\W+{YEAR}\b"
WEEK_DATE = "[0-9]{4}-W[0-9]{2}-[1-7]"


def holds_dates(sample: pd.Series) -> bool:
    texts = sample[sample != ""].head(30)
    return stamp_pattern(texts.tolist(), 0.5) is not None or _parsed(texts).notna().mean() > 0.8


def rewritten(text: pd.Series, sample: pd.Series, order: str | None, notes: list[str]) -> pd.Series:
    """The column as dates that `parse_dates` knows, or as it is if it holds none."""
    sample = sample[sample != ""]
    pattern = stamp_pattern(sample.tolist(), 0.5, timed=True)
    if pattern is None and _parsed(sample.head(30)).notna().mean() > 0.8:
        return _by_pandas(text, order, notes)
    pattern = pattern or stamp_pattern(sample.tolist(), 0.5)
    if pattern is None:
        return text
    _, stamps, after = cut_at_stamp(pa.array(text), pattern)
    found = pd.Series(pd.array(stamps, dtype="str"), index=text.index)
    at = int((found != "").argmax())
    taken = f"{quoted(found.iloc[at])} was taken from {quoted(text.iloc[at])}, and so on"
    if re.match(r"\W{0,3}[0-9]", after[at].as_py()):
        notes.append(warning(f"{taken}. If the digits after it belong to the time, rewrite it."))
    else:
        notes.append(f"{taken}.")
    return found


def _parsed(text: pd.Series, day_first: bool = False) -> pd.Series:
    if text.str.fullmatch(WEEK_DATE).any():
        return pd.to_datetime(text, format="%G-W%V-%u", errors="coerce", utc=True)
    text = text.where(text.str.contains(WHOLE_DATE) & (text.str.len() <= 80))
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        return pd.to_datetime(text, format="mixed", dayfirst=day_first, errors="coerce", utc=True)


def _by_pandas(text: pd.Series, order: str | None, notes: list[str]) -> pd.Series:
    # With the year first, the month always comes next.
    may_swap = not text.str.match(YEAR).any()
    moments = _parsed(text, may_swap and order == "dmy")
    other = _parsed(text, day_first=True) if may_swap and order is None else moments
    if (differing := moments.notna() & (moments != other)).any():
        cause = f"Dates such as {quoted(text[differing].iloc[0])} can be read in two orders."
        raise Ambiguous(cause, "date_order", {each: DATE_ORDERS[each] for each in ("dmy", "mdy")})
    at = int(moments.notna().argmax())
    if not text.str.contains(r"(?:Z|UTC|GMT|[-+][0-9]{2}:?[0-9]{2})$").any():
        moments = moments.dt.tz_localize(None)
    check = f"Check that {quoted(text.iloc[at])} means {moments.iloc[at]}."
    notes.append(warning(f"the dates have an unusual form. {check}"))
    return moments.astype("str").fillna("")
