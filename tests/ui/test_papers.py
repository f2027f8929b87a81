"""The page of the papers: its links are accepted as they stand, and show the numbers it quotes."""

import re
from urllib.parse import parse_qsl

import pytest
from apps import open_page, validate_figures, words

from rhawkes_ui.page import work
from rhawkes_ui.views.papers import STATUS, papers

ITEMS = {f"{name} {x.name}": x for name, paper in papers().items() for x in paper.items}
STUDIES = ("sampling", "misspecification", "em paths", "shortcuts", "smoothed rates", "repeats")
STUDIES += ("each window", "forecast", "held-out fit", "stream score")
"""Work that no control waits for."""
LINKS = sorted({link for item in ITEMS.values() for link in item.links.values()})


def opened(link):
    page, _, query = link.partition("?")
    app = open_page(page, **dict(parse_qsl(query)))
    assert "defaults stand in" not in words(app) and not app.error, (link, words(app))
    return app


def test_every_figure_and_table_has_an_entry_with_a_link_or_a_reason():
    assert sum(len(paper.items) for paper in papers().values() if paper.numbered) == 66
    for item in ITEMS.values():
        assert item.status in STATUS and bool(item.links) == (item.status != "absent")
        assert item.note or item.status == "live"
    said = words(open_page("papers", view="renewal-em"))
    assert "[Open](estimation?view=background)" in said and "+0.31" in said


def test_every_link_is_accepted_unchanged(monkeypatch):
    run = work.with_progress
    monkeypatch.setattr(
        work, "with_progress", lambda name, *a, **k: None if name in STUDIES else run(name, *a, **k)
    )
    app = open_page("papers")
    for link in LINKS:
        page, _, query = link.partition("?")
        app.switch_page(f"pages/{page}.py").query_params = dict(parse_qsl(query))
        app.run()
        assert not app.exception and not app.error, link
        assert "defaults stand in" not in words(app), link


def as_number(text):
    return float(text.replace("−", "-").replace(",", "").rstrip("%"))


def cases():
    quick = ("stindl Table 4.4.2", "renewal-em Figure 5", "ihsep The running example")
    for name, item in ITEMS.items():
        if item.links:
            yield pytest.param(name, marks=() if name in quick else pytest.mark.slow)


@pytest.mark.parametrize("name", list(cases()))
def test_the_links_end_in_pictures_with_our_numbers(name):
    shown = []
    for link in ITEMS[name].links.values():
        app = opened(link)
        assert app.get("plotly_chart")
        validate_figures(app)
        shown += re.findall(r"−?\d[\d,]*(?:\.\d+)?(?:e−\d+)?", words(app))
    for what, _, ours in ITEMS[name].numbers:
        assert pytest.approx(as_number(ours), rel=0.01) in map(as_number, shown), what
