"""The student's side of a room."""

from rhawkes_ui.shell import page
from rhawkes_ui.views.classroom.student import show

with page("join") as settings:
    show(settings)
