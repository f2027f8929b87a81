"""What the visitor knows about the background, and the picture of what follows from it."""

from functools import partial

from rhawkes_core.progress import Progress, each
from rhawkes_core.verdict.compare import Comparison, assuming
from rhawkes_core.verdict.shares import as_table, time_scales
from rhawkes_core.verdict.summary import summarise
from rhawkes_ui.controls.chosen import Chosen
from rhawkes_ui.controls.settings import Settings
from rhawkes_ui.figures.shares import assumption, shares_by_assumption
from rhawkes_ui.page.display import chart, show_caption
from rhawkes_ui.page.work import on_demand
from rhawkes_ui.server.comparisons import QUEUE

_UNASKED = 3000
"""Up to this many events or bins, the rows take a few seconds at most."""
_HELP = (
    "How long do outside causes take to change the background rate, apart from the time of day, "
    "the weekday and the season? The longer that is, the fewer of the clusters they can explain."
)


def scales(data: Chosen) -> list[float]:
    return sorted({*time_scales(data.events), data.steady_for})


def slider(settings: Settings, data: Chosen) -> None:
    name = partial(assumption, data.events.clock)
    settings.step("steady_for", "The background is steady over", scales(data), name, _HELP)


def chosen(settings: Settings, data: Chosen) -> float:
    """Where the slider is, also in the middle of a drag."""
    return float(settings.values.get("steady_for", data.steady_for))


def picture(comparison: Comparison, data: Chosen, height: int) -> None:
    """It also makes the answer for every row, so that a drag finds them ready."""

    def under(steady_for: float) -> Comparison:
        summarise(found := assuming(comparison, steady_for))
        return found

    def rows(progress: Progress) -> list[Comparison]:
        return each(under, scales(data)[::-1], progress)

    # In a class, this picture must not take the cores from those who still wait for their answer.
    waits = data.events.size > _UNASKED or QUEUE.is_busy
    button = "Try each assumption" if waits else None
    inputs = data.events, scales(data)
    if found := on_demand("shares", inputs, "Trying each assumption", rows, button, primary=False):
        table = as_table(found)
        chart(shares_by_assumption(table, data.steady_for, height), "shares")
        if table["rejected"].any():
            show_caption(
                "In the grey rows, the data show a background that moves faster than that."
            )
