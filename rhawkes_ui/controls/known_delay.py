"""A delay that the visitor knows from elsewhere, such as a disease's serial interval."""

from rhawkes_core.analysis.known_delay import KnownDelay, usual_background
from rhawkes_core.forecasting.reproduction import Reports
from rhawkes_ui.controls.chosen import Chosen
from rhawkes_ui.controls.settings import Settings
from rhawkes_ui.controls.source import datasets
from rhawkes_ui.page.steps import EVENTS, Words, words_in

_EXAMPLES = (
    "The time from one case's symptoms to those of a case that it causes. In days, the examples "
    "of the R package EpiEstim use a mean of 2.6 and a standard deviation of 1.5 for influenza, "
    "8.4 and 3.8 for SARS, and 14.9 and 3.9 for measles."
)


def words_for(data: Chosen) -> Words:
    return words_in(data.read.reading) if data.read else EVENTS


def known_delay(data: Chosen, silent: bool = False) -> KnownDelay | None:
    """None until both numbers of the delay are there."""
    name, words, unit = data.file.name if data.file else "", words_for(data), data.events.clock.unit
    own = Settings(data.name(f"known delay of {name}"), public=False, silent=silent)
    if not own.values and data.saved and (saved := data.saved.known_delay):
        own.values.update(_as_settings(saved))
    shipped = [x.get("delay") for x in datasets().values() if data.is_shipped and x["file"] == name]
    mean, deviation = (shipped and shipped[0]) or (None, None)
    within = f" ({unit})" if unit else ""
    with own.container(horizontal=True):
        help = _EXAMPLES if data.events.bin_width else "From an event to one that it triggers."
        mean = own.amount("mean", f"{words.delay}: mean{within}", mean, help=help, width=230)
        deviation = own.amount("deviation", f"Standard deviation{within}", deviation, width=230)
        if mean is None or deviation is None:
            return None
        label = f"{words.events} from outside, per {unit.removesuffix('s') or 'unit of time'}"
        usual = usual_background(data.events)
        help = "The background rate. If this is empty, it is fitted."
        background = own.amount("background", label, usual, help=help, width=230)
    reports = _reports(own, within) if data.events.bin_width else Reports()
    return KnownDelay(mean, deviation, None, background, *reports)


def _as_settings(known: KnownDelay) -> dict[str, float | None]:
    amounts = {"mean": known.mean, "deviation": known.deviation, "background": known.background}
    amounts["late by"] = known.late_by
    return {x: None if y is None else float(y) for x, y in amounts.items()} | {"mend": known.mend}


def _reports(own: Settings, within: str) -> Reports:
    with own.sidebar():
        help = "Such as weekends, days without reports, backlogs and reports that come late."
        if not own.toggle("mend", "Allow for faults of reporting", True, help):
            return Reports(mend=False)
        help = "Type 0 if the last counts are complete. If this is empty, the counts must show it."
        return Reports(own.amount("late by", f"Mean delay of reports{within}", None, help=help))
