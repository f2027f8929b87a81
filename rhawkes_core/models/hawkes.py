"""Models with one stream."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Self

from rhawkes_core.curves.base import Curve
from rhawkes_core.curves.baseline import Baseline
from rhawkes_core.data.base import Data
from rhawkes_core.distributions.base import Distribution, check_distribution
from rhawkes_core.errors import InputError
from rhawkes_core.immigration.base import Immigration
from rhawkes_core.models.base import BRANCHING_RATIO, Model, check_immigration
from rhawkes_core.models.changing import in_the_long_run
from rhawkes_core.models.streams import Link, Stream
from rhawkes_core.parameters import Slot, parameter, part

_HEIGHT = replace(BRANCHING_RATIO, kind="positive", usual=(0.01, 5), limits=(1e-6, 100))


@dataclass(frozen=True)
class OneStream(Model):
    immigration: Immigration
    branching_ratio: Any = parameter(BRANCHING_RATIO)
    """A number, or a curve."""
    delay: Distribution = part()

    def __post_init__(self) -> None:
        if callable(self.branching_ratio) and not isinstance(self.branching_ratio, Curve):
            object.__setattr__(self, "branching_ratio", Baseline(self.branching_ratio))
        if self.ratio_curve and self.ratio_curve.smoothed:
            raise InputError("A kernel-smoothed curve cannot be the branching ratio. Use Smooth.")
        super().__post_init__()
        check_immigration(self.immigration)
        check_distribution(self.delay, "delay")

    def _stands_in(self, name: str, value: object) -> bool:
        return name == "branching_ratio" and isinstance(value, Curve)

    @property
    def ratio_curve(self) -> Curve | None:
        return self.branching_ratio if callable(self.branching_ratio) else None

    def redescribed(self, found: dict[str, Slot]) -> dict[str, Slot]:
        """A curve's heights are rates, but as a branching ratio they have no unit."""
        for path in self.ratio_curve.heights if self.ratio_curve else ():
            value, own = found[path := f"branching_ratio.{path}"]
            pure = replace(own, time_power=0) if own.share_of else _HEIGHT
            found[path] = Slot(value, pure)
        return found

    @property
    def steady(self) -> bool:
        return super().steady and not self.ratio_curve

    @property
    def caption(self) -> str:
        return f"Immigration: {self.immigration.caption}. Delay law: {self.delay.label}"

    @property
    def streams(self) -> tuple[Stream, ...]:
        curve = self.ratio_curve
        ratio = self._long_run_ratio if curve else self.branching_ratio
        link = Link(0, ratio, self.delay, "branching_ratio", "delay", curve)
        return (Stream(self.immigration, (link,), "immigration"),)

    @cached_property
    def _long_run_ratio(self) -> float:
        return in_the_long_run(self.branching_ratio)

    def initial_guess(self, data: Data, delay: float) -> Self:
        immigration = self.immigration.initial_guess(0.5 / data.mean_gap, data, delay)
        return replace(
            self,
            immigration=immigration,
            branching_ratio=self.ratio_curve.initial_guess(0.5, data) if self.ratio_curve else 0.5,
            delay=self.delay.initial_guess(delay).covering(data.end),
        )

    def omori_constants(self, reference: float | None = None) -> dict[str, float]:
        return {} if self.ratio_curve else self.delay.omori_constants(self.branching_ratio)


@dataclass(frozen=True)
class Hawkes(OneStream):
    """Immigrants arrive, and every event has children.

    Parameters
    ----------
    immigration : Poisson, Renewal, ShotNoise, Switching or Wandering.
    branching_ratio : η, the mean of each event's Poisson number of children. With 0 only the
        immigration is left, and from 1 upward the process explodes. Any curve or function of
        time will do too. It is taken at the child's time, as a reproduction number is.
    delay : the law of the wait from a parent to each child.

    References
    ----------
    Hawkes and Oakes (1974).

    Examples
    --------
    >>> model = rh.Hawkes(rh.Poisson(1), 0.5, rh.Exponential(1))
    >>> rh.mean_rate(model)
    2.0
    """

    label = "Hawkes"

    @property
    def is_classical(self) -> bool:
        """Whether immigrants come at a constant rate, and delays are exponential."""
        return self.steady and self.immigration.variant == "poisson" and self.delay.memoryless

    def check_counts(self) -> None:
        if not self.immigration.takes_counts:
            raise InputError(
                f"{self.immigration.label} immigration has no form for counts, since it depends on "
                "when within a bin each event came. Use Poisson, switching or wandering "
                "immigration, which take any delay."
            )
