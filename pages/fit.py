"""From a file of event times to a fitted model and a verdict."""

from rhawkes_ui.data import by_eye, families, look, outlook, over_time, ranking, take_away
from rhawkes_ui.data.chosen import choose_data
from rhawkes_ui.shell import page

VIEWS = {
    "fit": ("Fit", by_eye.show),
    "look": ("First look", look.show),
    "compare": ("Compare", ranking.show),
    "parents": ("Who triggered whom", families.show),
    "forecast": ("Forecast", outlook.show),
    "windows": ("Windows", over_time.show),
    "export": ("Take it away", take_away.show),
}

with page("fit") as settings:
    if data := choose_data(settings):
        _, show = VIEWS[settings.view(VIEWS)]
        show(settings, data)
