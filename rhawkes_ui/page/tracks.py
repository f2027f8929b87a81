"""What each position of a slider's handle stands for."""

from collections.abc import Sequence
from typing import NamedTuple


class Track(NamedTuple):
    """A slider as the browser holds it. With `steps`, a position is an index into them."""

    name: str
    position: float
    low: float
    high: float
    steps: Sequence[float] = ()
    label: str = ""

    def value_at(self, position: object) -> float | None:
        """None for anything that the slider could not send."""
        if not isinstance(position, int | float) or not self.low <= position <= self.high:
            return None
        if self.steps:
            return self.steps[round(position)]
        return round(position) if isinstance(self.low, int) else float(position)
