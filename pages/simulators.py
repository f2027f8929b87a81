"""The same model three ways, each as a picture of the algorithm at work."""

from rhawkes_ui.shell import page
from rhawkes_ui.views import simulators

with page("simulators") as settings:
    simulators.show(settings)
