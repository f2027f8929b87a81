"""Changing one part of a model, while the others keep what was learnt of them."""

from collections.abc import Collection
from dataclasses import fields
from types import NoneType
from typing import TypeVar, cast

from rhawkes_core.models.base import Model
from rhawkes_core.models.hawkes import OneStream
from rhawkes_core.models.spatial import SpatialHawkes
from rhawkes_core.parameters import Component, altered, slots

_RATIO = "branching_ratio"
M = TypeVar("M", bound=Model)


def carried_over(before: Model, after: M, held: Collection[str]) -> tuple[M, list[str]]:
    """`after` with each part of `before` that is of the same family, and what is still held.

    An η of 0 is freed, since it was found with other parts, and would hide any change of delay.
    """
    old, new = cast(OneStream, before.in_time), cast(OneStream, after.in_time)
    parts = {
        name: part
        for name in (each.name for each in fields(new))
        if isinstance(part := getattr(old, name, None), Component)
        and _family(getattr(new, name)) in (_family(part), NoneType)
    }
    if isinstance(before, SpatialHawkes) and isinstance(after, SpatialHawkes):
        alike = type(before.kernel) is type(after.kernel) and type(old) is type(new)
        parts |= {"kernel": before.kernel} if alike else {}
    ratio = old.branching_ratio or new.branching_ratio or 0.3
    model = altered(after, **parts, branching_ratio=ratio)
    kept = {*parts, *([_RATIO] if old.branching_ratio else [])}
    return model, [path for path in slots(model) if path in held and path.split(".")[0] in kept]


def _family(part: Component | None) -> object:
    return getattr(part, "variant", type(part))
