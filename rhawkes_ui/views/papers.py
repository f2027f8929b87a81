"""Each figure and table of the papers, as a link to our version. The lists are in the assets."""

import tomllib
from collections import Counter
from dataclasses import dataclass, field
from functools import cache

import pandas as pd

from rhawkes_ui.controls.settings import Settings
from rhawkes_ui.page.display import show_info, show_table, show_text
from rhawkes_ui.paths import ASSETS
from rhawkes_ui.text import plain

FILES = ("papers.toml", "papers-case-studies.toml")
STATUS = {"live": "", "part": " :orange-badge[In part]", "absent": " :gray-badge[Not shown]"}


@dataclass(frozen=True)
class Item:
    """A figure or a table. The top of papers.toml describes the fields."""

    name: str
    shows: str
    status: str = "live"
    links: dict[str, str] = field(default_factory=dict)
    note: str = ""
    numbers: list[list[str]] = field(default_factory=list)


@dataclass(frozen=True)
class Paper:
    label: str
    title: str
    question: str
    items: list[Item]
    order: int
    numbered: bool = True


@cache
def papers() -> dict[str, Paper]:
    """By their names in the address."""
    found = {
        name: Paper(**table | {"items": [Item(**item) for item in table["items"]]})
        for file in FILES
        for name, table in tomllib.loads((ASSETS / file).read_text(encoding="utf-8")).items()
    }
    return dict(sorted(found.items(), key=lambda pair: pair[1].order))


def _show_item(item: Item) -> None:
    links = " · ".join(f"[{label}]({link})" for label, link in item.links.items())
    show_text(f"**{item.name}.** {item.shows}{STATUS[item.status]} {links}  \n{item.note}")
    if item.numbers:
        table = pd.DataFrame(item.numbers, columns=["Quantity", "Published", "Ours"])
        show_table(table.map(plain), hide_index=True, width="content")


def show(settings: Settings) -> None:
    paper = papers()[settings.view({name: each.label for name, each in papers().items()})]
    count = Counter(x.status for each in papers().values() if each.numbered for x in each.items)
    with settings.container(width=900):
        show_text(f"#### {paper.title}\n\n{paper.question}")
        for item in paper.items:
            _show_item(item)
        show_info(
            f"Of the papers' {count.total()} figures and tables, {count['live']} are live here, "
            f"{count['part']} are shown in part and {count['absent']} are not shown. Our numbers "
            "are those that the links show, often from a few samples where a paper has hundreds. "
            "Move the slider “Runs” there to get more."
        )
