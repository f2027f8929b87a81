"""The limit on work for sums whose cost depends on how far back the past still matters."""

from rhawkes_core.numerics.compiled import inlined

NEGLIGIBLE = 1e-16
"""A share of a sum that is lost to rounding anyway."""


@inlined
def over_budget(pairs: int, events: int) -> bool:
    """All pairs of 20,000 events are allowed, and beyond that 2,000 pairs for each event."""
    return pairs > 210_000_000 + 2_000 * events
