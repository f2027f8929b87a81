"""A model's formula with its numbers, as plain text, as LaTeX and as Markdown.

Each line is written once, as a sentence with its maths between dollar signs. The maths is Unicode,
with `*` for a product and braces after `^` and `_`.
"""

import math
import re
from collections.abc import Callable, Iterable, Iterator

import numpy as np

import rhawkes_core as rh
from rhawkes_core.curves.base import Curve
from rhawkes_core.curves.constant import Constant
from rhawkes_core.immigration.base import Immigration
from rhawkes_core.models.hawkes import OneStream
from rhawkes_core.models.marking import Marked
from rhawkes_core.parameters import Component, slots
from rhawkes_core.space.backgrounds import EstimatedMap
from rhawkes_ui.text import plain

Lines = Iterator[str]
_MOST_STREAMS = 6
_MOST_LISTED = 12
_COMMANDS = {
    "α": "alpha", "β": "beta", "η": "eta", "λ": "lambda", "μ": "mu", "ν": "nu", "π": "pi",
    "ε": "varepsilon", "Γ": "Gamma", "Σ": "sum", "∝": "propto", "≤": "le", "×": "times",
    "∘": "circ", "∞": "infty", "…": "dots", "∫": "int",
}  # fmt: skip
_ESCAPES = {"\\": r"\textbackslash{}", "^": r"\textasciicircum{}", "~": r"\textasciitilde{}"}
_LOWERED = str.maketrans("0123456789ijkl", "₀₁₂₃₄₅₆₇₈₉ᵢⱼₖₗ")
_PART = re.compile(r"«(\w+):([^»]*)»")
"""Maths that belongs to one kind of event, and takes its colour."""


def plain_text(model: rh.Model | rh.Inarma) -> list[str]:
    """Lines of Unicode. They may hold the user's names of causes, so escape them for HTML."""
    return [_written(line, str, _unicode) for line in _lines(model)]


def latex(model: rh.Model | rh.Inarma) -> list[str]:
    """Lines for LaTeX's maths mode, without colours."""
    return [_written(line, _latex_words, _latex) for line in _lines(model)]


def markdown(model: rh.Model | rh.Inarma) -> list[str]:
    """Paragraphs for Streamlit. The style sheet gives each part its colour."""
    colours = {"immigrant": "blue", "offspring": "orange", "burst": "magenta"}

    def maths(text: str) -> str:
        tinted = _PART.sub(lambda m: rf"\textcolor{{{colours[m[1]]}}}{{{m[2]}}}", text)
        return f"${_latex(tinted)}$"

    return [
        _written(line, lambda words: re.sub(r"\S+", lambda m: plain(m[0]), words), maths)
        for line in _lines(model)
    ]


def _written(line: str, words: Callable[[str], str], maths: Callable[[str], str]) -> str:
    pieces = line.replace("+ −", "− ").split("$")
    return "".join((maths if k % 2 else words)(piece) for k, piece in enumerate(pieces) if piece)


def _unicode(maths: str) -> str:
    maths = _PART.sub(r"\2", maths).replace("*", "·")
    maths = re.sub(r"_\{([\dijkl]+)\}", lambda m: m[1].translate(_LOWERED), maths)
    maths = re.sub(r"\^\{2\}", "²", maths)
    return re.sub(r"\^\{([\w.]+)\}", r"^\1", maths).replace("{", "(").replace("}", ")")


def _latex(maths: str) -> str:
    maths = re.sub(r"\b(exp|cos|log|max)\b", r"\\\1", _PART.sub(r"\2", maths))
    maths = re.sub(r"\*(?=\d)", r" \\cdot ", maths).replace("*", r"\,").replace("−", "-")
    return "".join(rf"\{_COMMANDS[each]} " if each in _COMMANDS else each for each in maths)


def _latex_words(words: str) -> str:
    escaped = re.sub(r"[\\^~{}_#%&]", lambda m: _ESCAPES.get(m[0], "\\" + m[0]), words)
    return rf"\text{{{escaped}}}"


def _n(value: float, digits: int = 3) -> str:
    if math.isinf(value):
        return "∞"
    text = f"{value:.0f}" if 10**digits <= abs(value) + 0.5 < 1e7 else f"{value:.{digits}g}"
    mantissa, _, power = text.partition("e")
    return (f"({mantissa}×10^{{{int(power)}}})" if power else text).replace("-", "−")


def _list(values: Iterable[float], digits: int = 3, most: int = _MOST_LISTED) -> str:
    numbers = [f"${_n(value, digits)}$" for value in values]
    if len(numbers) > most:
        numbers = [*numbers[:4], "...", numbers[-1]]
    return ", ".join(numbers)


def _name(text: object) -> str:
    return re.sub(r"[$«»]", "", str(text))


def _described(part: Component) -> str:
    """For a part with no closed form."""
    numbers = [f"{_name(s.description.label)} ${_n(s.value)}$" for s in slots(part).values()]
    return _name(part.label).lower() + (f", with {', '.join(numbers)}" if numbers else "")


def _lines(model: rh.Model | rh.Inarma) -> Lines:
    match model:
        case rh.Inarma():
            yield from _inarma(model)
        case rh.SpatialHawkes():
            yield from _one_stream(model.model, in_space=True)
            yield from _space(model)
        case rh.MultiHawkes():
            yield from _streams(model)
        case rh.NonlinearHawkes():
            yield from _nonlinear(model)
        case OneStream():
            yield from _one_stream(model)


def _one_stream(model: OneStream, in_space: bool = False) -> Lines:
    weight = "w(m_{j})*" if isinstance(model, Marked) else ""
    at, here, near = ("t, x", "*ν(x)", "*s(x − x_{j})") if in_space else ("t", "", "")
    terms = _immigration_terms(model.immigration, "", here)
    curve, ratio = model.ratio_curve, model.branching_ratio
    if curve or ratio:
        factor = "η(t)" if curve else _n(ratio)
        terms += f" + «offspring:{factor}*Σ_{{t_{{j}} < t}} {weight}h(t − t_{{j}}){near}»"
    yield f"$λ({at}) = {terms}$"
    yield from _immigration(model.immigration, "")
    if curve:
        yield f"The branching ratio is {_curve(curve, 'η', 'offspring')}."
    elif ratio:
        yield f"The branching ratio is $«offspring:η = {_n(ratio)}»$."
    else:
        yield "The branching ratio is $η = 0$, so there are no offspring."
    if curve or ratio:
        yield f"The delay has {_density(model.delay, 'h', 'offspring')}."
    if isinstance(model, Marked):
        yield from _marks(model)
    if ratio and not curve:
        yield from _textbook(model)


def _textbook(model: OneStream) -> Lines:
    delay = model.delay
    if isinstance(delay, rh.Exponential):
        alpha, beta = _n(model.branching_ratio / delay.mean), _n(1 / delay.mean)
        yield (
            "In the usual notation, $η*h(u) = α*exp(−β*u)$, "
            f"with $«offspring:α = {alpha}»$ and $«offspring:β = {beta}»$."
        )
    elif isinstance(model, Marked) and _lowest_mark(model) is None:
        return
    elif constants := model.omori_constants():
        numbers = ", ".join(f"$«offspring:{key} = {_n(constants[key])}»$" for key in "Kcp")
        effect = "η*h(u) = K/(u + c)^{p}"
        if "reference" in constants:
            effect = f"η*w({_n(constants['reference'])})*h(u) = K/(u + c)^{{p}}"
        yield f"In the notation of seismology, ${effect}$, with {numbers}."


def _constant_rate(immigration: Immigration) -> float | None:
    if isinstance(immigration, rh.Poisson | rh.ShotNoise):
        return immigration.curve.rate if isinstance(immigration.curve, Constant) else None
    return None


def _immigration_terms(immigration: Immigration, index: str, here: str = "") -> str:
    rate = _constant_rate(immigration)
    own = f"«immigrant:{f'μ{index}(t)' if rate is None else _n(rate)}{here}»"
    if not isinstance(immigration, rh.ShotNoise):
        return own
    mark = "y_{i}*" if immigration.marked else ""
    size = _n(immigration.burst_size)
    bursts = f"«burst:{size}*Σ_{{s_{{i}} < t}} {mark}g{index}(t − s_{{i}}){here}»"
    return bursts if immigration.hidden else f"{own} + {bursts}"


def _immigration(immigration: Immigration, index: str) -> Lines:
    mu, rate = f"μ{index}", _constant_rate(immigration)
    match immigration:
        case rh.Poisson() | rh.ShotNoise():
            given = f"$«immigrant:{mu} = {_n(rate)}»$" if rate is not None else None
            yield f"The background rate is {given or _curve(immigration.curve, mu, 'immigrant')}."
        case rh.Renewal(gap=gap, trend=None):
            yield (
                f"The background rate is $«immigrant:{mu}(t) = f(t − s)/S(t − s)»$, "
                "where $s$ is the time of the last immigrant."
            )
            yield f"A gap has the survival function $S$ and {_density(gap, 'f', 'immigrant')}."
        case rh.Renewal(gap=gap, trend=Curve() as trend):
            yield (
                f"The background rate is $«immigrant:{mu}(t) = r(t)*f(R)/S(R)»$, "
                "where $R$ is the integral of $r$ since the last immigrant."
            )
            yield f"The trend is {_curve(trend, 'r', 'immigrant')}."
            yield f"A gap has the survival function $S$ and {_density(gap, 'f', 'immigrant')}."
        case rh.Switching():
            yield (
                f"The background rate $«immigrant:{mu}(t)»$ switches at random among the values "
                f"{_list(immigration.rates)}, with mean stays of {_list(immigration.stays)}."
            )
        case rh.Wandering():
            yield (
                f"The background rate $«immigrant:{mu}(t)»$ wanders at random around a mean of "
                f"${_n(immigration.level)}$. Its logarithm has the standard deviation "
                f"${_n(immigration.spread)}$, and the correlation "
                f"$exp(−u/{_n(immigration.memory)})$ over a time $u$."
            )
        case rh.OwnMultiples():
            yield f"The mean background rate is {_curve(immigration.curve, mu, 'immigrant')}."
            yield (
                "Each group has its own multiple of that, from a gamma law with the shape "
                f"${_n(immigration.spread**-2)}$."
            )
        case rh.OwnRates():
            yield (
                f"Each group's background rate $«immigrant:{mu}»$ comes from a gamma law with the "
                f"mean ${_n(immigration.level)}$ and the shape ${_n(immigration.spread**-2)}$."
            )
            if not immigration.steady:
                yield f"It stops for good at a random time: {_described(immigration)}."
        case _:
            yield f"The background rate $«immigrant:{mu}(t)»$ is: {_described(immigration)}."
    if isinstance(immigration, rh.ShotNoise):
        unseen = ", who are not among the events" if immigration.hidden else ""
        sizes = " Each $y_{i}$ is exponential with mean 1." if immigration.marked else ""
        yield (
            f"Bursts follow the immigrants at the times $s_{{i}}${unseen}.{sizes} "
            f"A burst's delay has {_density(immigration.delay, f'g{index}', 'burst')}."
        )


def _curve(curve: Curve, symbol: str, kind: str) -> str:
    """Words that follow "The rate is"."""
    name = f"$«{kind}:{symbol}(t)»$"

    def equals(formula: str) -> str:
        return f"$«{kind}:{symbol}(t) = {formula}»$"

    match curve:
        case Constant():
            return equals(_n(curve.rate))
        case rh.Sinusoid():
            angle = f"2*π*t/{_n(curve.period, 4)} + {_n(curve.phase)}"
            return equals(f"{_n(curve.level)} + {_n(curve.amplitude)}*cos({angle})")
        case rh.ExponentialTrend():
            return equals(f"{_n(curve.initial)}*exp({_n(curve.growth)}*t)")
        case rh.Steps():
            changes = f", and changes at $t$ = {_list(curve.breaks, 5)}" if curve.breaks else ""
            return f"{name}, which takes the values {_list(curve.rates)} in turn{changes}"
        case rh.Weekly():
            return f"{name}, which takes the values {_list(curve.rates)} from Monday to Sunday"
        case rh.Calendar():
            cycles = {
                "the equal parts of a day from midnight": curve.hours,
                "Monday to Sunday": curve.weekdays,
                "January to December": curve.months,
            }
            factors = [
                f"{_list(x, most=48)} for {over}" for over, x in cycles.items() if set(x) != {1}
            ]
            calendar = f"$c$ is the product of the calendar's factors ({'; '.join(factors) or 1})"
            if not isinstance(curve.rate, Curve):
                return f"{equals(f'{_n(curve.rate)}*c(t)')}, where {calendar}"
            return (
                f"{equals('c(t)*q(C(t))')}, where {calendar}, $C$ is its integral, and the slow "
                f"rate is {_curve(curve.rate, 'q', kind)}"
            )
        case rh.Covariates():
            first = curve.table[0][1:]
            terms = [
                f"{_n(effect)}*(x_{{{k}}}(t) + {_n(-start, 5)})"
                if start
                else f"{_n(effect)}*x_{{{k}}}(t)"
                for k, (effect, start) in enumerate(zip(curve.effects, first, strict=True), 1)
            ]
            names = [f"$x_{{{k}}}$ is {_name(each)}" for k, each in enumerate(curve.names, 1)]
            formula = equals(f"{_n(curve.level)}*exp({' + '.join(terms)})")
            return f"{formula}, where {' and '.join(names)}"
        case rh.Smooth() | rh.KernelSmoothed():
            form = "a cubic spline with the coefficients"
            if isinstance(curve, rh.KernelSmoothed):
                form = "a smoothed curve through the values"
            span = "each period of" if curve.periodic else "a time of"
            return f"{name}, {form} {_list(curve.rates)}, spread over {span} ${_n(curve.span, 4)}$"
    return f"{name}, a {_described(curve)}"


def _density(law: rh.Distribution, symbol: str, kind: str) -> str:
    """Words that follow "The delay has"."""
    formula = _density_formula(law)
    if isinstance(law, rh.Histogram):
        return (
            f"the density $«{kind}:{symbol}(u)»$, which takes the values {_list(law.heights)} "
            f"in bins that end at {_list(law.edges)}"
        )
    if formula is None:
        return f"the density $«{kind}:{symbol}(u)»$ of the law {_described(law)}"
    limit = f" for $u ≤ {_n(law.horizon)}$" if isinstance(law, rh.Omori) else ""
    return f"the density $«{kind}:{symbol}(u) = {formula}»${limit}"


def _density_formula(law: rh.Distribution) -> str | None:
    match law:
        case rh.Exponential():
            return f"{_n(1 / law.mean)}*exp(−{_n(1 / law.mean)}*u)"
        case rh.ExponentialMixture():
            pairs = zip(law.weights, law.means, strict=True)
            return " + ".join(f"{_n(w / mean)}*exp(−{_n(1 / mean)}*u)" for w, mean in pairs)
        case rh.Weibull():
            scaled, shape = f"(u/{_n(law.scale)})", law.shape
            front = f"{_n(shape / law.scale)}*{scaled}^{{{_n(shape - 1)}}}"
            return f"{front}*exp(−{scaled}^{{{_n(shape)}}})"
        case rh.Gamma():
            scale = _n(law.scale)
            front = f"(u/{scale})^{{{_n(law.shape - 1)}}}"
            return f"{front}*exp(−u/{scale})/({scale}*Γ({_n(law.shape)}))"
        case rh.LogNormal():
            bell = f"exp(−(log(u/{_n(law.median)})/{_n(law.spread)})^{{2}}/2)"
            return f"{_n(1 / (law.spread * math.sqrt(2 * math.pi)))}*{bell}/u"
        case rh.PowerLaw():
            return f"{_n(law.tail / law.scale)}*(1 + u/{_n(law.scale)})^{{−{_n(law.tail + 1, 4)}}}"
        case rh.Omori():
            height = float(law.density(np.zeros(1))[0])
            return f"{_n(height)}*(1 + u/{_n(law.c)})^{{−{_n(law.p, 4)}}}"
    return None


def _lowest_mark(model: Marked) -> float | None:
    return model.marks.lowest if model.marks else model.lowest_mark


def _marks(model: Marked) -> Lines:
    if model.impact is None:
        return
    lowest = _lowest_mark(model)
    excess = "(m − m_{0})" if lowest is None else f"(m + {_n(-lowest, 4)})" if lowest else "m"
    grows = f"{_n(model.impact.slope)}*{excess}"
    shape = f"exp({grows})" if isinstance(model.impact, rh.ExponentialImpact) else f"(1 + {grows})"
    if lowest is None:
        yield (
            f"A mark $m$ has the weight $«offspring:w(m) ∝ {shape}»$, where $m_{{0}}$ is the "
            "lowest mark. The weights have a mean of 1."
        )
    else:
        (least,) = model.weights_of(rh.Events(np.ones(1), 2.0, marks=np.array([lowest])))
        yield f"A mark $m$ has the weight $«offspring:w(m) = {_n(least)}*{shape}»$, with mean 1."
    match model.marks:
        case rh.GutenbergRichter(b=b, minimum=low, maximum=high):
            yield (
                f"Magnitudes from ${_n(low)}$ to ${_n(high)}$ have a density in proportion to "
                f"$10^{{−b*m}}$, with $b = {_n(b)}$."
            )
        case rh.ParetoMarks(shape=tail, scale=scale, memory=memory):
            yield (
                f"The mark $m_{{j}}$ is generalised Pareto, with the shape ${_n(tail)}$ and the "
                f"scale ${_n(scale)} + {_n(memory)}*m_{{j − 1}}$."
            )


def _space(model: rh.SpatialHawkes) -> Lines:
    kernel, background = model.kernel, model.background
    if isinstance(kernel, rh.PowerLawKernel):
        area = _n(kernel.scale**2)
        if kernel.growth and isinstance(model.model, Marked):
            lowest = _lowest_mark(model.model)
            excess = "m_{j} − m_{0}" if lowest is None else f"m_{{j}} + {_n(-lowest, 4)}"
            area += f"*exp({_n(kernel.growth)}*({excess}))"
        decay = f"(1 + |r|^{{2}}/D)^{{−{_n(1 + kernel.tail, 4)}}}"
        law = f"$«offspring:s(r) = {_n(kernel.tail)}*{decay}/(π*D)»$, where $D = {area}$"
    else:
        area = _n(2 * kernel.scale**2)
        law = f"$«offspring:s(r) = exp(−|r|^{{2}}/{area})/({area}*π)»$"
    yield f"A child's offset from its parent has the density {law}."
    if isinstance(background, rh.Rectangle):
        where = f"$«immigrant:ν(x) = 1/{_n(background.area)}»$ within a rectangle"
    elif background is None or isinstance(background, EstimatedMap):
        where = "$«immigrant:ν(x)»$, a map that is estimated from the events"
    else:
        where = "$«immigrant:ν(x)»$, a mixture of round bells"
    yield f"The places of the immigrants have the density {where}."


def _streams(model: rh.MultiHawkes) -> Lines:
    weight, count = "w(m_{j})*" if model.impact else "", len(model.streams)
    yield (
        "$λ_{k}(t) = «immigrant:μ_{k}(t)» + «offspring:Σ_{l} η_{kl}*Σ_{t_{j} < t} "
        f"{weight}h_{{kl}}(t − t_{{j}})»$, where the $t_{{j}}$ are the events of stream $l$."
    )
    for k, stream in enumerate(model.streams[:_MOST_STREAMS], 1):
        index = f"_{{{k}}}"
        if isinstance(stream.immigration, rh.ShotNoise):
            terms = _immigration_terms(stream.immigration, index)
            yield f"In stream {k}, the first term is ${terms}$."
        for place, line in enumerate(_immigration(stream.immigration, index)):
            yield line if place else f"Stream {k}: {line}"
        for link in stream.links[:_MOST_STREAMS]:
            pair = f"_{{{k}{link.source + 1}}}"
            line = f"From stream {link.source + 1}, $«offspring:η{pair} = {_n(link.ratio)}»$"
            if link.ratio:
                line += f", and the delay has {_density(link.delay, f'h{pair}', 'offspring')}"
            if link.ratio and isinstance(link.delay, rh.Exponential):
                alpha, beta = _n(link.ratio / link.delay.mean), _n(1 / link.delay.mean)
                line += f" ($α{pair} = {alpha}$, $β{pair} = {beta}$)"
            yield f"{line}."
    if count > _MOST_STREAMS:
        yield f"These are the first {_MOST_STREAMS} of {count} streams. The saved model has all."
    yield from _marks(model)


def _nonlinear(model: rh.NonlinearHawkes) -> Lines:
    def effect(ratio: float, symbol: str) -> str:
        sign = "−" if ratio < 0 else "+"
        return f" {sign} «offspring:{_n(abs(ratio))}*Σ_{{t_{{j}} < t}} {symbol}(t − t_{{j}})»"

    inner = f"«immigrant:{_n(model.rate)}»{effect(model.excitation, 'h')}"
    if model.rebound_delay is not None:
        inner += effect(model.rebound, "g")
    linked = f"max(0, {inner})" if model.link == "rectified" else f"log(1 + exp({inner}))"
    yield f"$λ(t) = {linked}$"
    yield f"The excitation is $«offspring:η = {_n(model.excitation)}»$."
    yield f"Its delay has {_density(model.delay, 'h', 'offspring')}."
    if model.rebound_delay is not None:
        yield f"The rebound's delay has {_density(model.rebound_delay, 'g', 'offspring')}."


def _inarma(model: rh.Inarma) -> Lines:
    terms = ["«immigrant:ε(l)»"]
    terms += [f"«burst:{_n(a)} ∘ ε(l − {k})»" for k, a in enumerate(model.ma, 1)]
    terms += [f"«offspring:{_n(a)} ∘ X(l − {k})»" for k, a in enumerate(model.ar, 1)]
    yield f"$X(l) = {' + '.join(terms)}$"
    yield f"The immigrants $«immigrant:ε(l)»$ of bin $l$ are Poisson with mean ${_n(model.rate)}$."
    yield "The thinning $a ∘ Z$ is Poisson with mean $a*Z$."
