"""A methods paragraph for a paper, and the works that it cites."""

import re
from collections.abc import Iterator
from typing import cast

import rhawkes_core as rh
from rhawkes_core.analysis.compare import Comparison
from rhawkes_core.diagnostics.knox import closeness
from rhawkes_core.fitting.result import Fit
from rhawkes_core.immigration.modulated import Modulated
from rhawkes_core.space.backgrounds import EstimatedMap
from rhawkes_ui.paths import SITE

_ENTRY = re.compile(r"- (?P<authors>.+?) \((?P<year>\d{4})\)\. .+")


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


def methods(fit: Fit, comparison: Comparison | None) -> tuple[str, str]:
    """The sentences before the model's equation, and those after it."""
    data, model = fit.events, fit.model
    process = "a Hawkes process (Hawkes 1971)"
    if not model.has_parents:
        process = "a nonlinear Hawkes process (Brémaud and Massoulié 1996)"
    elif not model.spectral_radius and not model.streams[0].links[0].curve:
        process = "a point process with no triggering"
    unit = (
        f"Time is in {data.clock.unit}." if data.clock.unit else "Time is in the data's own unit."
    )
    before = f"We modelled {data.summary} as {process}. {unit} The model is as follows."
    return before, " ".join([*_model(fit), *_estimation(fit), *_choice(fit, comparison)])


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


def _choice(fit: Fit, comparison: Comparison | None) -> Iterator[str]:
    if comparison is None:
        return
    is_best = comparison.fits[comparison.best].model == fit.model
    outcome = "This one ranked first." if is_best else "This one was chosen by hand."
    yield (
        f"We ranked {len(comparison.table)} models with and without triggering by BIC (Kass and "
        f"Raftery 1995). {outcome}"
    )
    if isinstance(comparison.fits[comparison.best].model, rh.SpatialHawkes):
        test = closeness(cast(rh.Events, fit.events))
        yield f"We tested closeness in space and time as Knox (1964) does. {test.sentence}"
