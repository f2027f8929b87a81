"""A step's figure: one of the app's own views, with only the controls that matter."""

import importlib
from collections.abc import Collection, Container, Iterator
from contextlib import contextmanager

import streamlit as st

from rhawkes_core import InputError
from rhawkes_core.notes import for_the_app
from rhawkes_ui.classroom.chapters import PARTS, VIEWS, Figure, Step, complaint
from rhawkes_ui.controls.excerpt import ExcerptSettings
from rhawkes_ui.figures.canvas import HIDDEN, NARROW, TALLEST
from rhawkes_ui.page.display import show_error, show_warning
from rhawkes_ui.page.excerpt import EXCERPT, Excerpt
from rhawkes_ui.page.navigation import PAGES, script
from rhawkes_ui.page.shown import shown
from rhawkes_ui.text import plain, plain_message

_HEIGHT, _HEIGHT_ON_A_PHONE = 430, 230


class _Hidden:
    """The parts to hide. It notes which parts the view asks about, since those are all it has."""

    def __init__(self, names: Collection[str]) -> None:
        self._names, self._asked = names, set[object]()

    def __contains__(self, name: object) -> bool:
        self._asked.add(name)
        return name in self._names

    def unknown(self) -> list[str]:
        return [name for name in self._names if name not in self._asked and name not in PARTS]


def _faults(figure: Figure, settings: ExcerptSettings, hidden: _Hidden) -> Iterator[str]:
    """What is wrong in the chapter's file. Only a view that has run knows what it takes."""
    if mistakes := settings.mistakes():
        written = [f"{x}={figure.link[x][:40]}" if x in figure.link else x for x in mistakes]
        yield (
            f"this view does not take {', '.join(f'“{each}”' for each in written)}. Set up the "
            "full page, and copy the names and values from its address"
        )
    for name in hidden.unknown():
        yield f"there is no part “{name}” to hide. Use one of {', '.join(PARTS)}"


def show(step: Step, figure: Figure) -> dict[str, str]:
    """Returns the link that sets up the full page in the same way."""
    name = f"step-{step.name}" if figure == step.figure else f"reveal-{step.name}"
    bar = st.container(horizontal=True, vertical_alignment="bottom", gap="medium")
    settings = ExcerptSettings(name, figure.link, figure.controls, bar)
    draw(figure, settings)
    shown().full_page = figure.page, settings.link()
    return settings.link()


@contextmanager
def as_excerpt(identity: str, hidden: Container[str]) -> Iterator[None]:
    excerpt = EXCERPT.set(Excerpt(identity, hidden))
    panels = HIDDEN.set(hidden)
    tallest = TALLEST.set(_HEIGHT_ON_A_PHONE if NARROW.get() else _HEIGHT)
    try:
        yield
    finally:
        EXCERPT.reset(excerpt)
        HIDDEN.reset(panels)
        TALLEST.reset(tallest)


def draw(figure: Figure, settings: ExcerptSettings) -> list[str]:
    """Returns the faults of the chapter's file, which are also on the page."""
    notices, hidden = st.empty(), _Hidden(figure.hide)
    identity = repr((figure.page, sorted((figure.link | settings.moved).items())))
    try:
        with as_excerpt(identity, hidden):
            importlib.import_module(f"rhawkes_ui.views.{VIEWS[figure.page]}").show(settings)
    except InputError as error:
        faults = [] if settings.touched else [complaint(figure.where, for_the_app(error.note))]
        show_error(plain_message(faults[0] if faults else error))
        return faults
    if faults := [complaint(figure.where, x) for x in _faults(figure, settings, hidden)]:
        with notices:
            show_warning("\n\n".join(map(plain, faults)))
    return faults


def full_page_link(step: Step, figure: Figure, link: dict[str, str]) -> None:
    st.page_link(
        script(figure.page),
        label=f"Open in {PAGES[figure.page]} →",
        query_params=link | {"lesson": step.name},
    )
