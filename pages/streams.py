"""Several streams of events that excite each other."""

from rhawkes_ui.shell import page
from rhawkes_ui.views.streams import fitted, simulated

with page("streams") as settings:
    view = settings.view({"simulate": "Simulate", "prices": "As prices", "data": "Fit data"})
    if view == "data":
        fitted.show(settings)
    else:
        simulated.show(settings, view)
