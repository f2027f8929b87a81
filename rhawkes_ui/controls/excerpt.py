"""A page's settings as a step of the course has them."""

from collections.abc import Mapping
from contextlib import AbstractContextManager
from typing import Any

from streamlit.delta_generator import DeltaGenerator

from rhawkes_ui.controls.settings import Settings, stored


class ExcerptSettings(Settings):
    """They start at `link`, and leave the URL alone.

    controls: the only ones that are drawn, all in `bar`, each with a label of its own or with "".
    """

    def __init__(
        self, name: str, link: Mapping[str, str], controls: Mapping[str, str], bar: DeltaGenerator
    ) -> None:
        self.moved = stored(name)
        super().__init__(name, public=False, values=self.moved)
        self._asked = {key: value for key, value in link.items() if key not in self.moved}
        self._controls, self._bar = controls, bar

    @property
    def whole(self) -> bool:
        return False

    @property
    def touched(self) -> bool:
        """Whether the reader has moved a control."""
        return bool(self.moved)

    def _place(self, name: str) -> AbstractContextManager[object] | None:
        return self._bar if name in self._controls else None

    def _draw(self, widget: Any, name: str, value: Any, *args: Any, **options: Any) -> Any:
        if label := self._controls.get(name):
            args, options = (label, *args[1:]), options | {"help": None}
        return super()._draw(widget, name, value, *args, **options)

    def set(self, **values: Any) -> None:
        self.moved.update(values)

    def mistakes(self) -> list[str]:
        """After the view has run: the names that it does not know, or values that it refuses."""
        unknown = [name for name in self._controls if name not in self._link | self._defaults]
        return [*self._ignored, *self._asked, *unknown]
