"""Runs the burst chain over the events, with a range of states that adapts to the data."""

import math
from collections import deque
from typing import NamedTuple

import numpy as np
from scipy import special

from rhawkes_core.data.runs import from_previous, whole
from rhawkes_core.errors import TooMuchWork
from rhawkes_core.immigration import burst_chain as chain
from rhawkes_core.immigration.base import Observed
from rhawkes_core.numerics import effort
from rhawkes_core.numerics.arrays import Floats, Ints
from rhawkes_core.progress import pulse

MOST_STATES = 20_000
_EXACT, _ROUGH = ((1e-22, 1e-45, 1e-100, 1e-280), 1e-13), ((1e-10, 1e-30), 1e-5)
"""The floors to try in turn, and the chance of the largest K kept at which one is low enough."""
_BLOCK_CELLS = 2_000_000
_BLOCK_PRODUCTS = 100_000_000
"""A block of large bursts is kept to a small part of a second, so that it can be abandoned."""
_KEPT_BLOCKS = 12
_NO_TIMES = np.empty(0)


class BurstFilter:
    """The forward and backward passes.

    A large K that is unlikely given the past can be likely given the future. The backward pass
    shows when that happens, and the passes are then repeated with a lower floor. The last blocks of
    events keep their states; earlier ones are recomputed from their first, which bounds the memory.

    shares and totals: as in `burst_chain.backward`, for every column of `data` but the first.
    events: which of those shares belong to the events after time 0.
    last: the law of K at the end of the window.
    """

    def __init__(
        self, observed: Observed, rates: Floats, size: float, delay: float, marked: bool
    ) -> None:
        self.delay, self.ratio = delay, size / (1 + size) if marked else 0.0
        self.offsets = from_previous(np.cumsum(observed.runs.ends))
        self.data, self.events = _columns(observed, rates, self.offsets)
        floors, edge_chance = _ROUGH if effort.is_rough() else _EXACT
        self.work = 0.0
        for floor in floors:
            self.floor = floor
            self.sizes = _sizes(size, self.ratio, self.floor)
            self.capacity = 48 + len(self.sizes)
            self._both_passes(self.offsets[-1] + observed.end)
            if self.totals[chain.EDGE] < edge_chance or 4 * self.capacity > MOST_STATES:
                break

    def _block(
        self, first: int, count: int, state: Floats, at: Floats = _NO_TIMES, entire: bool = False
    ) -> "Block":
        """The forward pass over `count` events from `first`, or as many as fit unless `entire`."""
        while True:
            pulse()
            products = 2 if self.ratio else len(self.sizes)
            cells = min(_BLOCK_CELLS, _BLOCK_PRODUCTS // products)
            count = count if entire else min(count, max(cells // self.capacity, 1))
            data = np.ascontiguousarray(self.data[:, first : first + count + 1])
            states, widths = (
                np.empty((data.shape[1], self.capacity)),
                np.empty(data.shape[1], np.int64),
            )
            states[0, : len(state)], widths[0] = state, len(state)
            if first + data.shape[1] < self.data.shape[1]:
                at = at[: np.searchsorted(at, data[chain.TIME, -1], side="right")]
            answers, law = np.empty((2, len(at))), (self.delay, self.sizes, self.ratio)
            weight = chain.forward(data, *law, self.floor, states, widths, np.array(at), answers)
            if not math.isnan(weight):
                self._charge(float(widths.sum()) * (0.02 + 0.001 * products))
                return Block(data, states, widths, weight, answers)
            self.capacity *= 2
            if self.capacity > 2 * MOST_STATES:
                raise TooMuchWork(
                    f"Over {MOST_STATES:,} burst events could be pending at once, which is the "
                    "limit. Lower the burst size, the burst delay or the immigration rate."
                )

    def _charge(self, units: float) -> None:
        """For a block's forward and backward pass together."""
        self.work += units
        effort.spend(units)
        if effort.too_dear(self.work):
            raise TooMuchWork("These bursts are so large or so long that their fit takes too long.")

    def _both_passes(self, end: float) -> None:
        events = self.data.shape[1] - 1
        first, state, self.log_weight = 0, np.ones(1), 0.0
        kept: deque[Block] = deque(maxlen=_KEPT_BLOCKS)
        starts: list[tuple[int, int, Floats]] = []
        while not starts or first < events:
            block = self._block(first, events, state)
            kept.append(block)
            starts.append((first, block.events, state))
            first, state = first + block.events, block.final
            self.log_weight += block.log_weight

        silence = -np.arange(len(state)) * (end - self.data[chain.TIME, -1]) / self.delay
        with np.errstate(divide="ignore"):
            logs = np.log(state) + silence
        closing = logs.max() + math.log(np.exp(logs - logs.max()).sum())
        self.log_weight, self.last = self.log_weight + closing, np.exp(logs - closing)
        self.shares, self.totals = np.empty((4, events)), np.zeros(3)
        self.totals[chain.WAITING] = -self.delay * (silence * self.last).sum()
        futures = np.zeros(self.capacity)
        futures[: len(state)] = np.exp(np.minimum(silence - closing, 690))
        for first, count, state in reversed(starts):
            block = kept.pop() if kept else self._block(first, count, state, entire=True)
            shares, law = np.empty((4, count)), (self.delay, self.sizes, self.ratio)
            chain.backward(
                block.data, *law, block.states, block.widths, futures, shares, self.totals
            )
            self.shares[:, first : first + count] = shares

    def watch(self, at: Floats, bounds: Ints | None) -> Floats:
        """At each sorted time: the log chance that no burst event came since the last event, and
        the mean of K given that."""
        first, state, answers = 0, np.ones(1), [np.empty((2, 0))]
        at = at + np.repeat(self.offsets, np.diff(whole(bounds, len(at))))
        at = np.maximum(at, 1e-300)  # An opening immigrant has come by time 0.
        while len(at):
            block = self._block(first, self.data.shape[1], state, at)
            answers.append(block.answers)
            first, state, at = first + block.events, block.final, at[block.answers.shape[1] :]
        return np.hstack(answers)


class Block(NamedTuple):
    data: Floats
    states: Floats
    widths: Ints
    log_weight: float
    answers: Floats

    @property
    def events(self) -> int:
        return len(self.states) - 1

    @property
    def final(self) -> Floats:
        return self.states[-1, : self.widths[-1]].copy()


def _columns(observed: Observed, rates: Floats, offsets: Floats) -> tuple[Floats, Ints]:
    """The chain's `data`, with the runs end to end, and where the events are among its shares."""
    runs = observed.runs
    events = np.array([observed.times + runs.per_event(offsets), rates, observed.excitation])
    # Each run begins with a restart, and the very first stands for the time before. An immigrant
    # at time 0 is an event that can be nothing else, with a weight of 1.
    extra = 1 + observed.opened
    fronts = np.zeros((3, extra.sum()))
    fronts[chain.TIME], fronts[chain.RATE] = np.repeat(offsets, extra), 1.0
    fronts[chain.RATE, np.cumsum(extra) - extra] = chain.RESTART
    data = np.insert(events, np.repeat(runs.bounds[:-1], extra), fronts, axis=1)
    return data, np.arange(len(rates)) + runs.per_event(np.cumsum(extra)) - 1


def _sizes(mean: float, ratio: float, floor: float) -> Floats:
    """The law of a burst's size, as far as it matters. For a geometric one only its length does."""
    if mean == 0:
        return np.ones(1)
    if ratio:
        return np.empty(min(math.ceil(math.log(floor) / math.log(ratio)) + 2, MOST_STATES))
    sizes = np.arange(int(mean + 40 * math.sqrt(mean) + 200))
    logs = sizes * math.log(mean) - mean - special.gammaln(sizes + 1)
    return np.exp(logs[: np.flatnonzero(logs > math.log(floor) - 3)[-1] + 2])
