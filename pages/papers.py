"""The papers behind the app, figure by figure."""

from rhawkes_ui.shell import page
from rhawkes_ui.views.papers import show

with page("papers") as settings:
    show(settings)
