"""The Playground's sample, which other pages can take too."""

from contextlib import nullcontext
from typing import NamedTuple

import numpy as np
import streamlit as st

from rhawkes_core import Hawkes
from rhawkes_core.simulation.simulate import Run, run
from rhawkes_ui.controls.settings import Settings, is_logarithmic
from rhawkes_ui.controls.sliders import Sliders, simulator, window

CAP = 3000
"""More events than this cannot be told apart on a screen."""


class Recipe(NamedTuple):
    model: Hawkes
    end: float
    method: str
    seed: int

    def run(self, cap: int = CAP, offset: int = 0) -> Run:
        """The sample. Each `offset` gives another, which no other seed's sample shares."""
        return run(self.model, self.end, self.method, self.seed + offset * 10**6, cap)


def recipe_controls(sliders: Sliders) -> Recipe:
    settings = sliders.settings
    with nullcontext() if settings.silent else st.sidebar:
        model = sliders.model()
        return Recipe(model, window(settings), simulator(settings), settings.seed())


def playground_recipe() -> Recipe:
    return recipe_controls(Sliders(Settings("playground", silent=True)))


def swept_runs(recipe: Recipe, sliders: Sliders, name: str) -> tuple[dict[float, Run], int]:
    """A run for each of many values of one slider, and the place of the one nearest its own."""
    low, high = sliders.drawn[name][1]
    spaced = np.geomspace if is_logarithmic(low, high) else np.linspace
    values = [float(f"{value:.3g}") for value in spaced(low, high, 31)]
    quiet, runs = Sliders(Settings(sliders.settings.page, silent=True)), {}
    for value in values:
        quiet.overrides[name] = value
        runs[value] = recipe._replace(model=quiet.model(), method="cluster").run(cap=1500)
    return runs, int(np.abs(np.array(values) - sliders.values[name]).argmin())
