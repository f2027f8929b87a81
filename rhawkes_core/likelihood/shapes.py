"""The one place where the shape of the data chooses the likelihood and the residuals."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from rhawkes_core.data.base import Data, check_data
from rhawkes_core.errors import one_of
from rhawkes_core.likelihood import counts, terms, time_change
from rhawkes_core.likelihood.intensity import rows_of
from rhawkes_core.likelihood.terms import Gradient
from rhawkes_core.models.base import MARKS, Model, check_model
from rhawkes_core.numerics.arrays import Floats
from rhawkes_core.seeds import Seed


class Form(NamedTuple):
    """Each function takes the model and the data first."""

    total: Callable[[Model, Any, list[int]], float]
    with_gradient: Callable[[Model, Any, list[int]], tuple[float, Gradient]]
    gaps: Callable[[Model, Any, str, int | None, Seed], tuple[Floats, float]]


_TIMED = Form(terms.total, terms.with_gradient, time_change.gaps)
_FORMS = {
    "events": _TIMED,
    "sequences": _TIMED,
    "counts": Form(counts.total, counts.with_gradient, counts.gaps),
}


def form_for(model: Model, data: Data) -> Form:
    check_model(model)
    check_data(data)
    if data.shape == "counts":
        model.bin_rate()  # A model that has no form for them says so.
    return _FORMS[data.shape]


def log_likelihood(model: Model, events: Data, *, of: str = "all") -> float:
    """The log-likelihood of the data on their window, given any history, in linear time.

    of: for a model with a law for its marks, "times" or "marks" gives that part alone.
    """
    form = form_for(model, events)
    streams = list(range(len(model.streams)))
    parts = {"all": [*streams, MARKS], "times": streams, "marks": [MARKS]}
    return form.total(model, events, parts[one_of(of, parts, "The part of the likelihood")])


def residual_gaps(
    model: Model, data: Data, of: str = "times", stream: int | None = None, seed: Seed = 0
) -> tuple[Floats, float]:
    """The residuals as unit exponential gaps, and the rest of the window after the last."""
    form = form_for(model, data)
    rows_of(model, stream)
    one_of(of, ("times", "types", "marks"), "The kind of residual")
    return form.gaps(model, data, of, stream, seed)


def residuals(
    model: Model, events: Data, *, of: str = "times", stream: int | None = None, seed: Seed = 0
) -> Floats:
    """Rosenblatt residuals: independent U(0, 1) under the model. History has none.

    of: "times"; "types", which are randomised with `seed`; or "marks".
    stream: the times of this stream alone, in place of all streams pooled.
    """
    return -np.expm1(-residual_gaps(model, events, of, stream, seed)[0])
