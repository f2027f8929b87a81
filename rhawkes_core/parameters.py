"""Parameter descriptions. Validation, fitting and the app's sliders are all built from them."""

import importlib
import inspect
import pkgutil
import warnings
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import Field, dataclass, field, fields, replace
from functools import cache, partial
from operator import itemgetter
from typing import Any, ClassVar, Literal, NamedTuple, TypeVar

import numpy as np

from rhawkes_core.errors import InputError, finite_number, positive_number


@dataclass(frozen=True)
class Parameter:
    """What one number of a model means.

    `usual`, `default`, `start` and `limits` hold for a process with about one event per unit of
    time. For other data they are multiplied by (mean gap) ** time_power.

    usual: the ends of its slider.
    start: where fitting starts, if not at `default`.
    limits: how far fitting may go.
    time_power: its unit; 1 for a duration, -1 for a rate, 0 for a pure number.
    kind: which values are legal. Shares are positive and sum to 1 within their field.
    finite_mean_from: where its slider starts when a law has to have a mean.
    per_window: its ranges are multiples of the window's length, and not of the mean gap.
    share_of: its ranges are multiples of this other field, which it may not exceed.
    fitted: False if a fit always leaves it as it is.
    may_vanish: it is "positive", on a log scale, but exactly 0 is legal too.
    scale: a further factor on its ranges, where its unit is that of some other quantity.
    """

    label: str
    symbol: str
    help: str
    usual: tuple[float, float]
    default: Any
    time_power: int = 0
    kind: Literal["positive", "non-negative", "real", "share"] = "positive"
    start: float | None = None
    limits: tuple[float, float] = (1e-14, 1e10)
    finite_mean_from: float | None = None
    per_window: bool = False
    share_of: str | None = None
    fitted: bool = True
    may_vanish: bool = False
    scale: float = 1.0

    @property
    def can_be_zero(self) -> bool:
        """Whether a fit may end at exactly 0, which it can only creep toward."""
        return self.may_vanish or self.kind == "non-negative"

    def unit(self, mean_gap: float, window: float) -> float:
        """What `usual` and `limits` are multiples of, `share_of` aside."""
        return self.scale * (window if self.per_window else mean_gap) ** self.time_power

    def checked(self, value: Any, name: str) -> float:
        if self.kind == "positive" and not self.may_vanish:
            return positive_number(value, name)
        number = finite_number(value, name)
        if number < 0 and self.kind != "real":
            raise InputError(f"{name} cannot be negative, but it is {number:g}. Give 0 or more.")
        return number


def parameter(description: Parameter, depth: int = 0, **default: Any) -> Any:
    """A dataclass field for a number, or with `depth` 1 or 2 for a list or a table of them."""
    return field(metadata={"parameter": description, "depth": depth}, **default)


def part(inline: bool = False) -> Any:
    """A dataclass field for a component, where one has to follow a parameter.

    An `inline` part adds nothing to the paths of its numbers, and `altered` reaches its fields.
    """
    return field(metadata={"inline": inline})


_IN_RANGE = "_in_range"
"""Marks a component that is being made from numbers which need no check of their own."""


class Component:
    """A frozen dataclass whose fields are described parameters, or further components."""

    __dataclass_fields__: ClassVar[dict[str, Field[Any]]]
    label: ClassVar[str]
    """Its name on the pages, which may be reworded."""
    slug: ClassVar[str]
    """Its name in URLs, which must never change. Without one, the class's name stands in."""

    def __init_subclass__(cls) -> None:
        if "slug" not in vars(cls):
            cls.slug = cls.__name__.lower()

    def __post_init__(self) -> None:
        if self.__dict__.pop(_IN_RANGE, False):
            return
        for name, description, depth in _layout(type(self)):
            value = getattr(self, name)
            left_out = isinstance(value, tuple) and value == self.__dataclass_fields__[name].default
            if description is not None and not left_out and not self._stands_in(name, value):
                where = f"{type(self).__name__} {name}"
                object.__setattr__(self, name, _checked(description, value, depth, where))

    def _stands_in(self, name: str, value: object) -> bool:
        """Whether `value` is a component that may take the place of this field's number."""
        return False

    def redescribed(self, found: dict[str, "Slot"]) -> dict[str, "Slot"]:
        """Its numbers by path, where their meaning depends on its other fields."""
        return found


class Verbatim(tuple):
    """A field that holds data and not parameters. It is saved, but never searched or rebuilt."""


C = TypeVar("C", bound=Component)


class Slot(NamedTuple):
    value: float
    description: Parameter


def _read_layout(kind: type) -> tuple[tuple[str, Parameter | None, int], ...]:
    return tuple(
        (each.name, each.metadata.get("parameter"), each.metadata.get("depth", 0))
        for each in fields(kind)
    )


_layout: Callable[[type], tuple[tuple[str, Parameter | None, int], ...]] = cache(_read_layout)


def _read_inline(kind: type) -> str | None:
    return next((each.name for each in fields(kind) if each.metadata.get("inline")), None)


_inline: Callable[[type], str | None] = cache(_read_inline)


def _within(path: str, owner: Component, name: str) -> str:
    """The path of a field, given that of its owner."""
    return path if name == _inline(type(owner)) else f"{path}.{name}".lstrip(".")


def _checked(description: Parameter, value: Any, depth: int, name: str) -> Any:
    if depth == 0:
        return description.checked(value, name)
    if isinstance(value, str) or not np.iterable(value) or len(value := list(value)) == 0:
        raise InputError(f"{name} must be a list with at least one entry, but it is {value}.")
    return tuple(_checked(description, x, depth - 1, f"{name}[{k}]") for k, x in enumerate(value))


def described(kind: type[Component]) -> dict[str, Parameter]:
    """The described fields of a class, by name."""
    return {name: description for name, description, _ in _layout(kind) if description}


def concrete(base: Any) -> list[Any]:
    """The classes below `base` that can be made, in the order of their definition."""
    below = [each for kind in base.__subclasses__() for each in [kind, *concrete(kind)]]
    return [kind for kind in below if "label" in vars(kind) and not inspect.isabstract(kind)]


def discovered(base: Any, package: str) -> list[Any]:
    """The classes below `base` in a package's files, simplest first. No list names them."""
    for module in pkgutil.iter_modules(importlib.import_module(package).__path__):
        importlib.import_module(f"{package}.{module.name}")
    return sorted(concrete(base), key=lambda kind: (len(_layout(kind)), len(kind.slug), kind.slug))


def from_each(kinds: Iterable[Any], make: Callable[[Any], Iterable[Any]]) -> list[Any]:
    """What `make` gives for each class. One with faulty defaults does not take the rest with it."""
    found: list[Any] = []
    for kind in kinds:
        try:
            found += make(kind)
        except InputError as error:
            warnings.warn(f"{kind.__name__} is left out, for its defaults: {error}", stacklevel=2)
    return found


def altered(component: C, **changes: Any) -> C:
    if inner := _inline(type(component)):
        own = component.__dataclass_fields__
        passed_on = {name: changes.pop(name) for name in changes.keys() - own.keys()}
        changes[inner] = altered(changes.get(inner, getattr(component, inner)), **passed_on)
    return replace(component, **changes)


def with_defaults(kind: type[C]) -> C:
    return kind(**{name: each.default for name, each in described(kind).items()})


def slots(component: Component) -> dict[str, Slot]:
    """Every number of a model by its path, such as "immigration.gap.shape" or "delay.means[1]"."""

    if "_slots" not in component.__dict__:
        component.__dict__["_slots"] = _read_slots(component)
    return dict(component.__dict__["_slots"])


def _read_slots(component: Component) -> dict[str, Slot]:
    found: dict[str, Slot] = {}
    inline = _inline(type(component))
    for name, description, _ in _layout(type(component)):
        _add_slots(found, getattr(component, name), "" if name == inline else name, description)
    return component.redescribed(found)


def _add_slots(found: dict[str, Slot], value: Any, path: str, of: Parameter | None) -> None:
    if isinstance(value, Component):
        for at, slot in slots(value).items():
            found[f"{path}.{at}" if path else at] = slot
    elif isinstance(value, tuple) and not isinstance(value, Verbatim):
        for k, entry in enumerate(value):
            _add_slots(found, entry, f"{path}[{k}]", of)
    elif of is not None:
        found[path] = Slot(value, of)


def parts_of(value: Any, kind: type[C], path: str = "") -> dict[str, C]:
    """The components of this kind within a model, by path."""
    if isinstance(value, kind):
        return {path: value}
    inner: dict[str, Any] = {}
    if isinstance(value, Component):
        inner = {
            _within(path, value, name): getattr(value, name) for name, _, _ in _layout(type(value))
        }
    elif type(value) is tuple:
        inner = {f"{path}[{k}]": entry for k, entry in enumerate(value)}
    return {
        at: part for name, each in inner.items() for at, part in parts_of(each, kind, name).items()
    }


def with_values(component: C, values: Mapping[str, float]) -> C:
    """A copy with the numbers at these paths replaced."""

    def rebuild(value: Any, path: str) -> Any:
        if isinstance(value, Component):
            changes = {
                name: rebuild(getattr(value, name), _within(path, value, name))
                for name, _, _ in _layout(type(value))
            }
            return replace(value, **changes)
        if isinstance(value, tuple) and not isinstance(value, Verbatim):
            return tuple(rebuild(entry, f"{path}[{k}]") for k, entry in enumerate(value))
        return values.get(path, value)

    return rebuild(component, "")


def builder(template: C, moving: Collection[str]) -> Callable[[Sequence[float]], C]:
    """`with_values` for a search: it takes every number in the order of `slots`.

    The numbers must each be in range. Parts in which no path is `moving` are not made again.
    """
    places = {path: place for place, path in enumerate(slots(template)) if path in moving}

    def maker(value: Any, path: str) -> Callable[[Sequence[float]], Any] | None:
        if isinstance(value, Component):
            kind = type(value)
            held = {name: getattr(value, name) for name, _, _ in _layout(kind)} | {_IN_RANGE: True}
            makers = {name: maker(each, _within(path, value, name)) for name, each in held.items()}
            parts = [(name, make) for name, make in makers.items() if make]
            return partial(_made, kind, held, parts) if parts else None
        if isinstance(value, tuple) and not isinstance(value, Verbatim):
            entries = [(each, maker(each, f"{path}[{k}]")) for k, each in enumerate(value)]
            return partial(_listed, entries) if any(make for _, make in entries) else None
        return itemgetter(places[path]) if path in places else None

    return maker(template, "") or partial(_same, template)


def _made(kind: type[C], held: dict[str, Any], parts: list[Any], values: Sequence[float]) -> C:
    made = object.__new__(kind)
    own = made.__dict__
    own.update(held)
    for name, make in parts:
        own[name] = make(values)
    made.__post_init__()
    return made


def _listed(entries: list[Any], values: Sequence[float]) -> tuple[Any, ...]:
    return tuple([make(values) if make else each for each, make in entries])


def _same(template: C, _values: Sequence[float]) -> C:
    return template


def stretched(component: C, factor: float) -> C:
    """The same thing with every duration `factor` times as long."""
    values = {
        path: value * factor**description.time_power
        for path, (value, description) in slots(component).items()
    }
    return with_values(component, values)


def resolve(component: Component, name: str) -> list[str]:
    """The paths that a user's name stands for: a path, or any unambiguous run of its parts."""
    paths = list(slots(component))
    found: dict[str, list[str]] = {}
    for path in paths:
        for ending in ".[":
            at = f".{path}.".find(f".{name}{ending}")
            if at >= 0:
                found.setdefault(path[:at], []).append(path)
                break
    if "" in found or len(found) == 1:
        return found.get("") or next(iter(found.values()))
    fault = "could mean several parameters" if found else "is not a parameter of this model"
    options = [path for group in found.values() for path in group] or paths
    raise InputError(f"{name!r} {fault}. Use one of: {', '.join(options)}.")


def title(path: str, description: Parameter) -> str:
    """A parameter's name in words, such as "Gap shape κ" or "Delay mean 2"."""
    *owners, _ = path.split(".")
    owner = owners[-1].split("[")[0].removesuffix("s") if owners else ""
    words = f"{owner} {description.label}" if owner in ("gap", "delay") else description.label
    words = f"burst {words}" if owner == "delay" and len(owners) > 1 else words
    numbers = [str(int(part.split("]")[0]) + 1) for part in path.split("[")[1:]]
    symbol = description.symbol + ",".join(numbers).translate(_SUBSCRIPTS)
    return f"{words[0].upper()}{words[1:]} {symbol}"


def titles(component: Component, fitted_only: bool = False) -> dict[str, str]:
    return {
        path: title(path, description)
        for path, (_, description) in slots(component).items()
        if description.fitted or not fitted_only
    }


_SUBSCRIPTS = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")
