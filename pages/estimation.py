"""How estimates come about, and how a wrong immigration misleads them."""

from rhawkes_ui.shell import page
from rhawkes_ui.views.estimation import em, looking_back, repeated, surface

VIEWS = {
    "surface": ("Likelihood surface", surface.show),
    "em": ("EM step by step", em.show),
    "sampling": ("Sampling distributions", repeated.sampling),
    "misspecification": ("The wrong model", repeated.misspecification),
    "last-immigrant": ("The last immigrant", looking_back.show),
}

with page("estimation") as settings:
    _, show = VIEWS[settings.view(VIEWS)]
    show(settings)
