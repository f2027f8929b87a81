"""Numbers and users' text, made fit to show."""

import html
import math
import re
from typing import Any

import pandas as pd

from rhawkes_core.errors import InputError
from rhawkes_core.notes import for_the_app
from rhawkes_core.reading.messages import Ambiguous

BURSTS = ':color[**burst events**]{foreground="#d1609f"}'
"""The words in the colour of their marks, which Markdown has no name for."""


def plain(text: object) -> str:
    """Text that Markdown shows as it is: no emphasis, link, image, formula, emoji or HTML."""
    escaped = re.sub(r"([!-/:-@\[-`{-~])", r"\\\1", " ".join(str(text).split()))
    # Links and shortcodes are found after unescaping, so an invisible joiner breaks them up.
    return re.sub(r"(\\[:@]|(?i:www))(?=\S)", "\\1\u2060", escaped)


def chart_text(text: object) -> str:
    """Text that Plotly shows as it is. It reads some HTML, $formulas$ and %{templates}."""
    return html.escape(str(text), quote=False).replace("$", "&#36;").replace("%", "&#37;")


def number(value: float, digits: int = 3) -> str:
    """So many significant digits, with no exponent unless the number is extreme."""
    if math.isinf(value):
        return "∞" if value > 0 else "−∞"
    if 10 ** (digits - 1) <= abs(value) < 1e9:
        return f"{value:,.0f}".replace("-", "−")
    return f"{value:.{digits}g}".replace("-", "−")


def decimals(value: float, places: int = 1) -> str:
    return f"{value:,.{places}f}".replace("-", "−") if abs(value) < 1e9 else number(value)


def p_text(p_value: float) -> str:
    if p_value < 0.001:
        return "p < 0.001"
    return f"p = {p_value:.3f}" if p_value < 0.1 else f"p = {p_value:.2f}"


def plain_message(message: str | InputError) -> str:
    """A message of the core, with controls as its remedies in place of Python's calls."""
    if isinstance(message, Ambiguous):
        message = f"{message.cause} It may be {' or '.join(message.choices.values())}."
    return plain(for_the_app(message.note if isinstance(message, InputError) else message))


def moment(time: Any) -> str:
    """One of the file's times, to the second or to seven digits."""
    if isinstance(time, pd.Timestamp):
        return f"{time.day} {time.month_name()[:3]} {time.year}, {time:%H:%M:%S %Z}".strip()
    return f"{time:.{max(7, len(f'{time:.0f}'))}g}"


def period(first: Any, last: Any) -> str:
    """From one of the file's times to another, no more finely than tells them apart."""
    if not isinstance(first, pd.Timestamp):
        places = min(max(2 - math.floor(math.log10(max(last - first, 1e-300))), 0), 9)
        return f"from {first:.{places}f} to {last:.{places}f}"
    days = [f"{each.day} {each.month_name()[:3]} {each.year}" for each in (first, last)]
    if days[0] == days[1]:
        return f"on {days[0]} from {first:%H:%M} to {last:%H:%M}"
    return f"from {days[0]} to {days[1]}"
