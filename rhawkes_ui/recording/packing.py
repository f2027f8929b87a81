"""Every frame of a view as one piece of text. assets/recorded/unpack.js reads it."""

import base64
import itertools
import json
import struct
import zlib
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np
from plotly.utils import PlotlyJSONEncoder

from rhawkes_core.progress import Progress, each
from rhawkes_ui.recording.controls import Control
from rhawkes_ui.recording.frames import Frame, for_width

FrameAt = Callable[[Mapping[str, object]], Frame]
"""From the controls' values by name."""
_LARGEST = 1e30


def squeezed(content: bytes) -> str:
    return base64.b64encode(zlib.compress(content)).decode()


class _Numbers:
    """The arrays of all the frames, as 32-bit floats. One that comes again is kept once."""

    def __init__(self) -> None:
        self._starts: dict[bytes, int] = {}
        self.count = 0

    def written(self, frame: Frame) -> str:
        plain = json.dumps(frame, default=self._stand_in, separators=(",", ":"))
        if "NaN" not in plain and "Infinity" not in plain:
            return plain
        return json.dumps(json.loads(plain, parse_constant=lambda _: None))

    def _stand_in(self, value: Any) -> object:
        if not isinstance(value, np.ndarray) or value.dtype.kind not in "fiuM" or not value.ndim:
            return PlotlyJSONEncoder().default(value)
        if value.ndim > 1:
            return list(value)
        if dated := value.dtype.kind == "M":
            value = (value - np.datetime64(0, "ms")) / np.timedelta64(1, "ms")
        finite = value[np.isfinite(value)]
        # Dates, and other numbers that are far from 0, would lose their differences.
        origin = float(finite[0]) if len(finite) and abs(finite[0]) > 10 * np.ptp(finite) else 0.0
        floats = np.clip(value - origin, -_LARGEST, _LARGEST).astype("<f4").tobytes()
        if floats not in self._starts:
            self._starts[floats] = self.count
            self.count += len(value)
        return {"$": [self._starts[floats], len(value), origin, dated]}

    def planes(self) -> bytes:
        """Every first byte, then every second, and so on, which compresses far better."""
        return np.frombuffer(b"".join(self._starts), np.uint8).reshape(-1, 4).T.tobytes()


def affordable(controls: Sequence[Control], frame_at: FrameAt, numbers: int) -> int:
    """About how many frames hold so many numbers, to judge by the start and the controls' ends."""
    start = {control.name: control.values[control.start] for control in controls}
    ends = [start | {x.name: x.values[place]} for x in controls for place in (0, -1)]
    found = _Numbers()
    for changes in [start, *ends]:
        found.written(frame_at(changes))
    return numbers * (1 + len(ends)) // max(found.count, 1)


def record(
    controls: Sequence[Control], frame_at: FrameAt, playable: bool, progress: Progress = None
) -> str:
    """The length of a JSON header, the header, and the numbers, compressed and in Base64.

    The last control changes fastest. Each position has a wide frame, and one for a phone.
    """
    numbers, names = _Numbers(), [control.name for control in controls]

    def both(values: tuple[object, ...]) -> list[str]:
        found = []
        for narrow in (False, True):
            with for_width(narrow):
                found.append(numbers.written(frame_at(dict(zip(names, values, strict=True)))))
        return found

    positions = list(itertools.product(*(control.values for control in controls)))
    content = {
        "controls": [control._replace(values=())._asdict() for control in controls],
        "frames": each(both, positions, progress),
        "playable": playable,
    }
    header = json.dumps(content).encode()
    return squeezed(struct.pack("<I", len(header)) + header + numbers.planes())
