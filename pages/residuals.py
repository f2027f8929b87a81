"""Simulate from one model, judge with another, and see which tests notice."""

from rhawkes_ui.shell import page
from rhawkes_ui.views import residuals

with page("residuals") as settings:
    residuals.show(settings)
