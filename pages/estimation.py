"""How estimates come about, and how a wrong immigration misleads them."""

from rhawkes_ui.shell import page
from rhawkes_ui.views.estimation.page import show

with page("estimation") as settings:
    show(settings)
