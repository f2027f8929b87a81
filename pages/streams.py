"""Several streams of events that excite each other."""

from rhawkes_ui.shell import page
from rhawkes_ui.views.streams.page import show

with page("streams") as settings:
    show(settings)
