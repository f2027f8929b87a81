"""Results as tables of words, for the pages and the report."""

import math
import re
from collections.abc import Mapping, Sequence

import pandas as pd

from rhawkes_core.diagnostics.diagnose import LEVEL
from rhawkes_core.diagnostics.poisson_tests import MAIN_CHECKS
from rhawkes_core.fitting.estimates import BOUNDARY, FLAT, NO_EFFECT, ROUGH
from rhawkes_core.fitting.result import Fit
from rhawkes_core.fitting.typical import typical_delay
from rhawkes_core.forecasting.risk.backtest import MODELS, Backtest
from rhawkes_core.forecasting.risk.historical import BASELINES
from rhawkes_core.likelihood.decluster import offspring_share
from rhawkes_core.numerics.arrays import Floats
from rhawkes_core.parameters import titles
from rhawkes_core.verdict.best_model import determined_ratio, rests_on_unseen_delays
from rhawkes_core.verdict.compare import Comparison
from rhawkes_core.verdict.sensitivity import Variant
from rhawkes_ui.page.units import units
from rhawkes_ui.text import decimals, number, p_text, plain

_OF_A_CURVE = re.compile(r"\.(breaks\[|rates\[|span$|day$)")


def estimates(fit: Fit, with_curve: bool = True) -> pd.DataFrame:
    """with_curve: also list the breaks and the rates of a changing background."""
    names, unit_of, rows = titles(fit.model), units(fit), {}
    for path, row in fit.table().iterrows():
        if not with_curve and _OF_A_CURVE.search(str(path)):
            continue
        if row["note"] == NO_EFFECT and "branching_ratio" in fit.fixed:
            continue
        known, note = 0 < row["std_error"] < math.inf, row["note"]
        if known and path == "branching_ratio" and rests_on_unseen_delays(fit):
            known, note = False, FLAT
        unit = unit_of[str(path)]
        error, lower, upper = row[["std_error", "lower_95", "upper_95"]] * unit.factor
        interval = f"{number(lower)} to {number(upper)} {unit.said}".rstrip()
        if row["note"] == ROUGH:
            interval += " (rough)"
        has_limit = note == BOUNDARY and row["upper_95"] < math.inf
        rows[names[path]] = {
            "Estimate": unit.amount(row["estimate"]),
            "Standard error": number(error, 2) if known else "–",
            "95% interval": interval if known or has_limit else note,
        }
    return pd.DataFrame.from_dict(rows, orient="index")


def rate_ratios(fit: Fit) -> pd.DataFrame:
    rows = {
        plain(name): {
            "Rate ratio": number(ratio),
            "95% interval": note or f"{number(lower)} to {number(upper)}",
            "For a rise of": number(per),
        }
        for name, ratio, lower, upper, per, note in fit.rate_ratios()
        .replace(ROUGH, "")
        .itertuples()
    }
    return pd.DataFrame.from_dict(rows, orient="index")


def _p(value: float) -> str:
    if pd.isna(value):
        return "too few"
    return f"{'✗' if value < LEVEL else '✓'} {p_text(value).removeprefix('p ').removeprefix('= ')}"


def ranking(table: pd.DataFrame, fits: Mapping[str, Fit]) -> pd.DataFrame:
    """Best first, by BIC. η is shown only where the data determine it."""
    table = table.sort_values("bic", kind="stable")

    def ratio(name: str) -> str:
        if name in fits and not fits[name].model.has_parents:
            return "–"
        if table.loc[name, "branching_ratio"] == 0:
            return "0"
        known = name in fits and determined_ratio(fits[name])
        return f"{table.loc[name, 'branching_ratio']:.2f}" if known else "–"

    columns = {
        "Parameters": table["parameters"].map(number),
        "Log-likelihood": table["log_likelihood"].map(decimals),
        "ΔBIC": (table["bic"] - table["bic"].min()).map(decimals),
        "ΔAIC": (table["aic"] - table["aic"].min()).map(decimals),
        "η": [ratio(name) for name in table.index],
        "Triggered": table["offspring_share"].map("{:.0%}".format),
        **{name: [_p(value) for value in table[name]] for name in MAIN_CHECKS},
    }
    labels = table["model"].where(~table["cut_short"], table["model"] + ", cut short")
    return pd.DataFrame(columns).set_axis(labels.tolist())


def rivals(comparison: Comparison) -> pd.DataFrame:
    """What became of each explanation other than triggering. A yes needs all to be ruled out."""
    rows = {
        rival: {"Standing": "Still possible" if is_possible else "Ruled out", "Why": plain(why)}
        for rival, is_possible, why, _ in comparison._verdict.findings
    }
    return pd.DataFrame.from_dict(rows, orient="index").rename_axis("Other explanation")


def short_ranking(comparison: Comparison) -> pd.DataFrame:
    """The report has the other columns."""
    table = comparison.table.sort_values("bic", kind="stable")
    full = ranking(comparison.table, comparison.fits)
    rejections = (table[list(MAIN_CHECKS)] < LEVEL).sum(axis=1)
    tests = [f"✗ {count} of 3 reject it" if count else "✓ no fault" for count in rejections]
    untested = table[list(MAIN_CHECKS)].isna().all(axis=1)
    return (
        full[["ΔBIC", "ΔAIC", "Triggered"]]
        .rename(columns={"ΔBIC": "Behind in BIC", "ΔAIC": "Behind in AIC"})
        .assign(
            Tests=["too few events" if few else x for x, few in zip(tests, untested, strict=True)]
        )
    )


def ratio_tests(comparison: Comparison) -> pd.DataFrame:
    tests, labels = comparison.ratio_tests, comparison.table["model"]
    columns = {
        "Simpler model": tests["smaller"].map(labels),
        "Fuller model": tests["larger"].map(labels),
        "2 × gain": tests["statistic"].map(decimals),
        "Result": tests["p_value"].map(p_text),
        "Against": tests["reference"],
    }
    return pd.DataFrame(columns)


def main_checks(diagnoses: dict[str, pd.DataFrame]) -> pd.DataFrame:
    rows = {
        name: [_p(table.loc[test, "p_value"]) for test in MAIN_CHECKS]
        for name, table in diagnoses.items()
    }
    return pd.DataFrame.from_dict(rows, orient="index", columns=list(MAIN_CHECKS))


def backtest(result: Backtest) -> pd.DataFrame:
    """The models, and then the two historical simulations, which have no AIC."""
    aic = result.table["aic"]
    table = pd.concat([result.table.drop(columns="aic"), result.baseline_table])
    columns = {
        "ΔAIC": (aic - aic.min()).map(decimals).reindex(table.index, fill_value="–"),
        "Exceptions": table["exceptions"].map(str),
        "Expected": table["expected"].map(decimals),
        "Exact binomial test": table["p_value"].map(_p),
    }
    labels = {name: entry[0] for name, entry in MODELS.items()} | BASELINES
    return pd.DataFrame(columns).rename(index=labels)


def losses_in_brief(losses: Floats, threshold: float) -> pd.DataFrame:
    excesses = losses[losses > threshold] - threshold
    columns = {
        "Days": f"{len(losses):,}",
        "Least loss": number(losses.min()),
        "Largest": number(losses.max()),
        "Mean": number(losses.mean()),
        "Standard deviation": number(losses.std(ddof=1)),
    }
    if len(excesses):
        columns |= {
            "Kurtosis": number(((losses - losses.mean()) ** 4).mean() / losses.var() ** 2),
            "Threshold": number(threshold),
            "Days above it": f"{len(excesses):,}",
            "Mean excess": number(excesses.mean()),
            "Median excess": number(pd.Series(excesses).median()),
        }
    return pd.DataFrame([columns])


def sensitivity(found: Sequence[Variant]) -> pd.DataFrame:
    rows = {}
    for change, fit, behind in found:
        data, ratio, delay = fit.events, determined_ratio(fit), typical_delay(fit)
        share = offspring_share(fit.model, data)
        rows[change] = {
            "Events": data.summary.split()[0],
            "Triggered": f"{share:.0%}" if fit.model.has_parents else "–",
            "η": f"{ratio[0]:.2f}" if ratio else "not determined" if delay else "0",
            "Typical delay": data.clock.duration(delay) if delay else "–",
            "Behind in BIC": "" if behind is None else decimals(behind),
        }
    return pd.DataFrame.from_dict(rows, orient="index")
