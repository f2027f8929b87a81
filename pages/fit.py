"""From a file of event times to a fitted model and a verdict."""

from rhawkes_ui.shell import page
from rhawkes_ui.views.fit.page import show

with page("fit") as settings:
    show(settings)
