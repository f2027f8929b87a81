"""What a saved model of format version 1 can hold. This list never changes."""

from typing import Any

_FIELDS = {
    "AffineImpact": ("slope",),
    "Baseline": ("function", "parameters"),
    "Constant": ("rate",),
    "Exponential": ("mean",),
    "ExponentialImpact": ("slope",),
    "ExponentialMixture": ("weights", "means"),
    "ExponentialTrend": ("initial", "growth"),
    "Gamma": ("shape", "scale"),
    "Hawkes": ("immigration", "branching_ratio", "delay"),
    "Histogram": ("edges", "weights"),
    "KernelSmoothed": ("bandwidth", "span", "periodic", "rates"),
    "MarkedHawkes": ("immigration", "branching_ratio", "delay", "impact", "marks"),
    "MultiHawkes": ("immigration", "branching", "delays"),
    "NonlinearHawkes": ("rate", "excitation", "delay", "link"),
    "ParetoMarks": ("shape", "scale", "memory"),
    "Poisson": ("rate",),
    "PowerLaw": ("tail", "scale"),
    "Renewal": ("gap",),
    "ShotNoise": ("rate", "burst_size", "delay", "marked", "hidden"),
    "Sinusoid": ("level", "amplitude", "period", "phase"),
    "Smooth": ("rates", "span", "periodic"),
    "Steps": ("breaks", "rates"),
    "Weekly": ("rates", "day", "first_day"),
    "Weibull": ("shape", "scale"),
}


def has_field(kind: str, name: str) -> bool:
    return name in _FIELDS.get(kind, ())


def can_hold(plain: Any) -> bool:
    """Whether a release that knows only version 1 reads this part of a saved model."""
    if isinstance(plain, list):
        return all(can_hold(entry) for entry in plain)
    if not isinstance(plain, dict):
        return True
    kind, names = plain["class"], plain.keys() - {"class"}
    if kind == "Poisson" and plain["rate"] == 0:
        return False
    return kind in _FIELDS and all(
        has_field(kind, name) and can_hold(plain[name]) for name in names
    )
