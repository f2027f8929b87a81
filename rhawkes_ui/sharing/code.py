"""Python that draws a chart of the page again. Users' text enters it only as escaped literals."""

import ast
import textwrap
from collections.abc import Mapping
from typing import Any, NamedTuple
from urllib.parse import urlencode

from rhawkes_core import Model, SpatialHawkes
from rhawkes_core.space.backgrounds import EstimatedMap
from rhawkes_ui.controls.settings import Settings
from rhawkes_ui.export.script import model_code
from rhawkes_ui.page.shown import Shown

FIGURE_FILE = "figure.json"
_UNLINKED = ("games", "classroom", "join")
"""Their charts depend on a secret seed, on taps, or on other visitors."""
_FROM_FILE = f"""import plotly.io

figure = plotly.io.read_json("{FIGURE_FILE}")
figure.show()
"""
_WIDTH = 76


class Address(NamedTuple):
    page: str
    link: Mapping[str, str]

    def text(self, **more: str) -> str:
        query = urlencode({**self.link, **more}, safe=":,")
        return f"{self.page}?{query}" if query else self.page


def address_of(settings: Settings, found: Shown) -> Address:
    """For a step of the course, that of the full page."""
    page, link = found.full_page or (settings.page, settings.link())
    return Address(page, {name: value for name, value in link.items() if name != "lesson"})


def state_of(found: Shown) -> dict[str, Any]:
    """Without what is empty or switched off."""
    state = {"file": found.file and found.file.name, **found.state}
    return {name: value for name, value in state.items() if isinstance(value, Model) or value}


def is_repeatable(address: Address, found: Shown) -> bool:
    state = state_of(found)
    model = state.pop("model", None)
    has_map = isinstance(model, SpatialHawkes) and isinstance(model.background, EstimatedMap)
    if has_map and not state.get("fitted"):  # The map is too long to write out.
        return False
    try:
        ast.literal_eval(ascii(state))
    except (ValueError, SyntaxError):
        return False
    return found.repeatable and address.page not in _UNLINKED


def code(address: Address, found: Shown, chart: str, narrow: bool = False) -> str:
    """If the view is not repeatable, the code reads the chart from FIGURE_FILE."""
    if not is_repeatable(address, found):
        return _FROM_FILE
    state = state_of(found) | ({"narrow": True} if narrow else {})
    link = address.text() + ("" if chart == next(iter(found.named())) else f"#{chart}")
    arguments = [f'"{link}"', *(f"{x}={x if x == 'model' else ascii(y)}" for x, y in state.items())]
    lines = [_call("figure = rhawkes_ui.plot", arguments), "figure.show()"]
    if "model" in state:
        lines.insert(0, _model_line(found.state["model"]))
    elif found.models:
        lines += [
            "",
            "# To go on with what it shows:",
            _model_line(next(iter(found.models.values()))),
        ]
        if found.sample:
            end, method, seed, cap = found.sample
            arguments = ["model", f"{end:.10g}", f'"{method}"', f"seed={seed}", f"max_events={cap}"]
            lines.append(_call("events = rh.simulate", arguments))
    imports = ["import rhawkes_core as rh"] * bool(found.models) + ["import rhawkes_ui", ""]
    return "\n".join([*imports, *lines, ""])


def _call(function: str, arguments: list[str]) -> str:
    line = f"{function}({', '.join(arguments)})"
    if len(line) <= _WIDTH:
        return line
    return "\n".join([f"{function}(", *(f"    {each}," for each in arguments), ")"])


def _model_line(model: Model) -> str:
    text = model_code(model)
    if "Covariates" in text:  # A cause's name must not be broken.
        return f"model = {text}"
    name, _, inside = text[:-1].partition("(")
    parts = textwrap.wrap(inside, _WIDTH - 4, break_long_words=False, break_on_hyphens=False)
    return "\n".join([f"model = {name}(", *(f"    {each}" for each in parts), ")"])
