"""Outside causes as a curve for the rate of immigrants."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import fields
from typing import Any, NamedTuple

from rhawkes_core.advice import Advice
from rhawkes_core.curves.base import Curve
from rhawkes_core.curves.constant import Constant
from rhawkes_core.curves.covariates import Covariates
from rhawkes_core.curves.trend import ExponentialTrend
from rhawkes_core.data.base import Data, check_data
from rhawkes_core.errors import InputError
from rhawkes_core.fitting.fit import fit
from rhawkes_core.fitting.result import Fit
from rhawkes_core.immigration.modulated import Modulated
from rhawkes_core.immigration.poisson import Poisson
from rhawkes_core.models.base import Model
from rhawkes_core.models.editing import carried_over
from rhawkes_core.models.hawkes import OneStream
from rhawkes_core.notes import Note
from rhawkes_core.parameters import Component, altered, parts_of
from rhawkes_core.progress import Progress, each
from rhawkes_core.reading.covariates import Step, changes_at, merged, steps_in
from rhawkes_core.reading.table.loading import load_table
from rhawkes_core.reading.table.table import Column


def read_covariates(
    source: Any,
    data: Data,
    columns: Column | Sequence[Column] | None = None,
    time: Column | Sequence[Column] | None = None,
    *,
    changes: Mapping[str, Any] | None = None,
    future: bool = False,
    date_order: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    sheet: str | int | None = None,
) -> Covariates:
    """Read outside causes, and place them on the data's clock. Each value holds until the next row.

    Parameters
    ----------
    source : a table as for `read_events`, which may be the file of the counts itself; or None.
    data : the Events, Sequences or Counts that the causes act on.
    columns : the causes. By default every column of numbers but the time.
    time : the time column. By default the likeliest; counts need none if there is a row per bin.
    changes : by name, the times at which something changed, in the data's own terms. Each is a
        cause that goes from 0 to 1.
    future : the values are for `forecast`, so they need not cover the window or change within it.
    date_order, decimal, encoding, sheet : as for `read_events`.

    Returns
    -------
    Covariates with no effects yet: the rate to give to Poisson, and then to `fit`.

    References
    ----------
    The manual of models, docs/models.md.

    Examples
    --------
    >>> cases = rh.read_counts({"date": ["2024-05-01", "2024-05-02"], "cases": [9, 4]})
    >>> rh.read_covariates(None, cases, changes={"closure": "2024-05-02"}).table
    ((0.0, 0.0), (1.0, 1.0))
    """
    check_data(data)
    if not isinstance(changes, Mapping | None):
        raise InputError('`changes` goes from names to times, as in {"lockdown": "2020-03-23"}.')
    steps: dict[str, Step] = {}
    if source is not None:
        table = load_table(source, encoding=encoding, sheet=sheet, decimal=decimal)
        steps = steps_in(table, data, columns, time, date_order)
    return curve_of([steps, changes_at(changes or {}, data)], data, for_fitting=not future)


def curve_of(groups: list[dict[str, Step]], data: Data, for_fitting: bool = True) -> Covariates:
    steps = {name: step for group in groups for name, step in group.items()}
    if not steps:
        raise InputError("There is no cause. Give a table, or a time at which something changed.")
    if len(steps) < sum(map(len, groups)):
        raise InputError("Two causes have the same name. Rename one.")
    table: Any = merged(steps, data, for_fitting)
    return Covariates(0.5 / data.mean_gap, (0.0,) * len(steps), table, tuple(steps))


def with_future(part: Any, start: float, future: Covariates) -> Any:
    """A model, or any part of one, whose causes take these values from `start` on."""
    if isinstance(part, Covariates):
        return part.continued(start, future)
    if isinstance(part, Component):
        inner = {field.name: getattr(part, field.name) for field in fields(part)}
        return altered(part, **{name: with_future(x, start, future) for name, x in inner.items()})
    return tuple(with_future(x, start, future) for x in part) if type(part) is tuple else part


def holding_notes(model: Model, data: Data) -> list[str]:
    if all(curve.times[-1] >= data.end for curve in parts_of(model, Covariates).values()):
        return []
    return [Note("The outside causes are held at their last values.", Advice.FUTURE)]


class Contest(NamedTuple):
    """The fit with the causes, and those with a constant rate and with a steady trend."""

    fit: Fit
    constant: Fit
    trend: Fit


def fit_causes(
    curve: Covariates, data: Data, like: OneStream, held: Collection[str], progress: Progress
) -> Contest:
    """The curve takes the place of any changing rate of `like`. The rest of that model stays."""
    is_random = isinstance(like.immigration, Modulated) or like.immigration.needs_groups
    kind = Poisson(1.0) if is_random else like.immigration

    def one(rate: Curve | None) -> Fit:
        steady = kind if kind.steady else kind.with_curve(Constant(1.0))
        immigration = steady if rate is None else kind.with_curve(rate)
        guess = altered(like, immigration=immigration).initial_guess(data, data.time_scale)
        start, fixed = carried_over(like, altered(like, immigration=guess.immigration), held)
        return fit(start, data, fixed=fixed)

    rates: list[Curve | None] = [curve, None, ExponentialTrend(1.0, 0.0)]
    return Contest(*each(one, rates, progress))
