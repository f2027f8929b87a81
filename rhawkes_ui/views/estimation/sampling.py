"""A simulation study: one true model, many samples, and one estimator or several."""

import pandas as pd
import streamlit as st

from rhawkes_core import AffineImpact, Hawkes, MarkedHawkes, ParetoMarks
from rhawkes_core.experiments.estimators import comparisons
from rhawkes_core.experiments.sampling import sample_fits, sampling_summary
from rhawkes_core.models.base import Model
from rhawkes_core.parameters import titles
from rhawkes_core.progress import Progress, portion
from rhawkes_ui.controls.settings import Settings
from rhawkes_ui.controls.sliders import Sliders, window
from rhawkes_ui.figures.estimation import sampling_distributions
from rhawkes_ui.page.display import chart, say, show_caption, show_table
from rhawkes_ui.page.excerpt import is_hidden
from rhawkes_ui.page.work import on_demand
from rhawkes_ui.text import number
from rhawkes_ui.views.streams.simulated import choose_model

CAP = 3000
KINDS = {"plain": "One stream", "marks": "One stream with marks", "streams": "Two streams"}
COMPARISONS = {
    "mle": (
        "Maximum likelihood alone",
        "Each sample gives other :violet[**estimates**]. Their spread should match the standard "
        "error, and 95% of the intervals should cover the :green[**truth**].",
    ),
    "em": (
        "EM, exact and as published",
        "Exact EM finds the same :violet[**estimates**] as maximum likelihood. EM as published in "
        "2016 looks only at the past, which with renewal immigrants gives it a bias.",
    ),
    "shortcuts": (
        "Truncated likelihoods",
        "A truncated likelihood considers only recent events as the last immigrant. If it looks "
        "far enough back, its :violet[**estimates**] are those of the exact one.",
    ),
    "families": (
        "ARMA, MA and AR",
        "ARMA has both bursts and offspring, MA only bursts, and AR only offspring. A model that "
        "lacks a part of the :green[**truth**] bends its other :violet[**estimates**] to make up.",
    ),
    "mcem": (
        "Monte Carlo EM",
        "Monte Carlo EM needs no likelihood, and its :violet[**estimates**] come close to the "
        "exact ones. It takes a few seconds for each sample.",
    ),
    "flexible": (
        "A more flexible background",
        "The :green[**true**] immigration rate is constant. See how far the other "
        ":violet[**estimates**] move when the fit lets it vary. For a spline, μ is its mean.",
    ),
}
PLOTS = {"histograms": "Histograms", "dots": "Each estimate", "qq": "Normal QQ plots"}
COLUMNS = ["Truth", "Mean", "Median", "Bias", "Spread", "Mean standard error", "Coverage"]
_SHORTER = "Shorter samples"


def _truth(settings: Settings, kind: str) -> Model:
    if kind == "streams":
        return choose_model(settings, 2)
    sliders = Sliders(settings)
    plain = sliders.model()
    if kind == "plain":
        return plain
    impact = sliders.component(AffineImpact(0.1), "impact")
    law = sliders.component(ParetoMarks(0.1, 1, 0.1), "marks")
    model = MarkedHawkes(plain.immigration, plain.branching_ratio, plain.delay, impact, law)
    settings.shows(model)
    return model


def _table(summaries: dict[str, pd.DataFrame], names: dict[str, str]) -> pd.DataFrame:
    rows = {
        names[path] + (f": {label}" if len(summaries) > 1 else ""): summary.loc[path]
        for path in names
        for label, summary in summaries.items()
        if path in summary.index
    }
    table = pd.DataFrame(rows).T
    shown = table.map(number).assign(coverage=table["coverage"].map("{:.0%}".format))
    return shown.mask(table.isna(), "–").set_axis(COLUMNS, axis=1)


def show(settings: Settings) -> None:
    with st.sidebar:
        study = settings.container()
        settings.heading("The true model")
        kind = settings.choice("kind", "Events", KINDS)
        truth = _truth(settings, kind)
        end, seed = window(settings, 300, (20, 5000)), settings.seed()
    with st.sidebar, study:
        offered = {name: COMPARISONS[name][0] for name in comparisons(truth)}
        help = "Renewal immigration and bursts have methods of their own."
        chosen = settings.choice("compare", "Methods", offered, help=help)
        many = 200 if isinstance(truth, Hawkes) and truth.is_classical else 100
        runs = settings.runs(many if (chosen, kind) == ("mle", "plain") else 5, 1000, 2)
        help = "Otherwise maximum likelihood starts from the truth alone, which is quicker."
        restarts = settings.toggle("restarts", "Try several starts", True, help)
        plot, shorter = "dots", False
        if chosen == "mle":
            plot = settings.choice("plot", "Picture", PLOTS, "histograms" if runs >= 50 else "dots")
        if chosen == "mle" and plot != "qq":
            shorter = settings.toggle("shorter", "Compare with samples a quarter as long")
    say(COMPARISONS[chosen][1])
    cases = {label: (by, end) for label, by in comparisons(truth, restarts)[chosen].items()}
    if shorter:
        cases[_SHORTER] = next(iter(cases.values()))[0], end / 4

    def work(progress: Progress) -> dict[str, pd.DataFrame]:
        found = {}
        for k, (label, (by, length)) in enumerate(cases.items()):
            part = portion(progress, k / len(cases), (k + 1) / len(cases))
            found[label] = sample_fits(truth, length, runs, seed, by=by, cap=CAP, progress=part)
        return found

    inputs = truth, end, runs, seed, chosen, restarts, shorter
    if fits := on_demand("sampling", inputs, "Simulating and refitting", work):
        summaries = {label: sampling_summary(truth, each) for label, each in fits.items()}
        first = next(iter(summaries.values()))
        chart(sampling_distributions(fits, first, titles(truth), plot), "sampling")
        if not is_hidden("table"):
            show_table(_table(summaries, titles(truth)))
            show_caption(
                f"These figures come from {runs} samples of at most {CAP:,} events. More runs make "
                "them steadier."
            )
