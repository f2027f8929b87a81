"""Remakes the manual's still pictures: `python -m benchmarks.pictures`."""

import io
import re
from contextlib import chdir, redirect_stdout
from tempfile import TemporaryDirectory
from typing import NamedTuple
from unittest.mock import patch

import plotly.graph_objects as go
from PIL import Image
from playwright.sync_api import Browser, Page

from benchmarks.serving import ROOT, chromium, serve

DOCS = ROOT / "docs"
OF_THE_APP = {
    "answer": "fit",
    "map": "fit?data=meningococcal&view=map",
    "over-time": "fit?data=sars&view=windows",
    "lecture": "?view=intensity&branching_ratio=0.75&pinned=branching_ratio:0.5&projector=true",
}
OF_THE_EXAMPLES = {"A first fit": "first-fit", "An earthquake catalogue": "aftershocks"}


class Example(NamedTuple):
    """shown: the output that the page gives. printed, figures: what its code gives now."""

    shown: str
    printed: str
    figures: list[go.Figure]


def example_sections() -> dict[str, str]:
    parts = re.split(r"^## (.*)\n", (DOCS / "examples.md").read_text("utf-8"), flags=re.MULTILINE)
    return dict(zip(parts[1::2], parts[2::2], strict=True))


def run_example(title: str) -> Example:
    """On its own and in an empty folder, as a new user would."""
    code, shown = (
        "".join(re.findall(rf"```{kind}\n(.*?)```", example_sections()[title], re.DOTALL))
        for kind in ("python", "text")
    )
    with (
        TemporaryDirectory() as folder,
        chdir(folder),
        redirect_stdout(io.StringIO()) as printed,
        patch.object(go.Figure, "show", autospec=True) as show,
    ):
        exec(code, {})
    return Example(shown, printed.getvalue(), [call.args[0] for call in show.call_args_list])


def _save(page: Page, name: str) -> None:
    page.mouse.move(700, 5)
    page.wait_for_timeout(2000)
    picture = Image.open(io.BytesIO(page.screenshot())).convert("RGB")
    picture.thumbnail((1100, 1100), Image.Resampling.LANCZOS)
    picture.save(DOCS / f"{name}.webp", quality=75, method=6)


def _open(browser: Browser, url: str) -> Page:
    page = browser.new_page(viewport={"width": 1366, "height": 768})
    page.set_default_timeout(90_000)
    page.add_init_script(path=ROOT / "tests" / "settled.js")
    page.goto(url)
    page.locator(".js-plotly-plot .main-svg").first.wait_for()
    page.wait_for_function("settled()")
    return page


def main() -> None:
    with serve() as app, chromium() as browser:
        for title, name in OF_THE_EXAMPLES.items():
            page = browser.new_page(viewport={"width": 900, "height": 560})
            page.set_content(run_example(title).figures[0].to_html())
            _save(page, name)
        for name, link in OF_THE_APP.items():
            _save(_open(browser, f"{app.url}/{link}"), name)


if __name__ == "__main__":
    main()
