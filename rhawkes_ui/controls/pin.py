"""The Playground's Pin, which keeps one setting in the picture while the sliders move."""

from collections.abc import Mapping
from functools import lru_cache
from typing import Any, NamedTuple

import streamlit as st

from rhawkes_core import InputError
from rhawkes_ui.controls.sample import Recipe, recipe_controls
from rhawkes_ui.controls.settings import Settings
from rhawkes_ui.controls.sliders import Sliders
from rhawkes_ui.figures.timeline import Pinned
from rhawkes_ui.text import number

_SETTING = "pinned"
"""In the link it reads "seed:1,branching_ratio:0.3"."""
_MOST_NAMED = 4


class _Reader(Settings):
    """Reads the controls silently, and notes the label of each with its value in words."""

    def __init__(self, values: Mapping[str, Any], link: Mapping[str, str] | None = None) -> None:
        super().__init__("playground", silent=True, values=values)
        self._asked = dict(link or {})
        self.words: dict[str, tuple[str, str]] = {}
        self.recipe: Recipe = recipe_controls(Sliders(self))

    @property
    def is_understood(self) -> bool:
        return not (self._asked or self._ignored)

    def _noted(self, name: str, label: str, words: str) -> None:
        self.words[name] = label[:1].lower() + label[1:], words

    def slider(self, name: str, label: str, *more: Any, **options: Any) -> float:
        self._noted(name, label, number(value := super().slider(name, label, *more, **options)))
        return value

    def choice(
        self, name: str, label: str, options: Mapping[str, str], *more: Any, **rest: Any
    ) -> str:
        value = super().choice(name, label, options, *more, **rest)
        self._noted(name, label, options[value])
        return value

    def toggle(self, name: str, label: str, *more: Any, **options: Any) -> bool:
        value = super().toggle(name, label, *more, **options)
        self._noted(name, label, "on" if value else "off")
        return value

    def seed(self, *more: Any, **options: Any) -> int:
        self._noted("seed", "sample", f"number {(value := super().seed(*more, **options))}")
        return value


class Pin(NamedTuple):
    sample: Pinned
    words: Mapping[str, tuple[str, str]]


@lru_cache(maxsize=32)
def _pin(text: str) -> Pin | None:
    """It is remembered, so that a drag simulates it only once."""
    pairs = (each.partition(":") for each in text.split(","))
    try:
        reader = _Reader({}, {name: value for name, _, value in pairs})
        return Pin(Pinned.of(reader.recipe.run()), reader.words) if reader.is_understood else None
    except InputError:
        return None


def _pin_of(settings: Settings) -> Pin | None:
    text = settings.carried(_SETTING, lambda text: _pin(text) is not None)
    return _pin(text) if text else None


def pinned(settings: Settings) -> Pinned | None:
    return pin.sample if (pin := _pin_of(settings)) else None


def words(settings: Settings) -> dict[str, list[str]]:
    """For a scene: the pinned settings that differ from the present ones."""
    if (pin := _pin_of(settings)) is None:
        return {}
    now = _Reader(settings.values).words
    changed = [
        f"{label} **{then}**" + (f" (now {now[name][1]})" if name in now else "")
        for name, (label, then) in pin.words.items()
        if name not in now or now[name][1] != then
    ]
    if not changed:
        return {_SETTING: ["Pinned in grey: the present settings. Move a slider to compare."]}
    more = f", and {len(changed) - _MOST_NAMED} more" if len(changed) > _MOST_NAMED else ""
    return {_SETTING: [f"Pinned in grey: {', '.join(changed[:_MOST_NAMED])}{more}."]}


def button(settings: Settings) -> None:
    def pin() -> None:
        reader = _Reader(settings.values)
        link = {"seed": str(reader.recipe.seed)} | reader.link()
        settings.set(**{_SETTING: ",".join(f"{name}:{value}" for name, value in link.items())})

    if _pin_of(settings):
        st.button("Unpin", key="pin", on_click=settings.values.pop, args=(_SETTING, None))
    else:
        help = "Keep this picture in grey, to compare it with other settings."
        st.button("Pin", key="pin", on_click=pin, help=help)
