"""The immigrations, delays and candidates on offer, each by a name that is stable for URLs."""

from collections.abc import Callable
from functools import cache
from operator import attrgetter
from typing import NamedTuple

from rhawkes_core import distributions
from rhawkes_core.curves.smooth import growing_splines
from rhawkes_core.data.base import Data, Timed
from rhawkes_core.data.spacing import looks_held_back
from rhawkes_core.distributions.base import Distribution
from rhawkes_core.distributions.exponential import Exponential
from rhawkes_core.immigration import kinds
from rhawkes_core.immigration.base import Immigration
from rhawkes_core.immigration.poisson import Poisson
from rhawkes_core.listings import CurveLayout, Twins
from rhawkes_core.models.base import Model
from rhawkes_core.models.hawkes import Hawkes
from rhawkes_core.models.marked import MarkedHawkes
from rhawkes_core.models.marks import ExponentialImpact
from rhawkes_core.models.nonlinear import NonlinearHawkes
from rhawkes_core.parameters import altered, from_each, slots, with_values

EVERY_START = 99


@cache
def delays() -> dict[str, Distribution]:
    return {law.slug: law for law in distributions.examples()}


@cache
def immigrations(with_groups: bool = False) -> dict[str, Immigration]:
    found = from_each(kinds(), lambda kind: kind.examples())
    return {each.variant: each for each in found if with_groups or not each.needs_groups}


class Candidate(NamedTuple):
    """A model to fit, with the parameters that it holds fixed. `Twins` explains most fields.

    builds_on: the candidates from whose peaks it starts: for its offspring, then its immigration.
    climbs: how many of its starts are followed, the likeliest first, unless it is a leader.
    own: it is a user's, and so is fitted as it was given.
    """

    label: str
    model: Model
    fixed: tuple[str, ...] = ()
    contains: tuple[str, ...] = ()
    layouts: Callable[[Data], list[CurveLayout]] | None = None
    follows: tuple[str, ...] = ()
    needs: Callable[[Data], object] | None = None
    own: bool = False
    most_layouts: int | None = None
    builds_on: tuple[str, ...] = ()
    climbs: int = 1
    name: str = ""
    order: float = 0
    any_delay: bool = False

    @property
    def has_offspring(self) -> bool:
        return self.model.spectral_radius > 0

    @property
    def needs_marks(self) -> bool:
        return "impact.slope" in slots(self.model)

    @property
    def suits_any(self) -> bool:
        """Whether it can be laid over a window before the events are known."""
        return isinstance(self.model, Hawkes) and self.layouts in (None, growing_splines)

    def suits(self, data: Data) -> bool:
        immigration = self.model.streams[0].immigration
        if not isinstance(data, Timed):
            usable = isinstance(self.model, Hawkes) and immigration.takes_counts
        else:
            usable = not self.needs_marks or (
                data.marks is not None and len(set(data.marks[:1000])) > 1
            )
        return usable and (self.needs is None or bool(self.needs(data)))

    def starts(self, data: Data) -> list[tuple[Model, float]]:
        """Models with their breaks, span or period laid over these data, and what that took."""
        if self.own:
            return [(self.model, 0.0)]
        guess = self.model.initial_guess(data, data.time_scale)
        if not self.has_offspring:
            guess = with_values(guess, {"branching_ratio": 0.0})
        if guess.has_parents:  # Its immigrants are half of the events, and a layout's are all.
            guess = altered(guess, immigration=guess.streams[0].immigration.scaled(2.0))
        if self.layouts is None:
            return [(guess, 0.0)]
        return [
            (altered(guess, immigration=guess.streams[0].immigration.with_curve(rate)), took)
            for rate, took in self.layouts(data)[: self.most_layouts]
        ]

    def start(self, data: Data) -> Model:
        return self.starts(data)[0][0]


@cache
def candidates() -> dict[str, Candidate]:
    """Those that the parts declare, and those with marks or inhibition, in the order of work."""
    found, others = [], sorted([*_other_delays(), *_with_marks()], key=attrgetter("order"))
    for pair in from_each(kinds(), lambda kind: kind.twins()):
        found += _twins(pair)
        if pair.any_delay:
            found += [_combined(each, pair) for each in others]
    found += [*others, *_with_inhibition()]
    return {each.name: each for each in sorted(found, key=attrgetter("order"))}


def _twins(pair: Twins) -> list[Candidate]:
    """The one with offspring builds on the classical model, and on its twin."""
    names = pair.name, pair.hawkes_name or f"hawkes-{pair.name}"
    without, excited = (
        Candidate(
            pair.labels[k].format(pair.words),
            Hawkes(pair.part, ratio, delays()["exponential"]),
            () if ratio else ("branching_ratio",),
            name=names[k],
            order=pair.order[k],
            contains=pair.contains[k],
            follows=pair.follows[k],
            needs=pair.needs,
            layouts=pair.layouts,
            most_layouts=pair.most_layouts,
            any_delay=pair.any_delay,
        )
        for k, ratio in enumerate((0.0, 0.5))
    )
    if excited.name == "hawkes":
        return [without, excited._replace(climbs=EVERY_START)]
    builds_on = ("hawkes",) if without.follows else ("hawkes", without.name)
    # A steady background has a time scale of its own, which the offspring may swap with.
    return [without, excited._replace(builds_on=builds_on, climbs=1 + pair.part.steady)]


def _other_delays() -> list[Candidate]:
    return [
        Candidate(
            f"Hawkes ({role.words})",
            Hawkes(immigrations()["poisson"], 0.5, law),
            name=role.name,
            order=30 + role.order,
            contains=("poisson",) if role.contains_poisson else (),
            builds_on=("hawkes",),
        )
        for law in delays().values()
        if (role := law.as_delay)
    ]


def _with_marks() -> list[Candidate]:
    return [
        Candidate(
            label,
            MarkedHawkes(Poisson(1.0), 0.5, delays()[law], ExponentialImpact(1.0)),
            name=name,
            order=39,
            contains=(unmarked,),
            builds_on=("hawkes",),
        )
        for name, label, law, unmarked in (
            ("hawkes-marked", "Hawkes (marks)", "exponential", "hawkes"),
            ("etas", "ETAS (Omori and marks)", "omori", "hawkes-omori"),
        )
    ]


def _combined(base: Candidate, pair: Twins) -> Candidate:
    return Candidate(
        f"{base.label.removesuffix(')')}, {pair.words})",
        altered(base.model, immigration=pair.part),
        name=f"{base.name}-{pair.name}",
        order=pair.order[1],
        follows=(base.name,),
        builds_on=(base.name,),
        needs=pair.needs,
        layouts=pair.layouts,
        any_delay=True,
    )


def _with_inhibition() -> list[Candidate]:
    model = NonlinearHawkes(1.0, -1.0, delays()["exponential"])
    resting = Candidate(
        "Inhibition", model, name="inhibition", order=100, needs=looks_held_back, climbs=EVERY_START
    )
    model = altered(model, rebound=0.5, rebound_delay=Exponential(4.0))
    return [
        resting,
        resting._replace(name="rebound", label="Inhibition (with a rebound)", model=model),
    ]
