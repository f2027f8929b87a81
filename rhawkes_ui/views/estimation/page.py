"""How estimates come about, and how a wrong immigration misleads them."""

from rhawkes_ui.controls.settings import Settings
from rhawkes_ui.views.estimation import (
    curve,
    em,
    impostors,
    looking_back,
    misspecification,
    posterior,
    sampling,
    surface,
)

GROUPS = {
    "Likelihood surface": {"surface": ("", surface.show)},
    "One parameter": {"curve": ("", curve.show)},
    "EM step by step": {
        "em": ("Parents and delays", em.show),
        "em-paths": ("Paths of the estimates", em.paths),
    },
    "Sampling distributions": {"sampling": ("", sampling.show)},
    "Prior and posterior": {"posterior": ("", posterior.show)},
    "Impostors": {
        "impostors": ("One sample", impostors.show),
        "misspecification": ("The bias of η", misspecification.bias),
        "background": ("The true background, recovered", misspecification.background),
    },
    "The last immigrant": {
        "last-immigrant": ("How far back?", looking_back.show),
        "shortcuts": ("What the shortcuts cost", looking_back.shortcuts),
    },
}
VIEWS = {name: draw for views in GROUPS.values() for name, (_, draw) in views.items()}


def show(settings: Settings) -> None:
    labels = {group: {k: each[0] for k, each in views.items()} for group, views in GROUPS.items()}
    VIEWS[settings.grouped_view(labels, VIEWS)](settings)
