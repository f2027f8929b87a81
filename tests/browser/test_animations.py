import inspect

import pytest
from driving import in_turn
from playwright.sync_api import expect

from rhawkes_core.simulation import textbook

LINKS = [f"simulators?view={view}" for view in ("thinning", "cluster", "inverse")]


@pytest.mark.parametrize("link", in_turn([*LINKS, "estimation?view=em"], 3))
def test_animation_plays_pauses_and_scrubs_with_no_rerun(visitor, link):
    page, sent = visitor.page, []
    page.on("websocket", lambda socket: socket.on("framesent", lambda frame: sent.append(frame)))
    visitor.open(link)
    caption = page.locator(".annotation-text").last
    opening, messages = caption.text_content(), len(sent)

    page.locator(".updatemenu-button", has_text="Play").click()
    expect(caption).not_to_have_text(opening)
    page.locator(".updatemenu-button", has_text="Pause").click()
    page.wait_for_timeout(400)
    paused = caption.text_content()
    page.wait_for_timeout(900)
    assert caption.text_content() == paused

    rail, pictures = page.locator(".slider-rail-touch-rect").bounding_box(), set()
    middle = rail["y"] + rail["height"] / 2
    page.mouse.move(rail["x"] + 0.9 * rail["width"], middle)
    page.mouse.down()
    for share in (0.7, 0.3, 0.01):
        before = caption.text_content()
        page.mouse.move(rail["x"] + share * rail["width"], middle, steps=3)
        page.wait_for_timeout(300)
        pictures.add(visitor.figure_data())
    expect(caption).not_to_have_text(before)
    page.mouse.up()
    assert len(pictures) == 3, "the picture must change during the drag"
    assert len(sent) == messages


@pytest.mark.parametrize("method", in_turn(["thinning", "cluster", "inverse"], 3))
def test_the_textbook_source_stands_beside_the_picture_without_scrolling(visitor, method):
    visitor.open(f"simulators?view={method}")
    code, chart = visitor.main.locator("pre"), visitor.main.locator(".js-plotly-plot")
    assert code.inner_text().strip() == inspect.getsource(getattr(textbook, method)).strip()
    for part in (code, chart):
        expect(part).to_be_in_viewport(ratio=1)
    assert code.evaluate("code => code.scrollWidth <= code.clientWidth")


def test_animation_works_by_keyboard_also_after_a_rerun(visitor):
    page = visitor.page
    visitor.open("simulators")
    visitor.slide("Branching ratio", "ArrowLeft")
    page.get_by_role("radio", name="Thinning").focus()
    for _ in range(8):
        if not page.locator("[role=application]:focus").count():
            page.keyboard.press("Tab")
    caption = page.locator(".annotation-text").last
    for key, step in (("Home", 1), ("ArrowRight", 2), ("PageDown", 3), ("ArrowLeft", 2)):
        page.keyboard.press(key)
        expect(caption).to_contain_text(f"of {step} candidates")
    page.keyboard.press("Space")
    expect(caption).not_to_contain_text("of 2 candidates")
    page.keyboard.press("Space")
    page.wait_for_timeout(400)
    paused = caption.text_content()
    page.wait_for_timeout(1600)
    assert caption.text_content() == paused
