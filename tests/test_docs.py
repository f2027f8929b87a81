import re

import pytest
from driving import ROOT

import rhawkes_core as rh
from benchmarks import pictures, support

PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
NUMBER = r"-?\d+(?:\.\d+)?"


def test_the_examples_of_the_api_run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    blocks = re.findall(
        r"```python\n(.*?)```", (ROOT / "docs/api.md").read_text("utf-8"), re.DOTALL
    )
    names = {}
    exec("\n".join(blocks), names)
    assert names["fit"].converged


def test_the_manual_covers_every_public_name():
    text = (ROOT / "docs" / "api.md").read_text("utf-8")
    assert [name for name in rh.__all__ if not re.search(rf"(rh\.|`){name}\b", text)] == []


def test_the_table_of_what_each_model_supports_is_current():
    assert support.table() in support.MANUAL.read_text("utf-8"), "run python -m benchmarks.support"


@pytest.mark.parametrize("title", pictures.example_sections())
def test_a_worked_example_prints_what_the_page_shows(title):
    shown, printed, figures = pictures.run_example(title)
    assert re.sub(NUMBER, "#", printed).split() == re.sub(NUMBER, "#", shown).split() != []
    for ours, theirs in zip(re.findall(NUMBER, printed), re.findall(NUMBER, shown), strict=True):
        last_place = 10.0 ** -len(theirs.partition(".")[2])
        assert abs(float(ours) - float(theirs)) < 1.5 * last_place, printed
    assert len(figures) == (title in pictures.OF_THE_EXAMPLES)


def prose(page):
    return re.sub(r"```.*?```", "", page.read_text("utf-8"), flags=re.DOTALL)


def links(page):
    targets = re.findall(r"\]\(([^)\s]+)\)", prose(page))
    return [target for target in targets if "://" not in target]


def leads_somewhere(link, page):
    name, _, anchor = link.partition("#")
    target = page.parent / name if name else page
    if not (anchor and target.exists()):
        return target.exists()
    headings = re.findall(r"^#+ (.*)", prose(target), re.MULTILINE)
    return anchor in [re.sub(r"[^\w -]", "", x.lower()).replace(" ", "-") for x in headings]


def test_links_between_pages_lead_somewhere():
    pages = [*PAGES, ROOT / "assets/data/README.md"]
    assert [(x.name, y) for x in pages for y in links(x) if not leads_somewhere(y, x)] == []


def test_pages_that_the_code_names_exist():
    folders = ("rhawkes_core", "rhawkes_ui", "pages", "benchmarks", "assets")
    files = [x for folder in folders for x in (ROOT / folder).rglob("*")]
    code = "".join(x.read_text("utf-8") for x in files if x.suffix in (".py", ".js", ".toml"))
    named = set(re.findall(r"docs/[\w-]+\.md(?:#[\w-]+)?", code))
    assert named
    assert [link for link in named if not leads_somewhere(link, PAGES[0])] == []


def test_the_readme_lists_every_page_and_every_picture_is_used():
    listed = {link.partition("#")[0] for link in links(PAGES[0])}
    assert {f"docs/{page.name}" for page in PAGES[1:]} <= listed
    used = {(page.parent / link).resolve() for page in PAGES for link in links(page)}
    assert {picture.resolve() for picture in ROOT.glob("docs/*.webp")} <= used


def test_the_citation_has_the_version_of_the_package():
    text = (ROOT / "CITATION.cff").read_text("utf-8")
    assert re.findall(r"^version: (.*)", text, re.MULTILINE) == [rh.__version__]
