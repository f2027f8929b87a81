"""Move the sliders and watch a process change."""

from rhawkes_ui.shell import page
from rhawkes_ui.views import playground

with page("playground") as settings:
    playground.show(settings)
