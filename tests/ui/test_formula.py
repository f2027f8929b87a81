"""The printed formulas, read back as Python and checked against the core."""

import math
import re
from pathlib import Path

import numpy as np
import pytest

import rhawkes_core as rh
from rhawkes_core.models.catalogue import delays, immigrations
from rhawkes_ui.export.formula import latex, markdown, plain_text

TIMES, MARKS, NOW = [0.5, 1.25, 2.0], [3.5, 5.0, 4.0], 2.5
DELAY, POISSON = rh.Exponential(0.8), rh.Poisson(0.4)
NAMES = {name: getattr(math, name) for name in ("exp", "log", "cos")}
ETAS = rh.MarkedHawkes(
    POISSON, 0.6, rh.Omori(1.2, 0.05, 100), rh.ExponentialImpact(1.5), rh.GutenbergRichter(1, 3, 7)
)


def functions_in(model):
    """Every function that the text defines, such as h(u), as Python."""
    text = "\n".join(plain_text(model)).replace("α·exp(−β·u)", "?").replace("K/(u", "?")
    found = NAMES | {"π": math.pi, "Γ": math.gamma, "past": list(zip(TIMES, MARKS, strict=True))}
    pattern = r"(?<!·)\b(\w)\((\w)\) = ([^?\n]+?)(?:\.?$| for |, with |, where )"
    for name, argument, body in re.findall(pattern, text, re.MULTILINE):
        body = re.sub(r"Σ_\(tⱼ < t\) (.*?\(t − tⱼ\))", r"sum(\1 for tj, mj in past)", body)
        for old, new in zip("−·×^²ⱼ", ["-", "*", "*", "**", "**2", "j"], strict=True):
            body = body.replace(old, new)
        found[name] = eval(f"lambda {argument}: {body}", found)
    return found


@pytest.mark.parametrize(
    "model",
    [
        *(rh.Hawkes(POISSON, 0.6, law) for law in delays().values()),
        rh.Hawkes(POISSON, 0.6, rh.Gamma(2.5, 0.3)),
        rh.Hawkes(rh.Poisson(2e-7), 3e-6, rh.Weibull(0.7, 2)),
        rh.Hawkes(rh.Poisson(rh.Sinusoid(1, 0.8, 7, -1)), 0.2, DELAY),
        rh.Hawkes(rh.Poisson(rh.ExponentialTrend(2, -0.3)), 0, DELAY),
        rh.Hawkes(POISSON, rh.ExponentialTrend(1.5, -0.4), DELAY),
        ETAS,
        rh.MarkedHawkes(POISSON, 0.6, DELAY, rh.AffineImpact(0.7), rh.ParetoMarks(0.1, 2, 0.2)),
        rh.MarkedHawkes(POISSON, 0.6, DELAY, rh.AffineImpact(2), typical_mark=4, lowest_mark=3),
        rh.NonlinearHawkes(2, -1, DELAY),
        rh.NonlinearHawkes(1, -2, DELAY, "softplus", rebound=0.5, rebound_delay=rh.Gamma(2, 1)),
    ],
    ids=lambda model: model.caption,
)
def test_the_printed_formula_gives_the_intensity(model):
    (expected,) = rh.intensity(model, rh.Events(TIMES, 3, marks=MARKS), [NOW])
    assert functions_in(model)["λ"](NOW) == pytest.approx(expected, rel=0.01)  # Three digits.


def test_the_textbook_constants():
    assert "α = 0.75 and β = 1.25" in plain_text(rh.Hawkes(POISSON, 0.6, DELAY))[-1]
    productivity = float(re.search(r"K = ([\d.]+)", plain_text(ETAS)[-1])[1])
    (jump,) = rh.intensity(ETAS, rh.Events([1], 3, marks=[3]), [2]) - 0.4
    assert productivity / 1.05**1.2 == pytest.approx(jump, rel=0.01)


def test_every_model_has_a_formula():
    saved = (Path(__file__).parents[1] / "saved_models").glob("*.json")
    models = [*map(rh.load_model, saved), rh.Inarma(1, (0.3,), (0.5,))]
    for model in [*models, *(rh.Hawkes(each, 0.5, DELAY) for each in immigrations().values())]:
        assert len(plain_text(model)) == len(markdown(model)) > 2
        for line in latex(model):
            assert line.isascii()
            assert line.count("{") == line.count("}")
        assert not re.search(r"[«»${}*]|nan", "".join(plain_text(model)))


def test_the_name_of_a_cause_stays_text():
    causes = rh.Covariates(1, (0.5,), np.array([[0, 2], [1, 3]]), ("$a_b$ **c**",))
    model = rh.Hawkes(rh.Poisson(causes), 0, DELAY)
    assert "μ(t) = 1·exp(0.5·(x₁(t) − 2))" in plain_text(model)[1]
    assert r"a\_b **c**" in latex(model)[1]
    assert r"\*\*c\*\*" in markdown(model)[1]
