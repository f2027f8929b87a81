"""Three games against chance and against the optimiser."""

from rhawkes_ui.shell import page
from rhawkes_ui.views.games.page import show

with page("games") as settings:
    show(settings)
