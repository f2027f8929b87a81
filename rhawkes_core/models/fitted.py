"""Lets a fit stand in for a model and its data, in functions that lie below the fitting."""

from collections.abc import Callable, Mapping
from functools import wraps
from inspect import signature
from typing import Any, Concatenate, ParamSpec, Protocol, TypeVar, cast, overload

from rhawkes_core.data.base import Data
from rhawkes_core.models.base import Model

P = ParamSpec("P")
D_contra = TypeVar("D_contra", bound=Data, contravariant=True)
R_co = TypeVar("R_co", covariant=True)


class Fitted:
    """A model, with the data that it was fitted to and the parameters that were held."""

    model: Model
    events: Data
    fixed: frozenset[str]
    degrees_of_freedom: float


class TakesFit(Protocol[D_contra, P, R_co]):
    @overload
    def __call__(
        self, model: Model | Fitted, events: D_contra, *args: P.args, **kwargs: P.kwargs
    ) -> R_co: ...

    @overload
    def __call__(self, model: Fitted, *args: P.args, **kwargs: P.kwargs) -> R_co: ...


def takes_fit(
    implied: Callable[[Fitted, Data], Mapping[str, object]] = lambda fit, events: {},
) -> Callable[[Callable[Concatenate[Model, D_contra, P], R_co]], TakesFit[D_contra, P, R_co]]:
    """For a function of `model` and `events`. After a fit, the events are by default its own.

    implied: the other arguments whose defaults follow from the fit and the events.
    """

    def decorate(function: Callable[..., Any]) -> Any:
        @wraps(function)
        def call(model: Model | Fitted, *args: Any, **kwargs: Any) -> Any:
            if not isinstance(model, Fitted):
                return function(model, *args, **kwargs)
            if "events" not in kwargs and not (args and isinstance(args[0], Data)):
                args = model.events, *args
            given = signature(function).bind(model.model, *args, **kwargs).arguments
            return function(**{**implied(model, cast(Data, given["events"])), **given})

        return call

    return decorate
