"""Each simulator at work, drawn from the trace of a real run."""

from collections.abc import Mapping

import numpy as np
import plotly.graph_objects as go

from rhawkes_core.data.clock import Clock
from rhawkes_core.numerics.arrays import Floats, Ints
from rhawkes_core.simulation import cloud, thinning
from rhawkes_core.simulation.repeat import Tally, generations
from rhawkes_core.simulation.simulate import Run
from rhawkes_core.simulation.truth import true_compensator, true_intensities
from rhawkes_ui.figures import canvas as c
from rhawkes_ui.figures.animation import AnimationStep
from rhawkes_ui.figures.pixels import curve_points
from rhawkes_ui.figures.timeline import BARE, KINDS, Row, barcode, kinds_of, true_rows
from rhawkes_ui.text import number

MOST_STEPS = 80
_MOST_POINTS = 1500
_INTENSITY = "Intensity λ(t)"
HEIGHT = 540
ALL, LAST = slice(None), slice(-1, None)


def _by_kind(run: Run, x: Floats, y: Floats, shown: np.ndarray, size: float = 10) -> list[c.Trace]:
    """A dot for each of the first events where `shown` holds."""
    kinds = run.kinds[: len(x)]
    masks = {kind: shown & (kinds == kind) for kind in kinds_of(run)}
    return [
        c.dots(x[mask], y[mask], KINDS[kind][1], KINDS[kind][0], size, symbol=c.SYMBOLS[kind])
        for kind, mask in masks.items()
    ]


def _canvas(
    description: str,
    run: Run,
    end: float,
    traces: list[c.Trace],
    y: dict,
    shown: np.ndarray,
    *more: Row,
) -> c.Canvas:
    """A panel over the barcode of the events so far."""
    times, kinds = run.events.times[: len(shown)], run.kinds[: len(shown)]
    bars = [
        barcode(times[shown & (kinds == kind)], (0, end), KINDS[kind][1], (0, KINDS[kind][2]))
        for kind in kinds_of(run)
    ]
    canvas = c.Canvas(description, HEIGHT)
    rows = [(traces, y, 0.88), *more, (bars, BARE | c.axis("Events", range=[0, 1]), 0.12)]
    canvas.stack(c.time_axis(Clock(), (0, end)), rows)
    return canvas


def thinning_steps(run: Run, which: slice = ALL) -> list[AnimationStep]:
    assert run.trace is not None
    trace = run.trace[run.trace["time"] <= run.events.end]
    drawn = np.flatnonzero(trace["outcome"] != thinning.NO_CANDIDATE)
    if len(drawn) > MOST_STEPS:
        drawn = drawn[:MOST_STEPS]
        trace = trace[: drawn[-1] + 1]
    start, time, bound, height, intensity, outcome = trace.to_numpy().T
    end, top = time[-1] * 1.01, 1.08 * min(bound.max(), 4 * np.quantile(bound, 0.75)) or 1.0
    born = np.flatnonzero(np.isin(outcome, [thinning.ACCEPTED, thinning.INVERTED]))
    at = np.union1d(curve_points(run.events.times, (0, time[-1]), columns=250), time)
    parts = true_intensities(run, at)
    curve = np.minimum(run.plan.model.respond(parts.sum(axis=0)), 1.2 * top)
    base = np.minimum(parts[0], 1.2 * top)
    reach = min(top, _MOST_POINTS / end)
    scenery = c.dots(
        *cloud.points(run.key, run.events.end, reach, end), c.faint(c.REJECTED, 0.6), size=4
    )
    y, roof = np.minimum(height, 0.99 * top), np.minimum(bound, 1.2 * top)

    steps = []
    for number_drawn, row in list(enumerate([*drawn, len(time) - 1], start=1))[which]:
        done = np.arange(len(time)) <= row
        rejected, inverted = (done & (outcome == k) for k in (thinning.REJECTED, thinning.INVERTED))
        kept, missed = (done & (outcome == thinning.ACCEPTED)).sum(), rejected.sum()
        current = [row] if number_drawn <= len(drawn) else []
        past = at <= time[row]
        immigration = c.line(at[past], base[past], c.IMMIGRANT, width=1)
        fill = {"fill": "tozeroy", "fillcolor": c.faint(c.IMMIGRANT, 0.15)}
        traces = [
            scenery,
            *([immigration | fill] if run.plan.model.has_parents else []),
            c.line(at[past], curve[past], c.DATA, _INTENSITY),
            c.segments((start[done], roof[done]), (time[done], roof[done]), c.THEORY, "Bound", 2.5),
            c.dots(time[rejected], y[rejected], c.REJECTED, "Rejected", 9, symbol="x"),
            *_by_kind(run, time[born], y[born], born <= row),
            c.dots(time[current], y[current], c.DATA, size=22, symbol="circle-open"),
        ]
        if (outcome == thinning.INVERTED).any():
            ring = {"symbol": "square-open"}
            traces.append(
                c.dots(time[inverted], y[inverted], c.DATA, "Drawn by inversion", 17, **ring)
            )
        rate = f"{kept} of {kept + missed} candidates kept ({kept / max(kept + missed, 1):.0%})"
        if not current:
            caption = f"Acceptance rate: {rate}."
        elif outcome[row] == thinning.INVERTED:
            caption = f"t = {time[row]:.3f}: inside a spike, so drawn by inversion. {rate}."
        else:
            side = "under" if outcome[row] == thinning.ACCEPTED else "over"
            caption = (
                f"t = {time[row]:.3f}, bound {number(bound[row])}: height {number(height[row])} is "
                f"{side} λ = {number(intensity[row])}, so "
                f"<b>{'accept' if side == 'under' else 'reject'}</b>. {rate}."
            )
        axis = c.axis("Rate", range=[-0.03 * top, top])
        canvas = _canvas("Thinning, step by step", run, end, traces, axis, born <= row)
        steps.append(
            AnimationStep(str(number_drawn) if current else "end", caption, canvas, time[-1])
        )
    return steps


def before_thinning(run: Run) -> c.Canvas:
    """The cloud and the intensity on the axes of `thinning_steps`, with no point chosen yet."""
    finished = thinning_steps(run, LAST)[0].canvas
    points = finished.traces[0]
    curve = next(trace for trace in finished.traces if trace["name"] == _INTENSITY)
    canvas = c.Canvas("Points scattered evenly, and the intensity", HEIGHT)
    traces = [c.dots(points["x"], points["y"], c.DATA, "Scattered points", 6), curve]
    canvas.panel(traces, finished.layout["xaxis"], finished.layout["yaxis"])
    return canvas


def family_trees(
    run: Run, x: Floats, y: Floats, shown: np.ndarray, size: float = 10
) -> list[c.Trace]:
    assert run.events.parents is not None
    parents = run.events.parents[: len(x)]
    children = np.flatnonzero(shown & (parents >= 0))
    ends = (x[parents[children]], y[parents[children]]), (x[children], y[children])
    return [c.segments(*ends, c.faint(c.DATA, 0.6)), *_by_kind(run, x, y, shown, size)]


def cluster_steps(run: Run, which: slice = ALL, intensity: bool = False) -> list[AnimationStep]:
    assert run.events.parents is not None
    times, depth = run.events.times, generations(run.events.parents)
    deepest = int(depth.max(initial=0))
    levels = sorted({*range(min(deepest, 25)), deepest})
    ticks = {"range": [-0.4, deepest + 0.5], "dtick": max(1, deepest // 8)}
    end, more = run.events.end, []
    if intensity:
        areas, rate, share = true_rows(run, (0.0, end), columns=300)[0]
        more.append((c.unnamed(areas), rate, share))

    def step(label: str, caption: str, shown: np.ndarray, scale: float) -> AnimationStep:
        traces = family_trees(run, times, depth.astype(float) * scale, shown)
        axis = c.axis("Generation", **ticks)
        canvas = _canvas("Family trees by generation", run, end, traces, axis, shown, *more)
        return AnimationStep(label, caption, canvas, end)

    steps = []
    for level in levels:
        count, before = (depth == level).sum(), (depth == level - 1).sum()
        caption = f"Generation {level}: {count} immigrants arrive."
        if level:
            caption = f"Generation {level}: {before} parents have {count} children in the window."
        steps.append((str(level), caption, depth <= level, 1.0))
    everything = depth >= 0
    for scale in (0.6, 0.3, 0.1, 0.0):
        caption = (
            f"The trees collapse onto the time axis: all {len(times)} events look alike there."
        )
        steps.append(("↓", caption, everything, scale))
    caption = f"{(depth == 0).sum()} trees with {len(times)} events, {deepest} generations deep."
    return [step(*each) for each in [*steps, ("end", caption, everything, 1.0)][which]]


def inverse_steps(run: Run, which: slice = ALL) -> list[AnimationStep]:
    assert run.trace is not None
    times = run.events.times[:MOST_STEPS]
    draws = run.trace["step"].to_numpy()[: len(times)]
    until = run.events.end if len(times) == len(run.events) else times[-1]
    end = min(1.01 * until, run.events.end)
    at = np.union1d(np.linspace(0, end, 300), times)
    curve, levels = true_compensator(run, at), np.cumsum(draws)

    steps = []
    for count in [*range(1, len(times) + 1), None][which]:
        shown = np.arange(len(times)) < (count or len(times))
        last = slice((count or 1) - 1, count or 0)
        known = at <= (times[count - 1] if count else end)
        t, level = times[shown], levels[shown]
        traces = [
            c.segments((0, level), (t, level), c.faint(c.DATA, 0.35), width=1),
            c.segments((t, level), (t, 0), c.faint(c.DATA, 0.35), width=1),
            c.line(at[known], curve[known], c.FITTED, "Compensator Λ(t)", 2.5),
            c.segments((0, level), (end / 70, level), c.THEORY, "Unit exponential steps", 2.5),
            c.segments(
                (0, levels[last]), (times[last], levels[last]), c.THEORY, width=2, dash="dash"
            ),
            c.segments(
                (times[last], levels[last]), (times[last], 0), c.THEORY, width=2, dash="dash"
            ),
            *_by_kind(run, times, levels, shown, 8),
        ]
        caption = f"{len(times)} steps became {len(times)} events. Where Λ is steep, they crowd."
        if count:
            caption = (
                f"Step {count}: draw E = {draws[count - 1]:.3f}. "
                f"Λ reaches {levels[count - 1]:.3f} at <b>t = {times[count - 1]:.3f}</b>."
            )
        axis = c.axis("Sum of the steps", range=[0, 1.04 * max(curve[-1], 1e-9)])
        canvas = _canvas("The inverse compensator, step by step", run, end, traces, axis, shown)
        steps.append(AnimationStep(str(count or "end"), caption, canvas, until))
    return steps


def count_distributions(tallies: Mapping[str, Tally], mean: float) -> go.Figure:
    """The methods are the same thing three ways, so they share a colour and differ by dash."""
    counts: Ints = np.concatenate([tally.counts for tally in tallies.values()])
    highest = int(np.quantile(counts, 0.995)) + 1
    width = max(1, (highest - counts.min()) // 25)
    edges = np.arange(counts.min() - 0.5, highest + width, width)
    traces, top = [], 0.0
    for (name, tally), dash in zip(tallies.items(), ("solid", "dash", "dot"), strict=True):
        shares = np.histogram(tally.counts, edges)[0] / len(tally.counts)
        traces.append(c.line(edges, np.append(shares, 0), c.DATA, name, shape="hv", dash=dash))
        top = max(top, shares.max())
    traces.append(
        c.line([mean, mean], [0, 1.05 * top], c.THEORY, f"Theory: mean {number(mean)}", 3)
    )
    canvas = c.Canvas("The count of events by each method, over many runs", 380)
    canvas.panel(traces, c.axis("Events in the window"), c.axis("Share of runs"))
    return canvas.figure()
