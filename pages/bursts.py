"""The ARMA point process: outside shocks set off bursts, and every event has offspring."""

from rhawkes_ui.shell import page
from rhawkes_ui.views import bursts

with page("bursts") as settings:
    bursts.show(settings)
