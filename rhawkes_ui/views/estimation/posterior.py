"""From a prior to a posterior, under the sliders."""

from functools import lru_cache

from rhawkes_core import Hawkes, simulate
from rhawkes_core.experiments.beliefs import Belief, Bell, Question
from rhawkes_core.experiments.guessing import with_ratio
from rhawkes_ui.controls.prior import prior_controls
from rhawkes_ui.controls.settings import Settings
from rhawkes_ui.controls.sliders import window
from rhawkes_ui.figures.beliefs import prior_to_posterior
from rhawkes_ui.live.scene import Scene
from rhawkes_ui.live.stage import go_live
from rhawkes_ui.page.display import details

_TOP, _LONGEST = 1.2, 1000
_METHOD = (
    "The posterior is the prior times the likelihood. Each curve is scaled to the same height. The "
    "rate and the delay are unknown too, so the likelihood is averaged over weak priors for them. "
    f"The prior is a normal law, cut off at 0 and {_TOP}. Each dot is one pair of η and the delay: "
    "grey if the data alone allow it, and violet if it is drawn from the posterior."
)


@lru_cache(maxsize=256)
def _asked(truth: Hawkes, end: float, seed: int) -> tuple[Question, Belief]:
    """A longer window goes on with the same events."""
    question = Question(truth, simulate(truth, _LONGEST, seed=seed).between(0, end), _TOP)
    return question, question.by_the_data_alone()


@lru_cache(maxsize=256)
def _updated(prior: Bell, truth: Hawkes, end: float, seed: int) -> Belief:
    question, alone = _asked(truth, end, seed)
    return question.updated(prior, alone)


def _scene(settings: Settings) -> Scene:
    prior, sample, is_shown = _controls(settings)
    question, alone = _asked(*sample)
    after = _updated(prior, *sample) if is_shown else None
    count = question.data.count
    sentence = "The prior puts η between **{:.2f} and {:.2f}**.".format(*prior.interval)
    if after:
        between = ":violet[**{:.2f} and {:.2f}**]".format(*after.interval)
        sentence += (
            f" After {count:,} event{'s' * (count != 1)}, the posterior puts it between {between}. "
            "**Drag the window length T**, and watch the data overrule the prior."
        )
    canvas = prior_to_posterior(prior, alone, after, question.data.clock, sample[0])
    return Scene({"posterior": canvas}, {"sentence": [sentence]})


def _controls(settings: Settings) -> tuple[Bell, tuple[Hawkes, float, int], bool]:
    with settings.sidebar():
        end = window(settings, 30, (10, _LONGEST))
        prior = prior_controls(settings, Bell(0.2, 0.12, _TOP))
        ratio = settings.slider("branching_ratio", "True branching ratio η", (0, 0.9), 0.6)
        is_shown = settings.toggle("posterior", "Show the posterior", True)
        return prior, (with_ratio(ratio), end, settings.seed()), is_shown


def show(settings: Settings) -> None:
    _controls(settings)
    go_live(settings, _scene).show()
    details("How to read this", f"Both ranges hold 95% of the probability. {_METHOD}")
