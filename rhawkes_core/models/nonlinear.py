"""The nonlinear Hawkes process (Brémaud and Massoulié 1996), in which events can inhibit."""

from dataclasses import dataclass
from typing import Self

from rhawkes_core.curves.base import RATE
from rhawkes_core.data.base import Data
from rhawkes_core.distributions.base import Distribution, check_distribution
from rhawkes_core.errors import InputError, one_of
from rhawkes_core.immigration.poisson import Poisson
from rhawkes_core.models.base import Model
from rhawkes_core.models.linked import LinkedStream
from rhawkes_core.models.responses import RESPONSES, respond
from rhawkes_core.models.streams import Link, Stream
from rhawkes_core.numerics.arrays import Floats
from rhawkes_core.parameters import Parameter, parameter, part

EXCITATION = Parameter(
    "excitation", "η", "Below 0, each event holds the next ones back.", (-5, 0.9), -2.0, kind="real"
)


@dataclass(frozen=True)
class NonlinearHawkes(Model):
    """A process in which events can inhibit: the intensity is link(rate + excitation · Σ h).

    It can be simulated by thinning, and has an intensity, a likelihood and residuals. It has no
    family trees, and so no clusters, declustering, forecasts or fit.

    Parameters
    ----------
    rate : what goes into the link when nothing has happened.
    excitation : below 0, each event holds the next ones back.
    delay : its density is h, which must be bounded.
    link : "rectified" is max(x, 0), and "softplus" is log(1 + eˣ).

    References
    ----------
    Brémaud and Massoulié (1996).

    Examples
    --------
    >>> calming = rh.NonlinearHawkes(rate=1, excitation=-5, delay=rh.Exponential(1))
    >>> rh.intensity(calming, rh.Events([1.0], 3), at=[1.1])
    array([0.])
    """

    rate: float = parameter(RATE)
    excitation: float = parameter(EXCITATION)
    delay: Distribution = part()
    link: str = "rectified"

    label = "Nonlinear Hawkes"
    has_parents = False

    def __post_init__(self) -> None:
        super().__post_init__()
        check_distribution(self.delay, "delay")
        one_of(self.link, RESPONSES, "The link")
        if self.delay.unbounded:
            raise InputError(
                "This delay has no bound, as its density is infinite at 0. "
                "Give a shape of 1 or more."
            )

    def respond(self, total: Floats) -> Floats:
        return respond(self.link, total)

    @property
    def streams(self) -> tuple[Stream, ...]:
        link = Link(0, self.excitation, self.delay, "excitation", "delay")
        return (LinkedStream(Poisson(0.0), (link,), "rate", self.rate, self.link),)

    @property
    def spectral_radius(self) -> float:
        return max(self.excitation, 0.0)

    def initial_guess(self, data: Data, delay: float) -> Self:
        return self
