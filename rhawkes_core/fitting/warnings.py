"""Plain-word warnings about a fitted model."""

from rhawkes_core.advice import Advice
from rhawkes_core.data.base import Data
from rhawkes_core.fitting.estimates import BOUNDARY, FIXED, FLAT, Estimate
from rhawkes_core.models.base import Model
from rhawkes_core.notes import Note
from rhawkes_core.parameters import slots, title

FEW_EVENTS = 50
_MOST_NAMED = 8


def fit_warnings(model: Model, data: Data, estimates: dict[str, Estimate]) -> list[str]:
    return [
        *data.warnings,
        *_parameter_warnings(model, estimates),
        *_explosion_warnings(model, estimates),
        *_model_warnings(model, data),
        *_cycle_warnings(model, data, estimates),
    ]


def _cycle_warnings(model: Model, data: Data, estimates: dict[str, Estimate]) -> list[str]:
    """A cycle gains about z² / 2. One search in twenty beats its usual gain by 3."""
    cost = model.search_cost(data)
    doubtful = any(
        estimates[path.removesuffix("amplitude") + "period"].note != FIXED
        and (row.estimate / row.std_error) ** 2 / 2 < cost + 3
        for path, row in estimates.items()
        if path.endswith(".amplitude") and row.std_error
    )
    if not doubtful:
        return []
    return [
        "The cycle may be chance: it is the best of many periods, which flatters its interval, and "
        f"AIC by about {2 * cost:.0f}. Compare allows for that. If you know the period, hold it."
    ]


def _parameter_warnings(model: Model, estimates: dict[str, Estimate]) -> list[str]:
    described = slots(model)

    def name(path: str) -> str:
        return title(path, described[path].description)

    zeros = [path for path, row in estimates.items() if row.note == BOUNDARY]
    effects = [name(path) for path in zeros if not described[path].description.may_vanish]
    warnings = [
        f"{effect} is estimated at its boundary, 0: the data show no such effect. "
        "There is no standard error there, and what depends on it alone means nothing."
        for effect in effects
    ]
    if len(effects) > _MOST_NAMED:
        warnings = [
            Note(
                f"{len(effects):,} ratios are estimated at their boundary, 0, and others may be "
                "above it by chance, which inflates the spectral radius.",
                Advice.PRUNE,
            )
        ]
    warnings += [
        f"{name(path)} is estimated at its boundary, 0: earlier events explain every later one."
        for path in zeros
        if described[path].description.may_vanish
    ]
    if flat := [name(path) for path, row in estimates.items() if row.note == FLAT]:
        warnings.append(
            f"The data do not determine: {_some(flat)}. The likelihood is flat that way, or "
            "rises up to a limit. Try a simpler family, or hold one of them fixed."
        )
    vague = [
        name(path)
        for path, row in estimates.items()
        if not row.note
        and described[path].description.kind != "real"
        and row.upper_95 > 100 * row.lower_95
    ]
    if vague:
        warnings.append(
            f"Known only to within a factor of 10 or worse: {_some(vague)}. "
            "More events or a simpler model would help."
        )
    return warnings


def _some(names: list[str]) -> str:
    rest = f" and {len(names) - _MOST_NAMED:,} more" if len(names) > _MOST_NAMED else ""
    return ", ".join(names[:_MOST_NAMED]) + rest


def _explosion_warnings(model: Model, estimates: dict[str, Estimate]) -> list[str]:
    if model.spectral_radius < 1 or model.streams[0].links[0].curve:
        return []
    if not model.has_parents:
        return [
            f"The positive part of an event's effect has the area {model.spectral_radius:.3g}. "
            "From 1 upward the model may explode, unless the rest after each event holds it back."
        ]
    if "branching_ratio" in estimates and estimates["branching_ratio"].note == FLAT:
        return ["The fit drifts to a branching ratio above 1, where the model explodes."]
    if any(link.delay.omori_constants(1.0) for s in model.streams for link in s.active_links):
        return [
            f"Within the delay's horizon an event has {model.spectral_radius:.3g} children, so the "
            "model explodes in the long run. That figure grows with the horizon; K does not."
        ]
    return [
        f"The fitted branching ratio is {model.spectral_radius:.3g}. From 1 upward the model "
        "explodes. A trend in the data or a heavy-tailed delay is the usual cause."
    ]


def _model_warnings(model: Model, data: Data) -> list[str]:
    warnings, delays = [], model.delays_in_use
    if any(delay.median > data.end / 10 for delay in delays):
        warnings.append(
            "The fitted delays are longer than a tenth of the window, so the excitation may only "
            "be standing in for a slow change in the rate"
            + (
                ", or for sequences that differ in their rate."
                if data.shape == "sequences"
                else "."
            )
        )
    if data.bin_width and any(delay.median < data.bin_width / 4 for delay in delays):
        warnings.append(
            "Most fitted children fall in their parent's own bin, so η rests on how widely the "
            "counts scatter, and anything else that scatters them looks the same. Narrower bins "
            "would tell."
        )
    if data.count < FEW_EVENTS:
        warnings.append(
            f"With only {data.count} events the estimates are rough, and so are their intervals."
        )
    return warnings
