"""Models with one stream."""

from dataclasses import dataclass, replace
from typing import Self

from rhawkes_core.data.base import Data
from rhawkes_core.distributions.base import Distribution, check_distribution
from rhawkes_core.errors import InputError
from rhawkes_core.immigration.base import Immigration
from rhawkes_core.models.base import BRANCHING_RATIO, Model, check_immigration
from rhawkes_core.models.streams import Link, Stream
from rhawkes_core.parameters import parameter, part


@dataclass(frozen=True)
class OneStream(Model):
    immigration: Immigration
    branching_ratio: float = parameter(BRANCHING_RATIO)
    delay: Distribution = part()

    def __post_init__(self) -> None:
        super().__post_init__()
        check_immigration(self.immigration)
        check_distribution(self.delay, "delay")

    @property
    def caption(self) -> str:
        return f"Immigration: {self.immigration.caption}. Delay law: {self.delay.label}"

    @property
    def streams(self) -> tuple[Stream, ...]:
        link = Link(0, self.branching_ratio, self.delay, "branching_ratio", "delay")
        return (Stream(self.immigration, (link,), "immigration"),)

    def initial_guess(self, data: Data, delay: float) -> Self:
        immigration = self.immigration.initial_guess(0.5 / data.mean_gap, data, delay)
        return replace(
            self,
            immigration=immigration,
            branching_ratio=0.5,
            delay=self.delay.initial_guess(delay).covering(data.end),
        )

    def omori_constants(self, reference: float | None = None) -> dict[str, float]:
        return self.delay.omori_constants(self.branching_ratio)


@dataclass(frozen=True)
class Hawkes(OneStream):
    """Immigrants arrive, and every event has children.

    Parameters
    ----------
    immigration : Poisson, Renewal, ShotNoise, Switching or Wandering.
    branching_ratio : η, the mean of each event's Poisson number of children. With 0 only the
        immigration is left, and from 1 upward the process explodes.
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
        return self.immigration.variant == "poisson" and self.delay.memoryless

    def check_counts(self) -> None:
        if not self.immigration.takes_counts:
            raise InputError(
                f"{self.immigration.label} immigration has no form for counts, since it depends on "
                "when within a bin each event came. Use Poisson, switching or wandering "
                "immigration, which take any delay."
            )
