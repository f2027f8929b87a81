"""The sliders of a prior for η."""

from rhawkes_core.experiments.beliefs import Bell
from rhawkes_ui.controls.settings import Settings


def prior_controls(settings: Settings, usual: Bell) -> Bell:
    help = "The value of η that you find likeliest before you see the events."
    centre = settings.slider("prior_centre", "Centre of the prior", (0, 1), usual.centre, help)
    help = "Its standard deviation. A small one says that you are sure."
    width = settings.slider("prior_width", "Width of the prior", (0.03, 1), usual.width, help)
    return Bell(centre, width, usual.top)
