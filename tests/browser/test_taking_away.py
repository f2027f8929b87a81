"""What the Share menu and `--export-course` hand out, opened as their readers would open it."""

import subprocess
from xml.etree import ElementTree

import pytest
from driving import PHONE, ROOT, Visitor
from PIL import Image
from playwright.sync_api import expect

from benchmarks.serving import APP
from rhawkes_ui.classroom.chapters import steps

DRAWN = ".js-plotly-plot .main-svg .cartesianlayer"
CHAPTER = """title = "Mine <b>"
[[steps]]
name = "one"
title = "A <b>first</b> step"
text = "Each event has $\\\\eta$ children."
figure.link = "playground?view=intensity&end=20&branching_ratio=0.2"
question = "Will there be more?"
choices = ["Fewer", "More"]
right = 2
answer = "Families grow."
reveal.link = "playground?view=intensity&end=20&branching_ratio=0.8"
reveal.controls = ["branching_ratio"]

[[steps]]
name = "two"
title = "A second step"
text = "Look."
figure.link = "playground?view=gaps&end=20"
"""


def share(visitor, part):
    visitor.press("Share")
    visitor.page.locator(".st-key-share-menu").get_by_text(part, exact=True).click()
    visitor.settle()


def saved(visitor, label):
    with visitor.page.expect_download() as started:
        visitor.page.get_by_role("button", name=label).click()
    return started.value.path()


def export(folder, *flags):
    subprocess.run([*APP, *flags, "--export-course", folder], cwd=ROOT, check=True)
    return (folder / "index.html").as_uri()


def test_a_picture_is_a_vector_drawing_with_its_whole_legend(visitor):
    visitor.open("?view=intensity")
    share(visitor, "Picture")
    caption = visitor.page.locator(".st-key-share-menu .stMarkdown").last
    assert caption.bounding_box()["height"] >= caption.locator("p").bounding_box()["height"]
    content = saved(visitor, "Download SVG").read_text("utf-8")
    svg = ElementTree.fromstring(content)
    assert Image.open(saved(visitor, "Download PNG")).width == 3 * int(svg.get("width"))
    assert "<image" not in content and {"Immigrants", "Offspring"} <= set(svg.itertext())
    visitor.page.set_content(content)
    sheet = visitor.page.locator("svg").bounding_box()
    for box in (x.bounding_box() for x in visitor.page.locator(".legendtext").all()):
        assert sheet["x"] < box["x"] < box["x"] + box["width"] < sheet["x"] + sheet["width"]
        assert sheet["y"] < box["y"]


def test_a_live_figure_works_from_disk_in_a_sandboxed_frame(visitor, tmp_path):
    visitor.open("?end=20")
    share(visitor, "Live figure")
    visitor.press("Make the live figure")
    saved(visitor, "Download the live figure").replace(tmp_path / "live.html")
    frame = '<iframe src="live.html" sandbox="allow-scripts" width="960" height="540"></iframe>'
    (tmp_path / "slide.html").write_text(frame, "utf-8")
    visitor.page.goto((tmp_path / "slide.html").as_uri())
    figure = visitor.page.frame_locator("iframe")
    expect(figure.locator(DRAWN)).to_have_count(1)
    assert figure.locator("html").evaluate("page => page.scrollHeight") <= 540
    before = figure.locator(".words").first.inner_text()
    figure.get_by_role("slider", name="Branching ratio").press("Home")
    expect(figure.locator(".words").first).not_to_have_text(before)


def test_the_link_for_a_frame_shows_the_figure_and_its_controls_alone(visitor):
    visitor.open("?view=intensity&branching_ratio=0.8")
    share(visitor, "Frame")
    link = visitor.page.locator(".st-key-share-menu code").first.inner_text()
    visitor.open(link.removeprefix(f"{visitor.url}/"))
    expect(visitor.page.locator(".js-plotly-plot:visible")).to_have_count(1)
    expect(visitor.page.get_by_role("button", name="Share")).to_have_count(0)
    before = visitor.figure_data()
    visitor.slide("Branching ratio", "Home")
    assert visitor.figure_data() != before


def test_an_exported_course_works_from_disk_and_keeps_the_readers_progress(browser, tmp_path):
    (tmp_path / "1.toml").write_text(CHAPTER, "utf-8")
    index, loaded = export(tmp_path / "site", "--course", tmp_path), []
    with Visitor(browser, index, offline=True, **PHONE) as reader:
        page = reader.page
        page.on("request", lambda request: loaded.append(request.url.rpartition("/")[2]))
        page.goto(index)
        page.locator("#cards button").click()
        expect(page.locator(DRAWN)).to_be_attached()
        expect(page.locator("h1")).to_have_text("A <b>first</b> step")
        expect(page.locator("#text math")).to_be_visible()
        assert loaded == ["index.html", "plotly.min.js", "step-one.js"]
        page.get_by_role("button", name="More").click()
        expect(page.locator(".slider b")).to_have_text("0.8")
        page.goto(index)
        page.get_by_role("button", name="Go on with").click()
        expect(page.locator("#text")).to_contain_text("Families grow.")
        expect(page.get_by_role("button", name="1 ✓")).to_be_visible()
        page.get_by_role("button", name="Next").click()
        expect(page.locator("#farewell")).to_contain_text("1 of 1")
        assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")


@pytest.mark.slow
def test_the_whole_course_is_exported_in_under_40_mb_and_every_figure_opens(browser, tmp_path):
    index = export(tmp_path)
    assert sum(path.stat().st_size for path in tmp_path.rglob("*.*")) < 40e6
    with Visitor(browser, index, offline=True) as reader:
        for step in steps().values():
            reader.page.goto(f"{index}?topic={step.name}")
            expect(reader.page.locator(DRAWN).first).to_be_attached()
            if step.choices:
                reader.page.locator("#choices button").first.click()
                expect(reader.page.locator(DRAWN).first).to_be_attached()
