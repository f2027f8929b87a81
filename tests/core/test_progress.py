"""Abandoning long work."""

import pytest
from cases import CLASSICAL

import rhawkes_core as rh
from rhawkes_core.progress import pulsing


def test_a_fit_that_reports_nothing_can_still_be_abandoned():
    events, shares = rh.simulate(CLASSICAL, 200, seed=1), []

    def impatient(share):
        shares.append(share)
        if len(shares) == 4:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt), pulsing(impatient) as progress:
        progress(0.25)
        rh.fit(CLASSICAL, events)
    rh.fit(CLASSICAL, events)
    assert shares == [0.25] * 4
