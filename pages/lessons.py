"""The course: a few sentences, a live figure, a prediction and the reveal."""

from rhawkes_ui.shell import page
from rhawkes_ui.views.course.page import show

with page("lessons") as settings:
    show(settings)
