"""A delay that the user knows from elsewhere, such as a disease's serial interval."""

from dataclasses import dataclass

from rhawkes_core.data.base import Data
from rhawkes_core.data.counts import Counts
from rhawkes_core.effects.over_time import (
    BACKGROUND,
    OverTime,
    ratio_over_time,
    step_edges,
    usual_width,
    with_known_delay,
)
from rhawkes_core.errors import InputError, finite_number, positive_number
from rhawkes_core.forecasting.reproduction import Reports, over_time_of_cases
from rhawkes_core.models.hawkes import Hawkes
from rhawkes_core.progress import Progress


@dataclass(frozen=True)
class KnownDelay:
    """The fields are the arguments of `reproduction_number`."""

    mean: float
    deviation: float
    step: float | None = None
    background: float | None = 0.0
    late_by: float | None = None
    mend: bool = True

    def __post_init__(self) -> None:
        positive_number(self.mean, "The mean delay")
        positive_number(self.deviation, "Its standard deviation")
        if self.step is not None:
            positive_number(self.step, "The step")
        for name, value in {
            "The background": self.background,
            "The lateness": self.late_by,
        }.items():
            if value is not None and finite_number(value, name) < 0:
                raise InputError(f"{name} must be 0 or more.")

    @property
    def held(self) -> tuple[str, ...]:
        """The background, if it is known too."""
        return () if self.background is None else BACKGROUND

    @property
    def reports(self) -> Reports:
        return Reports(self.late_by, self.mend)

    def model(self, data: Data) -> Hawkes:
        return with_known_delay(self.mean, self.deviation, self.background, data)

    def over_time(self, data: Data, progress: Progress = None) -> OverTime:
        like, width = self.model(data), self.step or usual_width(data)
        if isinstance(data, Counts):
            return over_time_of_cases(data, like, width, self.held, self.reports, progress)
        return ratio_over_time(data, like, step_edges(data, width), self.held, progress)


def usual_background(data: Data) -> float | None:
    """Counts of cases have none from outside, and that of single events is fitted."""
    return 0.0 if data.bin_width else None
