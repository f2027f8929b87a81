"""Watch events spread on a map, and tell contagion from fixed hot spots."""

from rhawkes_ui.shell import page
from rhawkes_ui.views import space

with page("space") as settings:
    space.show(settings)
