"""A forecast and its record in words and pictures, for every page that has one."""

import math

from rhawkes_core import InputError
from rhawkes_core.data.base import Data
from rhawkes_core.forecasting.forecast import Forecast
from rhawkes_core.forecasting.scores import BASELINES, Forecaster, Score, keep_score
from rhawkes_core.notes import without
from rhawkes_ui.figures.forecasts import past_forecasts
from rhawkes_ui.page.display import chart, say, show_caption, show_warning
from rhawkes_ui.page.work import on_demand
from rhawkes_ui.text import plain, plain_message

_NAMES = {"constant": "a constant rate", "last": "“the same as the last period”"}
_UNASKED = 5000
"""Up to this many events or bins, the score is kept without being asked for."""


def forecast_sentence(futures: Forecast, period: str, noun: str = "events") -> str:
    low, median, high = futures._quantiles([0.025, 0.5, 0.975])
    simulated = ":violet[**simulated futures**]"
    if math.isinf(median):
        return f"In {plain(period)}, most {simulated} explode, so no number can be given."
    band = f"95% of {len(futures.counts):,} {simulated} have {low:,.0f} to {high:,.0f}"
    if math.isinf(high):
        band = f"Some {simulated} explode, so there is no upper limit"
    return f"In {plain(period)}, expect about **{median:,.0f} {noun}**. {band}."


def show_notes(futures: Forecast) -> None:
    """The sentence already says if paths explode, and the app never shows their mean."""
    for note in without(futures.notes, "explosion")[:1]:
        show_warning(plain_message(note))


def score_sentence(score: Score) -> str:
    signs = {name: score.sign(name) for name in BASELINES}
    better, worse = ([_NAMES[x] for x in signs if signs[x] == sign] for sign in (1, -1))
    if worse:
        lead = f"**The model forecasts worse than {' and '.join(worse)}.**"
    elif len(better) == len(signs):
        lead = "**The model forecasts better than both simple rivals.**"
    elif better:
        other = next(_NAMES[name] for name in signs if not signs[name])
        lead = (
            f"**The model forecasts better than {better[0]}, but not clearly better than {other}.**"
        )
    else:
        lead = "**The model does not clearly forecast better than two simple rivals.**"
    count = len(score.table)
    return (
        f"{lead} Of {count} earlier periods, {score.held(95)} fell within its 95% band, and "
        f"{score.held(50)} within its 50% band."
    )


def show_score(data: Data, length: float, inputs: object, forecaster: Forecaster) -> None:
    button = "Score earlier forecasts" if data.size > _UNASKED else None
    try:
        score = on_demand(
            "score",
            (inputs, length),
            "Forecasting earlier periods",
            lambda progress: keep_score(data, length, forecaster, progress),
            button,
            primary=False,
        )
    except InputError as error:
        show_caption(plain_message(error))
        return
    if score is None:
        return
    say(score_sentence(score))
    chart(past_forecasts(score, None if data.shape == "sequences" else data.clock), "score")
    ratios = [f"{1 - score.skill(name):.2f} times that of {_NAMES[name]}" for name in BASELINES]
    show_caption(
        f"Each forecast used only the data before it. Its mean error is {' and '.join(ratios)}. "
        "The error is the continuous ranked probability score, which rewards a band that is both "
        "narrow and right."
    )
