"""The HTML templates in assets. A value is escaped unless the template marks it `safe`."""

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from rhawkes_ui.paths import ASSETS

TEMPLATES = Environment(
    loader=FileSystemLoader(ASSETS),
    autoescape=True,
    undefined=StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
)
