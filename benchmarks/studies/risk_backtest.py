"""Exceptions of the 99% value at risk on the shipped dollar rates, fitted once and refitted."""

from pathlib import Path

import pandas as pd

import rhawkes_core as rh
from benchmarks.measure import table

RATES = Path(__file__).parents[2] / "assets" / "data" / "euro_rates.csv"


def main() -> None:
    prices, rows = pd.read_csv(RATES)["USD"], []
    for refit, window in ((None, 1000), (250, 1000), (None, 500), (None, 4998)):
        result = rh.backtest_risk(prices, refit=refit, window=window)
        counts = [*result.table["exceptions"], *result.baseline_table["exceptions"]]
        rows.append([refit, window, *counts])
    table(["`refit`", "`window`", *result.table.index, *result.baseline_table.index], rows)


if __name__ == "__main__":
    main()
