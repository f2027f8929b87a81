"""Our simulation results beside a paper's."""

from collections.abc import Sequence

import numpy as np
import pandas as pd


def beside(fits: pd.DataFrame, truth: float, theirs: Sequence[float], runs: int) -> list[str]:
    """Mean, spread, mean standard error and coverage as "ours (theirs)", then z of the means.

    Coverage is that of estimate ± 1.96 standard errors, as in the papers.
    """
    values, errors = fits["estimate"], fits["std_error"]
    covered = (values - truth).abs() < 1.96 * errors
    ours = values.mean(), values.std(), errors[np.isfinite(errors)].mean(), covered.mean()
    z = (ours[0] - theirs[0]) / np.sqrt(ours[1] ** 2 / len(values) + theirs[1] ** 2 / runs)
    return [*(f"{a:.3f} ({b:.3f})" for a, b in zip(ours, theirs, strict=False)), f"{z:+.1f}"]
