"""Homework: pick a model, and download a data set for each student with one answer key."""

import secrets

import streamlit as st

from rhawkes_core import Hawkes
from rhawkes_core.parameters import titles
from rhawkes_ui.controls.sample import Recipe
from rhawkes_ui.controls.settings import LARGEST_SEED, Settings
from rhawkes_ui.controls.sliders import Sliders, window
from rhawkes_ui.export.homework import given, set_homework
from rhawkes_ui.export.spreadsheet import to_csv
from rhawkes_ui.figures.basics import intensity_alone
from rhawkes_ui.live.scene import Scene
from rhawkes_ui.live.stage import go_live
from rhawkes_ui.page.display import download, say, show_caption, show_text
from rhawkes_ui.page.work import on_demand
from rhawkes_ui.server.limits import OWN
from rhawkes_ui.text import number

_DEFAULTS = {"delay_mean": 0.1}
"""With delays this short, a student's file gets a clear "yes"."""
_NO_SEED = -1
"""Every real seed differs from this default, and so stays in the link."""


def _controls(settings: Settings) -> tuple[Recipe, int]:
    with settings.sidebar():
        students = settings.count("students", "Students", (1, OWN.students), 30)
        model = Sliders(settings, defaults=_DEFAULTS).model()
        return Recipe(
            model, window(settings, 500, (50, 2000)), "cluster", settings.seed(_NO_SEED)
        ), students


def _scene(settings: Settings) -> Scene:
    return Scene({"example": intensity_alone(_controls(settings)[0].run(), 300)})


def _instructions(model: Hawkes, end: float) -> str:
    """What a student has to know, besides the families, to get the key's numbers."""
    facts = [] if model.steady else [f"the window runs from 0 to {number(end)}"]
    facts += [f"{titles(model)[path]} is {number(value)}" for path, value in given(model).items()]
    return f"Tell the students what the key takes as known: {'; '.join(facts)}." if facts else ""


def show(settings: Settings) -> None:
    # With a known seed, any student could make the key. One in the link takes this one's place.
    settings.values.setdefault("seed", secrets.randbelow(LARGEST_SEED))
    (model, end, _, seed), students = _controls(settings)
    say(
        "Each student gets the event times of another sample like this one. The key has the truth, "
        "and the estimates that a fit of the same family to each file gives."
    )
    go_live(settings, _scene).charts()
    made = on_demand(
        "homework",
        (model, end, students, seed),
        "Simulating and fitting",
        lambda progress: set_homework(model, end, students, seed, progress),
        "Make the homework",
    )
    if made:
        inputs = model, end, students, seed
        left, right = st.columns(2)
        with left:
            download("Data sets (ZIP)", "homework.zip", inputs, lambda: made.archive)
        with right:
            key = made.key.reset_index()
            download("Answer key (CSV)", "answer_key.csv", inputs, lambda: to_csv(key))
        if instructions := _instructions(model, end):
            show_text(instructions)
        st.dataframe(made.key, height=200)
        show_caption("This page's address gives the answers away, so keep it with the key.")
