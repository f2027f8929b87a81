"""The prior, the likelihood and the posterior of η, and samples from that posterior."""

import numpy as np

from rhawkes_core.data.clock import Clock
from rhawkes_core.experiments.beliefs import Belief, Bell
from rhawkes_core.models.hawkes import Hawkes
from rhawkes_core.numerics.arrays import Floats
from rhawkes_ui.figures import canvas as c

_RATIO = "Branching ratio η"


def prior_to_posterior(
    prior: Bell, alone: Belief, after: Belief | None, clock: Clock, truth: Hawkes | None = None
) -> c.Canvas:
    """With a `truth` the axes hold still. Without one, the draws fill their panel."""
    beliefs = [alone] if after is None else [alone, after]
    fine = [x.ratios.mean() + x.ratios.std() * np.linspace(-5, 5, 80) for x in beliefs]
    grid = np.unique(np.concatenate([np.linspace(0, prior.top, 151), *fine]).clip(0, prior.top))
    curves = [
        c.line(grid, prior.heights(grid), c.PINNED, "Prior", 2.5, dash="dot"),
        c.band(grid, 0.0, alone.heights(grid, prior.top), c.DATA, "Likelihood", 0.3),
    ]
    draws = [c.dots(alone.ratios, alone.delays, c.faint(c.DATA, 0.3), size=4)]
    if after:
        curves.append(c.line(grid, after.heights(grid, prior.top), c.FITTED, "Posterior", 3.5))
        draws.append(c.dots(after.ratios[after.kept], after.delays[after.kept], c.FITTED, size=4))
    whole = across = c.axis(_RATIO, range=[0, prior.top])
    up = c.axis(c.with_unit("Mean delay" if alone.are_means else "Median delay", clock))
    if truth:
        ratio, delay = truth.spectral_radius, truth.delay.expectation
        curves.append(c.line([ratio, ratio], [0, 1.05], c.THEORY, "Truth", dash="dash"))
        draws.append(c.dots([ratio], [delay], c.THEORY, size=13, symbol="diamond"))
        up |= c.LOG | {"range": np.log10([delay / 12, delay * 40]).tolist()}
    else:
        across = c.axis(_RATIO)
        up |= c.DECADES if alone.delays.max() > 100 * alone.delays.min() else {}
    heights = c.axis("Relative height", range=[0, 1.05], showticklabels=False, showgrid=False)
    canvas = c.Canvas("The prior, the likelihood and the posterior of η, with joint draws", 400)
    canvas.grid([("η", curves, whole, heights), ("η and the delay", draws, across, up)], 2)
    return canvas


def sample_paths(grid: Floats, totals: Floats, clock: Clock) -> c.Canvas:
    """totals: a row of running totals for the data, and then one for each sample."""
    x, count = c.on_clock(clock, grid), len(totals) - 1
    samples = np.column_stack([totals[1:], np.full(count, np.nan)]).ravel()
    paths = np.tile(np.append(x, x[-1]), count)
    traces = [
        c.line(paths, samples, c.faint(c.FITTED, 0.4), "Samples from the posterior", 1.2),
        c.line(x, totals[0], c.DATA, "Your data", 3.5),
    ]
    canvas = c.Canvas("The running total of the data, among samples from the posterior", 280)
    top = 1.05 * min(np.nanmax(totals), 2 * totals[0, -1])
    canvas.panel(
        traces, c.time_axis(clock, (grid[0], grid[-1])), c.axis("Events so far", range=[0, top])
    )
    return canvas
