"""The browser's modules as one plain script, since a page opened from disk may not load modules."""

import json
import re
from html import escape
from pathlib import Path

from rhawkes_ui.paths import ASSETS

RECORDED = ASSETS / "recorded"
_IMPORT = re.compile(r'^import (\{[\w\s,]+\}) from "([^"]+)";$', re.MULTILINE)
_EXPORT = re.compile(r"^export (?=(?:async function|function|class|const) (\w+))", re.MULTILINE)
_COMMENT = re.compile(r"^ *(?:/\*\*.*?\*/|//[^\n]*)\n", re.MULTILINE | re.DOTALL)


def bundle(entry: str) -> str:
    """Each module becomes a function that returns its exports, after those that it imports."""
    parts: dict[Path, str] = {}

    def add(path: Path) -> str:
        name = f"{path.parent.name}_{path.stem}"
        if path not in parts:
            source = _IMPORT.sub(
                lambda found: f"const {found[1]} = {add((path.parent / found[2]).resolve())};",
                _COMMENT.sub("", path.read_text(encoding="utf-8")),
            )
            body = f"{_EXPORT.sub('', source)}return {{ {', '.join(_EXPORT.findall(source))} }};"
            parts[path] = f"const {name} = (() => {{\n{body}\n}})();\n"
        return name

    add(RECORDED / entry)
    keys = (ASSETS / "animation_keys.js").read_text(encoding="utf-8")
    return f'(() => {{\n"use strict";\n{"".join(parts.values())}}})();\n{keys}'


def page(title: str, name: str, content: object, scripts: str = "") -> str:
    """With the module of assets/recorded that has this name, which finds `content` as JSON."""
    sheets = [ASSETS / "live" / "live.css", RECORDED / "recorded.css"]
    style = "".join(sheet.read_text(encoding="utf-8") for sheet in sheets)
    data = json.dumps(content).replace("<", r"\u003c")
    return f"""<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<link rel="icon" href="data:,">
<title>{escape(title)}</title>
<style>{style}</style>
<body class="{name}">
<noscript>This page needs JavaScript. In a sandboxed frame, add allow-scripts.</noscript>
{(RECORDED / f"{name}.html").read_text(encoding="utf-8")}
<script type="application/json" id="content">{data}</script>
{scripts}
<script>{bundle(f"{name}.js")}</script>
</body>
</html>
"""
