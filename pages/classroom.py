"""The lecturer's side: a room that students join, and homework."""

from rhawkes_ui.shell import page
from rhawkes_ui.views.classroom.page import show

with page("classroom") as settings:
    show(settings)
