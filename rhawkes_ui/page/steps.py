"""What the view, the report and the command say about a ratio that was fitted in steps."""

from typing import NamedTuple

import pandas as pd

from rhawkes_core.analysis.known_delay import KnownDelay
from rhawkes_core.data.base import Data
from rhawkes_core.effects.over_time import OverTime
from rhawkes_core.reading import Reading
from rhawkes_core.reading.cells.kinds import is_named, word_set
from rhawkes_ui.text import period

_OF_CASES = word_set("case cases confirmed incidence infections local fälle casos cas onset")


class Words(NamedTuple):
    ratio: str
    delay: str
    events: str


CASES = Words("Reproduction number", "Serial interval", "Cases")
EVENTS = Words("Branching ratio η", "Delay", "Events")


def words_in(reading: Reading) -> Words:
    """A heading chooses the words, and never a number."""
    column = reading.chosen.get("counts") or " ".join(reading.time_columns)
    return CASES if reading.events.bin_width and is_named(column, _OF_CASES) else EVENTS


def with_interval(row: pd.Series) -> str:
    return f"{row['estimate']:.2f} ({row['lower_95']:.2f} to {row['upper_95']:.2f})"


def latest(found: OverTime, data: Data, words: Words) -> tuple[str, str]:
    """A sentence on the last step, and what that means."""
    last, name = found.table.iloc[-1], words.ratio.lower()
    span = data.clock.duration(last["end"] - last["start"]).removeprefix("1 ")
    if last["end"] < data.end:
        ends = data.clock.to_file([last["start"], last["end"] - data.bin_width])
        span += f" with full reports, {period(*ends)}"
    if not last["known"]:
        return f"The last {span} had too few {words.events.lower()} to give the {name}.", ""
    meaning = "That range includes 1, so it is not clear whether they are growing."
    if last["lower_95"] > 1:
        meaning = "That is above 1, so they are growing."
    elif last["upper_95"] < 1:
        meaning = "That is below 1, so they die out unless more come from outside."
    if found.is_partial:
        reach = found.fit.events.clock.duration(found.fit.events.end)
        meaning = f"That counts the events that each one triggers within {reach}."
    meaning = meaning.replace("they", f"the {words.events.lower()}", 1)
    return f"In the last {span}, the {name} was {with_interval(last)}.", meaning


def allowances(found: OverTime, known: KnownDelay | None) -> str:
    scatter, data = found.scatter, found.fit.events
    parts = [] if known else ["The delay is that of the chosen model."]
    if (factor := scatter.factor(data.bin_width / data.mean_gap)) > 1.5:
        parts.append(
            f"The band allows for counts that vary {factor:,.0f} times as much as the model says."
        )
    if found.has_weekdays:
        parts.append("A pattern over the week in reporting is allowed for.")
    if not found.table["known"].all():
        parts.append(
            "A step is left blank if it has too few events, or if their parents came before the "
            "record began."
        )
    return " ".join(parts)
