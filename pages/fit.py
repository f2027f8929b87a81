"""From a file of event times to a fitted model and a verdict."""

from rhawkes_ui.data import by_eye
from rhawkes_ui.data.chosen import choose_data
from rhawkes_ui.shell import page

with page("fit") as settings:
    if data := choose_data(settings):
        by_eye.show(settings, data)
