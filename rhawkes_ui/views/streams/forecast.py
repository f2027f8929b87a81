"""What comes next in several streams, and how well the model has foretold such things."""

from functools import partial
from itertools import compress

import numpy as np
import pandas as pd
import streamlit as st

from rhawkes_core import Counts, Events, Sequences
from rhawkes_core.data.base import Data
from rhawkes_core.effects.cross_effects import with_shared_effects
from rhawkes_core.fitting.result import Fit
from rhawkes_core.forecasting.forecast import (
    Forecast,
    median_wait,
    next_event_curves,
    next_type_chances,
    simulate_futures,
)
from rhawkes_core.forecasting.scores import NextEvents, score_next_events
from rhawkes_core.reading.messages import listed
from rhawkes_ui.controls.horizon import coming_period, horizon
from rhawkes_ui.controls.settings import Settings
from rhawkes_ui.figures.analysis import next_event_law
from rhawkes_ui.figures.forecasts import fan_chart, running_total
from rhawkes_ui.figures.network import next_types
from rhawkes_ui.page.display import chart, say, show_caption, show_table
from rhawkes_ui.page.forecasts import show_notes
from rhawkes_ui.page.work import on_demand, remembered
from rhawkes_ui.text import number, plain
from rhawkes_ui.views.fit.forecast import held_out, say_forecast, without_the_end

Names = tuple[str, ...]
SETTINGS = "forecast of streams"


def show(full: Fit, names: Names, hold_out: bool, cumulative: bool, share: bool) -> None:
    """share: whether the streams are too many for each pair to have its own ratio here."""
    if share:
        pooled = on_demand("shared effects", full, "Fitting", partial(with_shared_effects, full))
        if pooled is None:
            return
        full, (between, own) = pooled, pooled.model.branching_matrix[[1, 0], 0]
        show_caption(
            f"So many streams forecast better with two shared ratios: {number(own, 2)} within a "
            f"stream, and {number(between, 2)} from each other stream."
        )
    whole, is_new = full.events, isinstance(full.events, Sequences)
    length = whole.end if is_new else horizon(Settings(SETTINGS, public=False), whole)
    events, rest = held_out(whole, length) if hold_out else (whole, None)
    if (fit := without_the_end(full, whole, events) if hold_out else full) is None:
        return
    until = length if is_new else events.end + length
    futures = on_demand(
        "stream futures",
        (fit, until),
        "Simulating futures",
        lambda progress: simulate_futures(fit.model, events, until, 400, 0, fit, progress, 1000),
    )
    if futures and isinstance(events, Counts) and events.missing is not None:
        known = events.seen[-1]  # A total, and its past, would need every stream.
        say(f"The events to expect in {plain(coming_period(events, length)[0])}:")
        show_table(_by_stream(futures, rest, names)[known])
        if not known.all():
            ended = plain(listed(list(compress(names, ~known))))
            show_caption(f"There is no forecast for {ended}, since the latest counts are missing.")
    elif futures:
        say_forecast(futures, events, length, rest, "events")
        outcome, clock = whole if hold_out else None, coming_period(events, length)[1]
        draw = running_total if cumulative else partial(fan_chart, past=events)
        chart(draw(futures, whole=outcome, clock=clock), "fan")
        show_table(_by_stream(futures, rest, names))
        show_notes(futures)
    if isinstance(events, Counts):
        return
    if isinstance(events, Events):
        _next_event(fit, events, names)
    if score := on_demand("stream score", full, "Keeping score", lambda _: score_next_events(full)):
        say(_score_sentence(score))


def _by_stream(futures: Forecast, rest: Data | None, names: Names) -> pd.DataFrame:
    counts = np.quantile(futures.counts_by_type, [0.5, 0.025, 0.975], axis=0, method="nearest")
    table = pd.DataFrame(
        counts.T, list(map(plain, names)), ["Median", "2.5% quantile", "97.5% quantile"]
    )
    if isinstance(rest, Events):
        came = np.asarray(rest.types)[rest.times > rest.start]
        table["What happened"] = np.bincount(came, minlength=len(names))
    table = table.map("{:,}".format)
    if not counts[0].all():
        table["Chance of any"] = [f"{x:.0%}" for x in (futures.counts_by_type > 0).mean(axis=0)]
    return table


def _score_sentence(score: NextEvents) -> str:
    """A gain of 3 in log-likelihood is the least that counts."""
    gains = {"time": score.time_gain, "stream": score.type_gain}
    better = [name for name, gain in gains.items() if gain * score.events > 3]
    lead = "The model foretells the next event no better than constant rates do"
    if better:
        what = " and ".join(better)
        lead = f"The model foretells the next event's {what} better than constant rates do"
    return (
        f"**{lead}.** After a fit to the other events, it named the stream of {score.named:.0%} "
        f"of {score.events:,} held-out ones, against {score.commonest:.0%} for always naming the "
        f"commonest. Its log-likelihood per event gains {score.time_gain:.2f} on the times, and "
        f"{score.type_gain:.2f} on the streams."
    )


def _next_event(fit: Fit, events: Events, names: Names) -> None:
    curves, chances = remembered(
        "next of the streams",
        fit,
        lambda: (next_event_curves(fit.model, events), next_type_chances(fit.model, events)),
    )
    median = median_wait(*curves)
    say(
        f"**The next event** has an even chance of coming within "
        f"{plain(events.clock.duration(median))} after the fitted data end. "
        f"Its likeliest stream is **{plain(names[chances.argmax()])}**, at {chances.max():.0%}."
    )
    left, right = st.columns(2)
    with left:
        chart(next_event_law({"": curves}, events.clock), "next event")
    with right:
        chart(next_types(chances, names), "next type")
