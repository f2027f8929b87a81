"""A methods paragraph for a paper, and the works that it cites."""

import re
from collections.abc import Iterator
from typing import cast

import rhawkes_core as rh
from rhawkes_core.data.base import Data
from rhawkes_core.diagnostics.completeness import completeness_warnings
from rhawkes_core.diagnostics.knox import closeness
from rhawkes_core.fitting.estimates import FIXED
from rhawkes_core.fitting.result import Fit
from rhawkes_core.immigration.modulated import Modulated
from rhawkes_core.parameters import parts_of, titles
from rhawkes_core.space.backgrounds import EstimatedMap
from rhawkes_core.verdict.answer import condition, percentages
from rhawkes_core.verdict.best_model import rests_on_unseen_delays
from rhawkes_core.verdict.compare import Comparison
from rhawkes_core.verdict.summary import summarise
from rhawkes_ui.page.units import units
from rhawkes_ui.paths import SITE
from rhawkes_ui.text import moment

_ENTRY = re.compile(r"- (?P<authors>.+?) \((?P<year>\d{4})\)\. .+")
_ANSWERS = {
    "yes": "Together the models show triggering",
    "no": "Together the models show no triggering",
    "unclear": "Together the models leave it open whether there is triggering",
}


def bibliography() -> dict[str, str]:
    """The entries of docs/references.md, by the authors and year that cite them."""
    found = {}
    for line in (SITE / "docs" / "references.md").read_text(encoding="utf-8").splitlines():
        if entry := _ENTRY.fullmatch(line):
            *others, last = re.findall(r"(?:^|\., | and )([^,]+),", entry["authors"])
            names = f"{others[0]} et al." if len(others) > 1 else " and ".join([*others, last])
            found[f"{names} {entry['year']}"] = line.removeprefix("- ").replace("*", "")
    return found


def references(text: str) -> list[str]:
    """In full, each work that the text cites."""
    unbracketed = text.replace("(", "")
    return sorted(entry for key, entry in bibliography().items() if key in unbracketed)


def about_data(data: Data) -> str:
    """Words that follow "The data are"."""
    unit = data.clock.unit or "the file's own unit"
    if data.shape == "sequences":
        return f"{data.summary}. Time t is in {unit} since the start of each."
    zero, first, last = map(moment, data.clock.to_file([0, data.start, data.end]))
    return f"{data.summary}, from {first} to {last}. Time t is in {unit} since {zero}."


def ranked_label(fit: Fit, comparison: Comparison | None) -> str:
    """Empty if the comparison does not hold this very model."""
    fits = comparison.fits.items() if comparison else ()
    name = next((name for name, each in fits if each.model == fit.model), None)
    return str(comparison.table.loc[name, "model"]) if comparison and name else ""


def methods(fit: Fit, comparison: Comparison | None) -> tuple[str, str]:
    """The sentences before the model's equation, and those after it."""
    data, model = fit.events, fit.model
    process = "a Hawkes process (Hawkes 1971)"
    if not model.has_parents:
        process = "a nonlinear Hawkes process (Brémaud and Massoulié 1996)"
    elif not model.spectral_radius and not model.streams[0].links[0].curve:
        process = "a point process with no triggering"
    before = f"The data are {about_data(data)} We modelled them as {process}, as follows."
    return before, " ".join(
        [*_model(fit), *_estimation(fit), *_limits(fit), *_choice(fit, comparison)]
    )


def _model(fit: Fit) -> Iterator[str]:
    model, (stream,) = fit.model, fit.model.streams
    if isinstance(stream.immigration, rh.Renewal):
        yield (
            "Background events follow a renewal process (Wheatley et al. 2016), and the likelihood "
            "sums exactly over which event was the last of them (Chen and Stindl 2018)."
        )
    if stream.immigration.has_bursts:
        yield "Outside shocks bring bursts of events, as in Wheatley et al. (2018)."
    if isinstance(stream.immigration, Modulated):
        yield (
            "The background rate follows a hidden Markov chain, over which the likelihood sums "
            "exactly (Fischer and Meier-Hellstern 1993)."
        )
    if parts_of(model, rh.Calendar):
        yield (
            "The calendar's factors were counted from all the events, for those of the day, the "
            "week and the year whose pattern recurs. Intervals take them as known."
        )
    if isinstance(model.in_time, rh.MarkedHawkes) and model.omori_constants():
        yield "With its Omori delay and its marks, this is the ETAS model (Ogata 1988)."
    if isinstance(model, rh.SpatialHawkes):
        yield "Triggered events land near their parents (Ogata 1998), on a plane with no edge."
        if isinstance(model.background, EstimatedMap):
            yield (
                "The background map was estimated in turns with the parameters (Zhuang et al. "
                "2002), with each event left out of its own density. Intervals take it as known."
            )
    if fit.events.bin_width:
        yield (
            "Each bin's count has a generalised Poisson law (Consul 1989), which approximates the "
            "binned process."
        )


def _estimation(fit: Fit) -> Iterator[str]:
    software = f"rhawkes {rh.__version__}"
    if fit.degrees_of_freedom:
        given = ", given the earlier events" if fit.events.has_history else ""
        yield (
            f"We estimated the parameters by maximum likelihood{given}, using {software}. Standard "
            "errors come from the observed information (Ogata 1978), and 95% intervals from the "
            "profile likelihood (Wilks 1938)."
        )
    else:
        yield f"The parameters were given and not estimated. The calculations used {software}."
    kind = "randomised residuals (Brockwell 2007)"
    if not fit.events.bin_width:
        kind = "residuals of the time change (Ogata 1988)"
    yield f"We checked the fit with the {kind}."


def _limits(fit: Fit) -> Iterator[str]:
    names, table, unit_of = titles(fit.model), fit.table(), units(fit)
    held = table.index[(table["note"] == FIXED) & (table["estimate"] != 0)]
    if fit.degrees_of_freedom and len(held):
        known = [
            f"{names[path]} = {unit_of[path].amount(table.loc[path, 'estimate'])}" for path in held
        ]
        yield f"The intervals take these values as known: {', '.join(known)}."
    if fit.degrees_of_freedom and rests_on_unseen_delays(fit):
        yield "The data do not determine η, because many children would come after the data end."
    if completeness_warnings(fit.events):
        yield "Some small events seem to be missing, and we did not correct for that."


def _choice(fit: Fit, comparison: Comparison | None) -> Iterator[str]:
    if comparison is None:
        return
    outcome = "This one was chosen by hand."
    if comparison.fits[comparison.best].model == fit.model:
        outcome = "This one ranked first."
    elif summarise(comparison).entry.fit.model == fit.model:
        outcome = "This one has triggering, and no other fits clearly better."
    if comparison.steady_for:
        yield f"What follows holds only {condition(comparison._verdict)}, as we assumed."
    yield (
        f"We ranked {len(comparison.table)} models with and without triggering by BIC (Kass and "
        f"Raftery 1995), which also charged for any search for breaks or cycles. {outcome} "
        f"{_ANSWERS[comparison.excitation]}, and allow a triggered share of "
        f"{percentages(*comparison.offspring_range)}."
    )
    if isinstance(comparison.fits[comparison.best].model, rh.SpatialHawkes):
        test = closeness(cast(rh.Events, fit.events))
        yield f"We tested closeness in space and time as Knox (1964) does. {test.sentence}"
