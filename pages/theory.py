"""Each formula over its simulated counterpart, which settles as runs are added."""

from rhawkes_ui.shell import page
from rhawkes_ui.views import theory

with page("theory") as settings:
    theory.show(settings)
