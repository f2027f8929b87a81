"""The immigrations and delays on offer, each by a short name that is stable enough for a URL."""

from collections.abc import Callable
from functools import cache
from typing import NamedTuple

from rhawkes_core.curves.layouts import Layout, best_steps, growing_splines, strongest_cycle
from rhawkes_core.data.base import Data, Timed
from rhawkes_core.data.spacing import looks_held_back
from rhawkes_core.distributions import families
from rhawkes_core.distributions.base import Distribution
from rhawkes_core.distributions.exponential import Exponential
from rhawkes_core.immigration import kinds
from rhawkes_core.immigration.base import Immigration
from rhawkes_core.immigration.poisson import Poisson
from rhawkes_core.models.base import Model
from rhawkes_core.models.hawkes import Hawkes
from rhawkes_core.models.marked import MarkedHawkes
from rhawkes_core.models.marks import ExponentialImpact
from rhawkes_core.models.nonlinear import NonlinearHawkes
from rhawkes_core.parameters import altered, slots, with_defaults, with_values


@cache
def delays() -> dict[str, Distribution]:
    return {family.slug: with_defaults(family) for family in families()}


@cache
def immigrations() -> dict[str, Immigration]:
    return {each.variant: each for kind in kinds() for each in kind.examples()}


class Candidate(NamedTuple):
    """A model to fit, with the parameters that it holds fixed.

    contains: the candidates that are special cases of this one.
    layouts: the rates to try in turn, where their form comes from the data.
    follows: it is among the usual ones only if one of these is the best of the rest.
    hint: it is among the usual ones only if this holds of the data.
    builds_on: the candidates from whose peaks it starts: for its offspring, then its immigration.
    climbs: how many of its starts are followed, the likeliest first, unless it is a leader.
    own: it is a user's, and so is fitted as it was given.
    """

    label: str
    model: Model
    fixed: tuple[str, ...] = ()
    contains: tuple[str, ...] = ()
    layouts: Callable[[Data], list[Layout]] | None = None
    follows: tuple[str, ...] = ()
    hint: Callable[[Data], bool] | None = None
    own: bool = False
    most_layouts: int | None = None
    builds_on: tuple[str, ...] = ()
    climbs: int = 1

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
        cycles = {"periodic": data.daily_cycle, "weekly": data.weekly_cycle}
        if not isinstance(data, Timed):
            usable = isinstance(self.model, Hawkes) and immigration.takes_counts
        else:
            usable = not self.needs_marks or (
                data.marks is not None and len(set(data.marks[:1000])) > 1
            )
        return usable and bool(cycles.get(immigration.variant.rpartition("-")[2], True))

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


# The twins without offspring and with it: their names, the label, and the immigration.
_TWINS = (
    ("trend", "hawkes-trend", "trend", "poisson-trend"),
    ("steps", "hawkes-steps", "3 steps", "poisson-steps"),
    ("breaks", "hawkes-breaks", "fitted breaks", "poisson-steps"),
    ("smooth", "hawkes-smooth", "smooth", "poisson-smooth"),
    ("daily", "hawkes-daily", "time of day", "poisson-periodic"),
    ("weekly", "hawkes-weekly", "weekdays", "poisson-weekly"),
    ("sinusoid", "hawkes-sinusoid", "sinusoid", "poisson-sinusoid"),
    ("cycle", "hawkes-cycle", "any cycle", "poisson-smooth"),
)
_LAYOUTS = {"breaks": best_steps, "smooth": growing_splines, "cycle": strongest_cycle}
_RENEWAL_TRENDS = (
    ("smooth", "smooth rate", "renewal-weibull-smooth"),
    ("daily", "time of day", "renewal-weibull-periodic"),
    ("cycle", "any cycle", "renewal-weibull-smooth"),
)
_BURSTY = ("hawkes-weibull", "hawkes-gamma")
_CYCLING = ("hawkes-sinusoid", "sinusoid", "cycle")
_CHANGING = ("hawkes-trend", "hawkes-steps", "hawkes-breaks", "hawkes-smooth")
_FOLLOWERS = {
    "hawkes-cycle": ("cycle",),
    "hawkes-log-normal": ("renewal-log-normal",),
    "hawkes-exponential-mixture": ("renewal-exponential-mixture",),
    "hawkes-power-law-gaps": ("renewal-power-law",),
    "arma-marked": ("neyman-scott-marked",),
    "renewal-cycle": (*_CYCLING, *_BURSTY),
    "hawkes-renewal-cycle": (*_CYCLING, *_BURSTY),
    "hawkes-renewal-smooth": ("renewal-smooth", *_CHANGING, *_BURSTY),
    "hawkes-renewal-daily": ("renewal-daily", "hawkes-daily", *_BURSTY),
}
OTHER_OFFSPRING = (
    "hawkes-power-law",
    "hawkes-log-normal-delay",
    "hawkes-omori",
    "hawkes-marked",
    "etas",
)
_ALL = 99
_GAPS = {
    "weibull": "Weibull",
    "gamma": "gamma",
    "log-normal": "lognormal",
    "exponential-mixture": "two scales",
    "power-law": "power law",
}


@cache
def candidates() -> dict[str, Candidate]:
    """The usual suspects, cheapest first. Every immigration is among them without offspring."""

    def make(label: str, immigration: str, delay: str | None, *contains: str) -> Candidate:
        law = delays()[delay or "exponential"]
        model = Hawkes(immigrations()[immigration], 0.5 if delay else 0.0, law)
        return Candidate(label, model, () if delay else ("branching_ratio",), contains)

    def marked(label: str, delay: str, *contains: str) -> Candidate:
        model = MarkedHawkes(Poisson(1.0), 0.5, delays()[delay], ExponentialImpact(1.0))
        return Candidate(label, model, (), contains)

    found = {
        "poisson": make("Poisson", "poisson", None),
        "hawkes": make("Hawkes (exponential)", "poisson", "exponential", "poisson"),
    }
    for gap, words in _GAPS.items():
        nested = ["poisson"] if gap in ("weibull", "gamma") else []
        found[f"renewal-{gap}"] = make(f"Renewal ({words})", f"renewal-{gap}", None, *nested)
    for name, _, words, immigration in _TWINS:
        nested = [] if name in ("sinusoid", "cycle", "breaks", "smooth") else ["poisson"]
        twin = make(f"Poisson ({words})", immigration, None, *nested)
        found[name] = twin._replace(layouts=_LAYOUTS.get(name))
    found["hawkes-power-law"] = make("Hawkes (power law)", "poisson", "power-law", "poisson")
    found["hawkes-log-normal-delay"] = make("Hawkes (lognormal delay)", "poisson", "log-normal")
    found["hawkes-omori"] = make("Hawkes (Omori)", "poisson", "omori", "poisson")
    found["hawkes-marked"] = marked("Hawkes (marks)", "exponential", "hawkes")
    found["etas"] = marked("ETAS (Omori and marks)", "omori", "hawkes-omori")
    for twin_name, name, words, immigration in _TWINS:
        simpler = {"sinusoid": [], "cycle": [], "breaks": [], "smooth": ["hawkes"]}
        label, within = f"Hawkes ({words})", simpler.get(twin_name, [twin_name, "hawkes"])
        hawkes = make(label, immigration, "exponential", *within)
        found[name] = hawkes._replace(layouts=_LAYOUTS.get(twin_name))
    found["neyman-scott"] = make("Neyman–Scott", "bursts", None, "poisson")
    found["neyman-scott-marked"] = make(
        "Neyman–Scott (random strength)", "bursts-marked", None, "poisson"
    )
    for gap, words in _GAPS.items():
        renewal = f"renewal-{gap}"
        within = [renewal, "hawkes"] if gap in ("weibull", "gamma") else [renewal]
        name = f"hawkes-{gap}-gaps" if f"hawkes-{gap}" in found else f"hawkes-{gap}"
        found[name] = make(f"Renewal Hawkes ({words})", renewal, "exponential", *within)
    found["arma"] = make(
        "ARMA (bursts and offspring)", "bursts", "exponential", "neyman-scott", "hawkes"
    )
    found["arma-marked"] = make(
        "ARMA (random strength)", "bursts-marked", "exponential", "neyman-scott-marked"
    )
    for name, words, immigration in _RENEWAL_TRENDS:
        layouts = _LAYOUTS.get(name)
        twin = make(f"Renewal (Weibull, {words})", immigration, None)
        found[f"renewal-{name}"] = twin._replace(layouts=layouts, most_layouts=3)
        hawkes = make(f"Renewal Hawkes (Weibull, {words})", immigration, "exponential")
        found[f"hawkes-renewal-{name}"] = hawkes._replace(layouts=layouts, most_layouts=3)
    for name, words in (("switching", "switching rate"), ("wandering", "wandering rate")):
        found[name] = make(f"Poisson ({words})", name, None)
        found[f"hawkes-{name}"] = make(f"Hawkes ({words})", name, "exponential")
        for base in OTHER_OFFSPRING:
            label, model = found[base].label.replace(")", f", {words})"), found[base].model
            moving = altered(model, immigration=immigrations()[name])
            found[f"{base}-{name}"] = Candidate(label, moving, follows=(base,), builds_on=(base,))
    resting = NonlinearHawkes(1.0, -1.0, delays()["exponential"])
    found["inhibition"] = Candidate("Inhibition", resting, hint=looks_held_back)
    rebounding = altered(resting, rebound=0.5, rebound_delay=Exponential(4.0))
    found["rebound"] = Candidate("Inhibition (with a rebound)", rebounding, hint=looks_held_back)
    found |= {name: found[name]._replace(follows=best) for name, best in _FOLLOWERS.items()}
    return {name: _with_guides(name, found) for name in found}


def _with_guides(name: str, found: dict[str, Candidate]) -> Candidate:
    """A model with offspring builds on the classical one, and on its own twin without them."""
    candidate = found[name]
    if name == "hawkes" or not candidate.model.has_parents:
        return candidate._replace(climbs=_ALL)
    if candidate.builds_on or not candidate.has_offspring:
        return candidate
    immigration = candidate.model.streams[0].immigration
    twins = [
        other
        for other, each in found.items()
        if other != "poisson"
        and not each.has_offspring
        and each.model.streams[0].immigration == immigration
        and each.layouts == candidate.layouts
        and not each.follows
    ]
    has_two_scales = immigration.steady and bool(twins)
    return candidate._replace(builds_on=("hawkes", *twins[:1]), climbs=1 + has_two_scales)
