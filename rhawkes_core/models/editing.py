"""Changing one part of a model, while the others keep what was learnt of them."""

from collections.abc import Collection
from dataclasses import fields
from types import NoneType

from rhawkes_core.models.hawkes import OneStream
from rhawkes_core.parameters import Component, altered, slots

_RATIO = "branching_ratio"


def carried_over(
    before: OneStream, after: OneStream, held: Collection[str]
) -> tuple[OneStream, list[str]]:
    """`after` with each part of `before` that is of the same family, and what is still held.

    An η of 0 is freed, since it was found with other parts, and would hide any change of delay.
    """
    parts = {
        name: old
        for name in (each.name for each in fields(after))
        if isinstance(old := getattr(before, name, None), Component)
        and _family(getattr(after, name)) in (_family(old), NoneType)
    }
    ratio = before.branching_ratio or after.branching_ratio or 0.3
    model = altered(after, **parts, branching_ratio=ratio)
    kept = {*parts, *([_RATIO] if before.branching_ratio else [])}
    return model, [path for path in slots(model) if path in held and path.split(".")[0] in kept]


def _family(part: Component | None) -> object:
    return getattr(part, "variant", type(part))
