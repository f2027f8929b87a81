"""The likelihood of counts in bins.

Bin k gets θₖ seeds on average: immigrants, and children of earlier bins in any stream. Each event
has ξ children within its own bin, and `count_law` says what follows. Those children cannot be given
a direction, so only a stream's own are counted.

It takes parents to be uniform in their bins, which becomes exact for delays far below or far
above a bin. Where bins differ in length, as months do, the immigrants fill each bin's true length,
and the children of earlier bins follow those bins' rates and not their counts. So a steady process
has the same mean per day in every bin.
"""

import zlib
from functools import reduce
from typing import NamedTuple, cast

import numpy as np

from rhawkes_core.data.counts import Counts
from rhawkes_core.distributions.base import Distribution
from rhawkes_core.distributions.binning import convolve, correlate, lag_chances
from rhawkes_core.errors import InputError
from rhawkes_core.immigration.binned import Binned, Streamwise, Weighed
from rhawkes_core.likelihood import count_law
from rhawkes_core.likelihood.terms import Gradient
from rhawkes_core.models.base import Model
from rhawkes_core.models.multi import MultiHawkes
from rhawkes_core.numerics.arrays import Floats, Ints
from rhawkes_core.seeds import Seed, spawn


def columns(values: np.ndarray) -> np.ndarray:
    """With a row for each bin, also if there is only one stream."""
    return values.reshape(len(values), -1)


class Route(NamedTuple):
    """All the children that wait by one law of delay.

    chances: the rows of `lag_chances`. ratios: by stream of the child and of the parent.
    lagged: by bin and stream of the parent, the children of earlier bins for a ratio of 1.
    """

    chances: Floats
    ratios: Floats
    lagged: Floats


class Seeds(NamedTuple):
    """For each bin, the immigrants and the mean number of children of earlier bins.

    One stream has a column for each state of its immigration, and several have one each.
    ratios: each bin's η, or 1 where the routes hold the ratios. pressure: the children for a 1
    there, shaped as the counts are.
    """

    immigration: Binned
    pressure: Floats
    ratios: Floats
    routes: list[Route]
    scatter: float = 0.0

    @property
    def children(self) -> Floats:
        return self.pressure if self.pressure.ndim > 1 else self.ratios * self.pressure

    @property
    def within(self) -> Floats:
        """ξ, by bin and stream."""
        own = sum(route.chances[0, 0] * route.ratios.diagonal() for route in self.routes)
        return np.dot(self.ratios[:, None], np.array(own, float, ndmin=2))

    @property
    def total(self) -> Floats:
        """θ, by bin and column."""
        return self.immigration.means + columns(self.children)

    def law(self, counts: Ints, gradient: bool = False) -> Floats:
        """The log chances of the counts, and with `gradient` their derivatives by θ, ξ and ψ."""
        n, thetas = columns(counts).astype(float, order="C"), np.ascontiguousarray(self.total)
        out = np.empty((4 if gradient else 1, *thetas.shape))
        count_law.log_chances(n, thetas, self.within, self.scatter, out)
        return out

    def log_chances(self, counts: Ints) -> Floats:
        return self.law(counts)[0]

    def weigh(self, data: Counts, logs: Floats | None = None) -> Weighed:
        """A history tells about a hidden state, but is not explained itself.

        So its term is taken off, and in its bins `after` holds only what the window adds.
        """
        logs, scored = self.log_chances(data.counts) if logs is None else logs, columns(data.scored)
        if logs.shape == scored.shape or not data.has_history:
            found = self.immigration.weigh(np.where(scored, logs, 0.0))
            return Weighed(found.term, found.before, found.after * scored, found.by_moves)
        masks = data.seen[:, None], (data.seen & ~data.scored)[:, None]
        whole, past = (self.immigration.weigh(np.where(mask, logs, 0.0)) for mask in masks)
        after = whole.after * masks[0] - past.after * masks[1]
        return Weighed(whole.term - past.term, whole.before, after, whole.by_moves - past.by_moves)


def check_streams(model: Model, data: Counts) -> None:
    model.check_counts()
    own = len(model.branching) if isinstance(model, MultiHawkes) else 0
    if own and own != len(data.type_names):
        raise InputError(
            f"The model has {own} streams, but the counts have {len(data.type_names) or 1}. "
            "Give a column of counts for each of two or more streams, or use Hawkes for one."
        )
    if not own:
        data.check_single()


def seeds(
    model: Model, like: Counts, counts: Ints, imported: np.ndarray | None, gradient: bool = False
) -> Seeds:
    """For these counts, in bins that begin as those of `like` do, and may be more or fewer.

    imported: known immigrants, which are not among the counts. All their children are seeds.
    """
    check_streams(model, like)
    bins = len(counts)
    edges = like.edges if bins == len(like) else like.edges_at(np.arange(bins + 1))
    sizes = like.sizes(bins)[:, None] if like.months else 1.0

    def route(delay: Distribution, ratios: Floats) -> Route:
        chances = lag_chances(delay, like.width, bins, gradient)
        later = chances[0].copy()
        later[0] = 0.0
        lagged = convolve(columns(counts) / sizes, later)
        if imported is not None:
            lagged += convolve(imported[:, None] / sizes, chances[0])
        return Route(chances, ratios, np.maximum(sizes * lagged, 0.0))

    if isinstance(model, MultiHawkes):
        parts, matrix = (
            [x.binned(edges) for x in model.backgrounds.values()],
            model.branching_matrix,
        )
        routes = [route(law, pairs * matrix) for law, pairs in model.routes.values()]
        pressure = reduce(np.add, (each.lagged @ each.ratios.T for each in routes))
        immigrants = Streamwise(parts, model.shares)
        return Seeds(immigrants, pressure, np.ones(bins), routes, model.scatter or 0.0)
    (stream,) = model.streams
    (link,), immigration = stream.links, stream.immigration.binned(edges)
    if link.ratio == 0:
        return Seeds(immigration, np.zeros(bins), np.zeros(bins), [])
    ratios, only = np.full(bins, link.ratio), route(link.delay, np.ones((1, 1)))
    if link.curve:
        ratios = np.maximum(np.diff(link.curve.integral(edges)), 0.0) / np.diff(edges)
    return Seeds(immigration, only.lagged[:, 0], ratios, [only])


def seeds_of(model: Model, data: Counts, gradient: bool = False) -> Seeds:
    return seeds(model, data, data.parents, data.imported, gradient)


def total(model: Model, data: Counts, terms: list[int]) -> float:
    return seeds_of(model, data).weigh(data).term if 0 in terms else 0.0


def with_gradient(model: Model, data: Counts, terms: list[int]) -> tuple[float, Gradient]:
    found = seeds_of(model, data, gradient=True)
    law = found.law(data.counts, gradient=True)
    weighed = found.weigh(data, law[0])
    law[1:] *= weighed.after
    _, by_seeds, by_within, by_scatter = law
    by_children, by_within = (columns(_by_stream(x, data)) for x in (by_seeds, by_within))

    def by_delay(route: Route) -> Floats:
        if not route.chances[1:].any():  # Such as a delay of exactly one bin.
            return route.chances[1:, 0]
        sizes = data.sizes(len(data))[:, None]
        pulls, lags = (sizes * found.ratios[:, None] * by_children) @ route.ratios, route.chances[0]
        by_lag = correlate(pulls, columns(data.parents) / sizes, len(lags))
        by_lag[0] = found.ratios @ by_within @ route.ratios.diagonal()
        if data.imported is not None:
            by_lag += correlate(pulls, data.imported[:, None] / sizes, len(lags))
        return route.chances[1:] @ by_lag

    if isinstance(model, MultiHawkes):
        immigrants = cast(Streamwise, found.immigration)
        gradient = dict(zip(model.backgrounds, immigrants.gradients(by_seeds), strict=True))
        by_ratio, by_own = np.zeros(()), np.diag(found.ratios @ by_within)
        for (path, (_, pairs)), route in zip(model.routes.items(), found.routes, strict=True):
            by_entry = by_children.T @ route.lagged + route.chances[0, 0] * by_own
            by_ratio = by_ratio + pairs * by_entry
            gradient[path] = by_delay(route)
        gradient["branching"] = model.branching_gradient(by_ratio)
        if model.shares:
            gradient["shares"] = immigrants.whole @ by_seeds
        if model.scatter is not None:
            gradient["scatter"] = by_scatter.sum()[None]
        return weighed.term, gradient
    (stream,) = model.streams
    gradient = {stream.immigration_path: found.immigration.gradient(by_seeds, weighed.by_moves)}
    for link, route in zip(stream.active_links, found.routes, strict=True):
        by_bin = by_children[:, 0] * found.pressure + by_within[:, 0] * route.chances[0, 0]
        by_ratio = by_bin.sum(keepdims=True)
        if link.curve:
            by_edge = -np.diff(by_bin / np.diff(data.edges), prepend=0.0, append=0.0)
            by_ratio = link.curve.integral_gradient(data.edges, by_edge)
        gradient |= {link.ratio_path: by_ratio, link.delay_path: by_delay(route)}
    return weighed.term, gradient


def _by_stream(values: Floats, data: Counts) -> Floats:
    """Shaped as the counts are, with any states added up."""
    return values if data.type_names else values.sum(axis=1)


def expected(model: Model, data: Counts) -> tuple[Floats, Floats]:
    """Each count's mean number of immigrants and of offspring, given the bins before it.

    From ξ = 1 upward a bin has no mean, and its own count stands in for the parents within it.
    """
    found = seeds_of(model, data)
    immigrants = _by_stream(found.weigh(data).before * found.immigration.means, data)
    within = _by_stream(found.within, data)
    mean = (immigrants + found.children) / np.where(within < 1, 1 - within, 1.0)
    return immigrants, found.children + within * np.where(within < 1, mean, data.parents)


def offspring_share(model: Model, data: Counts) -> float:
    found, n = seeds_of(model, data), columns(data.counts)
    theta = np.maximum(found.total, 1e-300)
    lifted = theta * (1 + found.scatter)
    seen = np.where(n > 0, 1 + lifted * (n - 1) / (lifted + found.within * n), 0.0)  # E[seeds | n].
    immigrants = found.weigh(data).after * seen * (found.immigration.means / theta)
    return float(1 - immigrants[data.scored].sum() / max(data.count, 1))


def gaps(
    model: Model, data: Counts, of: str, stream: int | None, seed: Seed
) -> tuple[Floats, float]:
    """−log(1 − U) for each count, stream by stream. U is a random point in its step of the law."""
    if of != "times":
        raise InputError(f"Counts have no {of}, so there are no residuals of them.")
    found, (own, bins) = seeds_of(model, data), np.nonzero(columns(data.scored).T)
    counts = columns(data.counts)[bins, own]
    # With the seed alone, every data set would share one draw, and so that draw's luck in a test.
    uniforms = np.random.default_rng([*spawn(seed, 1), zlib.crc32(counts.tobytes())]).random(
        len(counts)
    )
    thetas, chances = (
        x.reshape(*columns(data.counts).shape, -1)[bins, own]
        for x in (np.maximum(found.total, 1e-300), found.weigh(data).before)
    )
    withins = found.within[bins, own]
    count_law.randomise(counts.astype(float), thetas, chances, withins, found.scatter, uniforms)
    kept = uniforms if stream is None else uniforms[own == stream]
    return -np.log1p(-np.minimum(kept, 1 - 1e-16)), 0.0


def level_chances(model: Model, data: Counts, at: Floats) -> Floats:
    found = seeds_of(model, data)
    logs = np.where(data.seen[:, None], found.log_chances(data.counts), 0.0)
    return found.immigration.weigh(logs).after[np.searchsorted(data.edges[1:-1], at, side="right")]
