"""A recorded page, with the browser's modules inside it."""

import base64
from functools import cache

from rhawkes_ui.export.templates import TEMPLATES
from rhawkes_ui.paths import ASSETS


@cache
def _import_map() -> dict[str, str]:
    """A page that is opened from disk may not load a module's file, but may load a data URL.

    A data URL lies in no folder, so its imports must name modules as "live/axis.js".
    """
    modules = {}
    for folder in ("live", "recorded"):
        for path in sorted((ASSETS / folder).glob("*.js")):
            code = path.read_text(encoding="utf-8")
            code = code.replace('from "./', f'from "{folder}/').replace('from "../', 'from "')
            encoded = base64.b64encode(code.encode()).decode()
            modules[f"{folder}/{path.name}"] = f"data:text/javascript;base64,{encoded}"
    return modules


def page(title: str, name: str, content: object) -> str:
    """From the template and the module in assets/recorded with this name, which get `content`."""
    template = TEMPLATES.get_template(f"recorded/{name}.html")
    return template.render(title=title, name=name, content=content, modules=_import_map())
