"""Several streams of events that excite each other."""

from rhawkes_ui.controls.settings import Settings
from rhawkes_ui.views.streams import fitted, simulated


def show(settings: Settings) -> None:
    views = simulated.VIEWS | {"data": ("Fit data", fitted.show)}
    _, draw = views[settings.view(views)]
    draw(settings)
