"""Sliders that build a model. They come from the parameters' own descriptions."""

import re
from collections.abc import Collection, Mapping
from dataclasses import replace

from rhawkes_core import Hawkes, Renewal
from rhawkes_core.data.base import Data
from rhawkes_core.distributions.base import Distribution
from rhawkes_core.immigration.base import Immigration
from rhawkes_core.models.base import BRANCHING_RATIO
from rhawkes_core.models.catalogue import delays, immigrations
from rhawkes_core.parameters import C, Parameter, slots, title, with_values
from rhawkes_ui.controls.settings import Group, Settings
from rhawkes_ui.page.units import time_unit

MEAN_GAP = Parameter(
    "mean",
    "1/μ",
    "The average wait between immigrants. Changing the shape does not change it.",
    (0.1, 100),
    2.0,
)
METHODS = {"cluster": "Clusters", "thinning": "Thinning", "inverse": "Inverse compensator"}
_USUAL = ("poisson", "renewal-weibull")
"""The laws on which their kinds of immigration open."""
_LAW_LABELS = {"poisson": "Its rate over time", "renewal": "Gap law", "bursts": "Their strength"}


def setting_name(path: str) -> str:
    """The name in the URL: "immigration.gap.shape" is gap_shape, "delay.means[0]" delay_means_1."""
    path = path.replace("immigration.delay", "burst_delay").replace("immigration.", "")
    return re.sub(r"\[(\d+)\]", lambda found: f"_{int(found[1]) + 1}", path).replace(".", "_")


class Sliders:
    """Draws the controls of a model.

    events: the data to which ranges are scaled. Without any, they suit the Playground.
    defaults: by setting name, where a control starts if not at its parameter's own default.
    ranges: by setting name, the ends of a slider where a page needs narrower ones.
    """

    def __init__(
        self,
        settings: Settings,
        events: Data | None = None,
        defaults: Mapping[str, float | str] | None = None,
        ranges: Mapping[str, tuple[float, float]] | None = None,
    ) -> None:
        self.settings, self.events = settings, events
        self.scales = (events.mean_gap, events.end) if events is not None else (1.0, 100.0)
        self.defaults, self.ranges = defaults or {}, ranges or {}
        self.drawn: dict[str, tuple[str, tuple[float, float]]] = {}
        """The label and the ends of every slider so far, by setting name."""
        self.values: dict[str, float] = {}
        self.overrides: dict[str, float] = {}

    def number(self, path: str, description: Parameter, default: float) -> float:
        name, factor = setting_name(path), description.unit(*self.scales)
        if self.events is not None and description.time_power == 1 and not description.per_window:
            factor = self.events.time_scale
        low, high = self.ranges.get(name, description.usual)
        scales_with_data = description.time_power and low > 0 and not description.per_window
        if self.events is not None and scales_with_data:
            low, high = low / 10, high * 10  # Real data has more scales than a lesson.
        if path == "impact.slope" and default and self.events is not None:
            high = 4 * default  # Its unit is that of the marks.
        label, ends = title(path, description), (low * factor, high * factor)
        if self.events is not None and self.events.clock.unit and description.time_power:
            label += f" ({time_unit(self.events.clock, description.time_power)})"
        self.drawn[name] = label, ends
        if name in self.overrides:
            return self.overrides[name]
        start = float(self.defaults.get(name, default))
        value = self.settings.slider(name, label, ends, start, description.help)
        self.values[name] = value
        return value

    def component(self, template: C, path: str, skip: Collection[str] = ()) -> C:
        """A slider for each number of `template`. The last share takes up what the others leave."""
        values: dict[str, float] = {}
        described = slots(template)
        shares = [inner for inner, slot in described.items() if slot.description.kind == "share"]
        for inner, (value, description) in described.items():
            if shares and inner == shares[-1]:
                values[inner] = 1 - sum(values[share] for share in shares[:-1])
            elif description.share_of:
                leader = f"{inner.rpartition('.')[0]}.{description.share_of}".lstrip(".")
                share = replace(description, time_power=0, label=f"relative {description.label}")
                start = value / described[leader].value
                values[inner] = (
                    self.number(f"{path}.{inner}".lstrip("."), share, start) * values[leader]
                )
            elif inner not in skip:
                values[inner] = self.number(f"{path}.{inner}".lstrip("."), description, value)
        breaks = [inner for inner in values if ".breaks[" in inner]  # Their sliders may cross.
        values |= zip(breaks, sorted(values[inner] for inner in breaks), strict=True)
        return with_values(template, values)

    def gap(self, template: Distribution, mean: float | None = None) -> Distribution:
        """A gap law by its mean and shape, so that the shape does not change the rate."""
        mean = mean or self.number("gap.mean", MEAN_GAP, MEAN_GAP.default)
        described = slots(template)
        scale = next(path for path, slot in described.items() if slot.description.time_power)
        for path, (_, description) in described.items():
            name, high = setting_name(f"gap.{path}"), description.usual[1]
            if description.finite_mean_from:
                self.ranges = {name: (description.finite_mean_from, high), **self.ranges}
        return self.component(template, "gap", skip=[scale]).with_mean(mean)

    def pick_immigration(
        self, offered: Mapping[str, Immigration] | None = None, label: str = "Immigration"
    ) -> Immigration:
        offered = offered or immigrations()
        default = str(self.defaults.get("immigration", "poisson"))
        help = "How events without a parent arrive."
        if not self.settings.whole:  # A step of the course has one control for each setting.
            labels = {name: each.caption for name, each in offered.items()}
            return offered[self.settings.choice("immigration", label, labels, default, help)]
        kinds: dict[str, Group] = {}
        for name in sorted(offered, key=lambda name: name not in _USUAL):
            each = offered[name]
            kind = kinds.setdefault(each.label, Group(_LAW_LABELS.get(each.slug, "Law"), {}))
            law = each.caption.removeprefix(each.label).lstrip(": ") or "Constant"
            kind.options[name] = law[0].upper() + law[1:]
        return offered[self.settings.grouped_choice("immigration", label, kinds, default, help)]

    def pick_delay(self) -> Distribution:
        labels = {name: each.label for name, each in delays().items()}
        default = str(self.defaults.get("delay", "exponential"))
        help = "The law of the wait from a parent to its child."
        return delays()[self.settings.choice("delay", "Delay law", labels, default, help)]

    def immigration(self, template: Immigration) -> Immigration:
        if isinstance(template, Renewal) and template.trend:  # The trend is then the rate.
            return Renewal(self.gap(template.gap, 1.0), self.component(template.trend, "trend"))
        if isinstance(template, Renewal):
            return replace(template, gap=self.gap(template.gap))
        return self.component(template, "immigration")

    def model(self, offered: Mapping[str, Immigration] | None = None) -> Hawkes:
        ratio = self.number("branching_ratio", BRANCHING_RATIO, BRANCHING_RATIO.default)
        immigration = self.immigration(self.pick_immigration(offered))
        model = Hawkes(immigration, ratio, self.component(self.pick_delay(), "delay"))
        self.settings.shows(model)
        return model


def window(
    settings: Settings, default: float = 100, ends: tuple[float, float] = (5, 1000)
) -> float:
    return settings.slider("end", "Window length T", ends, default, "How long the process runs.")


def simulator(settings: Settings) -> str:
    help = "All three are exact. They give different samples of the same process."
    return settings.choice("method", "Simulator", METHODS, help=help)
