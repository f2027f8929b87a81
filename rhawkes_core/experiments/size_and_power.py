"""How often each residual test rejects a model that is right, or wrong."""

import pandas as pd

from rhawkes_core.data.base import Data
from rhawkes_core.diagnostics.diagnose import LEVEL
from rhawkes_core.fitting.fit import fit
from rhawkes_core.models.base import Model


def fit_afresh(model: Model, events: Data, fixed: tuple[str, ...]) -> Model:
    return fit(model, events, fixed=fixed).model


def rejection_rates(p_values: pd.DataFrame, level: float = LEVEL) -> pd.Series:
    """Among the runs in which each test could be made. Tests that never could are left out."""
    made = p_values.dropna(axis="columns", how="all")
    return (made < level).sum() / made.count()
