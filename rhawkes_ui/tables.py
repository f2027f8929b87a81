"""Results as tables of words, for the pages and the report."""

import math

import pandas as pd

from rhawkes_core.inference.result import Fit
from rhawkes_core.parameters import slots, title
from rhawkes_ui.text import number


def estimates(fit: Fit) -> pd.DataFrame:
    described, rows = slots(fit.model), {}
    for path, row in fit.table().iterrows():
        known = 0 < row["std_error"] < math.inf
        rows[title(path, described[path].description)] = {
            "Estimate": number(row["estimate"]),
            "Standard error": number(row["std_error"], 2) if known else "–",
            "95% interval": (
                f"{number(row['lower_95'])} to {number(row['upper_95'])}" if known else row["note"]
            ),
        }
    return pd.DataFrame.from_dict(rows, orient="index")
