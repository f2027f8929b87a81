"""The names that URLs use."""

import rhawkes_core as rh
from rhawkes_core.models.catalogue import delays, immigrations

LAWS = {"exponential", "gamma", "weibull", "power-law", "exponential-mixture"}
CURVES = {"trend", "steps", "smooth", "periodic", "sinusoid"}


def test_released_names_stay():
    assert set(delays()) >= LAWS
    assert set(immigrations()) >= {
        *("poisson", "bursts", "bursts-marked"),
        *(f"renewal-{law}" for law in LAWS),
        *(f"poisson-{curve}" for curve in CURVES),
    }
    assert (rh.AffineImpact.slug, rh.ExponentialImpact.slug) == ("affine", "exponential")


def test_rewording_a_label_changes_no_name(monkeypatch):
    for kind in (rh.Weibull, rh.Renewal, rh.Poisson, rh.Steps):
        monkeypatch.setattr(kind, "label", "Reworded")
    assert rh.Renewal(rh.Weibull(1, 1)).variant == "renewal-weibull"
    assert rh.Poisson(rh.Steps((1,), (1, 2))).variant == "poisson-steps"
