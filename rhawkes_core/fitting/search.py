"""Finding the highest peak of the likelihood, from several starts."""

import numpy as np

from rhawkes_core.curves.sinusoid import Sinusoid
from rhawkes_core.data.base import Data
from rhawkes_core.data.events import Events
from rhawkes_core.fitting.climbing import LONGEST_STEP, Peak, Trails, climb, newton, promised_gain
from rhawkes_core.fitting.coordinates import Coordinates
from rhawkes_core.fitting.objective import HOPELESS, Objective
from rhawkes_core.fitting.streams.search import RowSearch
from rhawkes_core.likelihood.terms import background_chances
from rhawkes_core.models.hawkes import Hawkes
from rhawkes_core.numerics import effort
from rhawkes_core.numerics.arrays import Floats
from rhawkes_core.parameters import parts_of, with_values
from rhawkes_core.progress import Progress, portion, report

EXPLORED_EVENTS = 4000
"""With more than twice this many events, the starts run on a stretch that holds this many."""

_DELAY_STARTS = (1.0, 0.1, 10.0, 0.01)
"""In mean gaps. Peaks lie decades apart in the delay, and a climb crosses about one decade."""
_SAME_PEAK = 0.25
"""On the log scale: points within 28% of each other in every parameter climb the same peak."""
_SAME_HEIGHT = 1e-3
"""Peaks this close in log-likelihood are one ridge, on which some parameter has no effect."""
_WITHIN_REACH = 10
"""A peak is followed if twice its promised gain brings it this near the best log-likelihood."""
_FAINT = 5
"""A gain over the Poisson model that chance can bring at one delay or another."""
_MOVED_FAR = 0.5
"""On the log scale: well beyond the standard errors of a stretch of thousands of events."""


def starts(coordinates: Coordinates, data: Data) -> list[Floats]:
    """The template itself, and initial guesses with delays from far below the mean gap to above."""
    scale = data.time_scale
    delays = [scale * factor for factor in _DELAY_STARTS]
    delays.append(min(100 * scale, data.end / 5))
    if data.short_gap < scale / 1000:  # A decade below the shortest of the usual starts.
        delays.append(data.short_gap)
    models = [coordinates.template.initial_guess(data, delay) for delay in delays]
    points = [coordinates.point(model) for model in [coordinates.template, *models]]
    return list({point.tobytes(): point for point in points}.values())


def _close(a: Floats, b: Floats) -> bool:
    return bool(np.abs(a - b).max() < _SAME_PEAK)


def distinct(peaks: list[Peak]) -> list[Peak]:
    kept: list[Peak] = []
    for peak in sorted(peaks, key=lambda peak: peak.cost):
        if not any(
            _close(peak.point, k.point) or abs(peak.cost - k.cost) < _SAME_HEIGHT for k in kept
        ):
            kept.append(peak)
    return kept


def _on_a_stretch(objective: Objective) -> Objective | None:
    """With a twelfth of the data, all the starts together cost half of one climb."""
    count = objective.count
    if count <= 2 * EXPLORED_EVENTS or not objective.coordinates.template.steady:
        return None
    stretch = objective.data.excerpt(max(EXPLORED_EVENTS, count // 12))
    return Objective(objective.coordinates, stretch, objective.terms) if stretch else None


def likeliest_first(objective: Objective, points: list[Floats]) -> list[Floats]:
    with effort.roughly():
        return sorted(points, key=(_on_a_stretch(objective) or objective).cost)


def find_peaks(
    objective: Objective, points: list[Floats] | None = None, progress: Progress = None
) -> list[Peak]:
    """The distinct peaks that these starts lead to, or else the usual ones, highest first."""
    if small := _on_a_stretch(objective):
        return _find_peaks_in_stages(objective, small, points, progress)
    if points is None and (found := _along_the_delay(objective)):
        return found
    usual, points = points is None, points or starts(objective.coordinates, objective.data)
    if effort.limited() and len(points) > 1:  # In case the last get no turn.
        points = likeliest_first(objective, points)
    peaks: list[Peak] = []
    trails = Trails(len(points[0]))
    for done, point in enumerate(points):
        if peaks and peaks[0].cost < HOPELESS and effort.exhausted():
            break
        report(progress, done / len(points))
        peaks.append(climb(objective, point, trails))
    peaks = distinct(peaks)
    if usual and peaks[0].cost < HOPELESS:
        peaks += [climb(objective, point) for point in _other_cycles(objective, peaks[0])]
    return distinct(peaks)


def _other_cycles(objective: Objective, peak: Peak) -> list[Floats]:
    """Starts at other periods, whose cycles show better once the offspring are set aside."""
    coordinates, data = objective.coordinates, objective.data
    model = coordinates.model(peak.point)
    if model.steady or not (isinstance(model, Hawkes) and isinstance(data, Events)):
        return []
    guesses = [
        {f"{path}.{name}": value for name, value in guess.items()}
        for path, curve in parts_of(model.immigration, Sinusoid, "immigration").items()
        for guess in curve.other_guesses(data, background_chances(model, data))
    ]
    free = [guess for guess in guesses if guess.keys() <= coordinates.moving]
    return [coordinates.point(with_values(model, guess)) for guess in free]


def _along_the_delay(objective: Objective) -> list[Peak]:
    """The peaks, if the rate and the ratio can be solved for at each delay.

    Where the best ratio is 0 the delay has no slope, so this cannot find faint triggering.
    """
    if not objective.designs:
        return []
    coordinates = objective.coordinates
    held = set(coordinates.paths) - coordinates.moving
    search = RowSearch.of(coordinates.template, objective.designs, held)
    peaks = search.peaks()
    if search.log_likelihood(peaks[0].cost) < search.poisson + _FAINT:
        return []
    points = [coordinates.point_at(search.values_at(peak)) for peak in peaks]
    return distinct([Peak(point, *objective(point)) for point in points])


def _find_peaks_in_stages(
    objective: Objective, small: Objective, points: list[Floats] | None, progress: Progress
) -> list[Peak]:
    """Find the peaks of a stretch of the data, then follow those that can win on all of it."""
    guides = find_peaks(small, points, portion(progress, 0.0, 0.3))

    peaks: list[Peak] = []
    guided = HOPELESS
    for done, guide in enumerate(guides):
        report(progress, 0.3 + 0.7 * done / len(guides))
        here = Peak(guide.point, *objective(guide.point))
        if here.cost >= HOPELESS:
            continue
        guided = min(guided, here.cost)
        curvature = small.curvature(guide.point, guide.slope) * objective.count / small.count
        promised = promised_gain(objective, here, curvature, LONGEST_STEP)
        if not peaks or here.cost - 2 * promised < min(peak.cost for peak in peaks) + _WITHIN_REACH:
            peaks.append(newton(objective, here, curvature))

    # If the stretch was unlike the whole, the peak moved far, and others may have appeared.
    best = min(peaks, key=lambda peak: peak.cost, default=None)
    # On a flat ridge it moves far too, but gains little: chance costs a stretch about this much.
    chance = len(objective.coordinates.free) / 2 * objective.count / small.count
    if best and effort.limited() and guided - best.cost < 3 * chance:
        return distinct(peaks)
    if best is None or not any(np.abs(best.point - g.point).max() < _MOVED_FAR for g in guides):
        points = points or starts(objective.coordinates, objective.data)
        trails = Trails(len(points[0]), peaks)
        for done, point in enumerate(points):
            report(progress, 0.3 + 0.7 * done / len(points))
            peaks.append(climb(objective, point, trails))
    return distinct(peaks)
