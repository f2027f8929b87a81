"""Which of the pictures to judge a model by these data allow, for the page and for the report."""

from typing import NamedTuple, cast

import numpy as np
import plotly.graph_objects as go

from rhawkes_core import InputError, NonlinearHawkes
from rhawkes_core.checking.free_form import free_form_excitation, lag_edges, palm_beside_model
from rhawkes_core.data.base import Timed
from rhawkes_core.diagnostics.completeness import completeness_magnitude, looks_like_magnitudes
from rhawkes_core.fitting.result import Fit
from rhawkes_core.models.hawkes import Hawkes, OneStream
from rhawkes_core.notes import for_the_app
from rhawkes_core.progress import Progress
from rhawkes_ui.figures import judging
from rhawkes_ui.figures.canvas import Panel


class Pictures(NamedTuple):
    """The panels before the baseline's and after it, and remarks on them."""

    fit: Fit
    before: list[Panel]
    after: list[Panel]
    remarks: list[str]

    def figure(self, smoothed: Hawkes | None = None) -> go.Figure:
        if not self.fit.model.has_parents:
            return judging.judging_grid([*self.before, *self.after])
        baseline = judging.baseline_panel(
            cast(OneStream, self.fit.model), self.fit.events, smoothed
        )
        return judging.judging_grid([*self.before, baseline, *self.after])


def pictures(fit: Fit, progress: Progress = None) -> Pictures:
    model, data = cast(OneStream | NonlinearHawkes, fit.model), fit.events
    found = Pictures(fit, [], [], [])
    if isinstance(model, NonlinearHawkes):
        found.before.append(judging.effect_panel(model, data.clock))
    elif model.branching_ratio == 0:
        found.remarks.append("This model has no offspring, and so no delay to show.")
    else:
        edges = lag_edges(model, data)
        try:
            heights = free_form_excitation(model, data, edges)
            found.before.append(judging.delay_panel(model, edges, heights, data.clock))
        except InputError as error:
            found.remarks.append(f"There is no histogram of the delay. {for_the_app(error.note)}")
    try:
        palm = palm_beside_model(model, data, progress)
        found.before.append(judging.palm_panel(palm, data.clock))
        outside = (palm.observed < palm.simulated[0]) | (palm.observed > palm.simulated[2])
        if outside.mean() > 0.5:
            found.remarks.append(
                "At most lags, the data's Palm intensity lies outside the band of samples from the "
                "model. So the model may miss something, even if the tests find no fault."
            )
    except InputError as error:
        why = for_the_app(error.note)
        found.remarks.append(f"There is no Palm intensity, which needs simulated samples. {why}")
    if isinstance(data, Timed) and data.marks is not None and np.ptp(data.marks) > 0:
        complete = completeness_magnitude(data.marks) if looks_like_magnitudes(data.marks) else None
        found.after.extend(judging.mark_panels(data, complete))
    return found
