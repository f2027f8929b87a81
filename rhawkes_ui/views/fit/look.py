"""A first look, which needs no model."""

from rhawkes_core import Events, InputError
from rhawkes_core.diagnostics.first_look import POISSON_B_INDEX, b_index
from rhawkes_ui.controls.chosen import Chosen
from rhawkes_ui.controls.settings import Settings
from rhawkes_ui.figures.first_look import daily_pattern, gaps_and_dispersion
from rhawkes_ui.figures.shapes import along_time
from rhawkes_ui.live.stage import touchable
from rhawkes_ui.page.display import chart, say
from rhawkes_ui.page.excerpt import is_hidden
from rhawkes_ui.text import number
from rhawkes_ui.views.fit.zoom import zoom

_SENTENCES = {
    "sequences": "Each row is one sequence. The mean rate above them shows what they all share.",
    "counts": "Contagion makes runs of high counts, but so does a rate that changes.",
}


def spans_a_busy_day(events: Events) -> bool:
    """At least an event an hour, through nearly all the hours of a day."""
    day = events.clock.day
    return day is not None and events.mean_gap < day / 24 and events.end - events.start > 0.9 * day


def show(settings: Settings, data: Chosen) -> None:
    events = data.events
    span, gesture = zoom(events)
    if not isinstance(events, Events):
        say(_SENTENCES[events.shape])
        touchable(along_time(None, events, span, 460), "rate", gesture)
        return
    if spans_a_busy_day(events):
        with settings.sidebar():
            daily = settings.toggle("daily", "Show the daily pattern")
        if daily:
            say("The mean wait is the time watched in each hour of the day, over its events.")
            chart(daily_pattern(events), "daily")
            return
    index = b_index(events)
    if index is None:
        raise InputError("There are not enough events to look at gaps: it takes five.")
    say(
        f"The B-index is **{number(index)}**, against {POISSON_B_INDEX:.1f} for a "
        ":green[**Poisson process**]. A higher index means burstier events, and so does a "
        "dispersion above the green band."
    )
    touchable(along_time(None, events, span, 380 if is_hidden("gaps") else 225), "rate", gesture)
    chart(gaps_and_dispersion(events), "gaps")
