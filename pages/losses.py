"""From daily prices to extreme losses, value at risk and its backtest."""

from rhawkes_ui.shell import page
from rhawkes_ui.views import losses

with page("losses") as settings:
    losses.show(settings)
