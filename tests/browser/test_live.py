"""Pictures that follow a slider which is still held."""

import json

import pytest
from driving import PHONE, Visitor, in_turn
from playwright.sync_api import expect

from benchmarks.live import VIEWS, grab

_WATCH_FOR_BLANKS = """function watch() {
    window.blank ||= !document.querySelector('.live-canvas, .scatterlayer path');
    requestAnimationFrame(watch);
}"""


def picture(visitor):
    return visitor.page.locator(".live-canvas").first.evaluate("canvas => canvas.toDataURL()")


def move_and_wait(visitor, move):
    before = visitor.page.locator("body").get_attribute("data-live-frames")
    move()
    expect(visitor.page.locator("body")).not_to_have_attribute("data-live-frames", before)


def comes_to_rest(visitor):
    expect(visitor.page.locator(".live-canvas, .live-words")).to_have_count(0)
    visitor.settle()


@pytest.mark.parametrize("path", in_turn(VIEWS, 7))
def test_the_picture_changes_while_the_button_is_held(visitor, path):
    visitor.open(path)
    at_rest, mouse = visitor.figure_data(), visitor.page.mouse
    x, y, length = grab(visitor.page, VIEWS[path])
    move_and_wait(visitor, lambda: mouse.move(x + 0.1 * length, y))
    first = picture(visitor)
    move_and_wait(visitor, lambda: mouse.move(x - 0.1 * length, y))
    assert picture(visitor) != first and visitor.figure_data() == at_rest
    said = visitor.page.locator(".live-words").all_text_contents()
    visitor.page.evaluate(_WATCH_FOR_BLANKS)
    mouse.up()
    comes_to_rest(visitor)
    assert not visitor.page.evaluate("window.blank")
    assert visitor.figure_data() != at_rest
    assert all(text in visitor.main.text_content() for text in said)


def test_keys_move_it_too_and_the_picture_at_rest_is_the_links(visitor):
    visitor.open()
    slider = visitor.page.get_by_role("slider", name="Delay mean")
    slider.focus()
    move_and_wait(visitor, lambda: [slider.press("ArrowRight") for _ in range(3)])
    comes_to_rest(visitor)
    moved = visitor.figure_data()
    assert "delay_mean=1.3" in visitor.page.url
    visitor.open("?delay_mean=1.3")
    assert visitor.figure_data() == moved


def test_a_release_draws_the_chart_once_and_it_still_zooms(visitor):
    visitor.open()
    page = visitor.page
    page.evaluate("""() => new MutationObserver(() => {
        const plot = document.querySelector(".js-plotly-plot");
        window.halfBuilt ||= Boolean(plot && !plot.layout.width);
    }).observe(document.body, {childList: true, subtree: true})""")
    move_and_wait(visitor, lambda: page.get_by_role("slider", name="Delay mean").press("ArrowUp"))
    comes_to_rest(visitor)
    assert page.evaluate("halfBuilt") is False
    plot = page.locator(".js-plotly-plot")
    panel = plot.locator(".nsewdrag").first
    ends = {"source_position": {"x": 100, "y": 50}, "target_position": {"x": 300, "y": 50}}
    panel.drag_to(panel, force=True, steps=5, **ends)
    span = "plot => plot._fullLayout.xaxis.range[1] - plot._fullLayout.xaxis.range[0]"
    assert plot.evaluate(span) < 50
    plot.locator("[data-title='Reset axes']").click()
    assert plot.evaluate(span) == 100


def test_a_change_in_a_chart_does_not_restyle_the_page(visitor, browser):
    visitor.open()
    browser.start_tracing(page=visitor.page, categories=["devtools.timeline"])
    visitor.page.locator(".scatterlayer").first.evaluate("""layer => {
        layer.append(layer.querySelector("path").cloneNode());
        layer.classList.add("changed");
        layer.getBoundingClientRect();
    }""")
    events = json.loads(browser.stop_tracing())["traceEvents"]
    restyled = [each["args"] for each in events if each["name"] == "UpdateLayoutTree"]
    assert 0 < sum(each.get("elementCount", 0) for each in restyled) < 30


def misdirect(route):
    """Playwright cannot close a worker's socket, so it is sent where the server has none."""
    answer = route.fetch()
    route.fulfill(response=answer, body=answer.text().replace("frames/", "nothing/"))


@pytest.mark.parametrize("fault", [misdirect, lambda route: route.abort()], ids=["shut", "lost"])
def test_without_the_socket_it_changes_on_release(visitor, fault):
    visitor.page.context.route("**/socket.js", fault)
    visitor.open()
    at_rest = visitor.figure_data()
    x, y, length = grab(visitor.page, "Branching ratio")
    visitor.page.mouse.move(x + 0.1 * length, y, steps=5)
    visitor.page.mouse.up()
    visitor.page.wait_for_url("**branching_ratio=*")
    comes_to_rest(visitor)
    assert visitor.figure_data() != at_rest
    assert visitor.page.locator("body").get_attribute("data-live-frames") == "0"


def test_a_phone_has_its_main_sliders_on_screen_with_the_picture(browser, server):
    with Visitor(browser, server, **PHONE) as visitor:
        visitor.open()
        expect(visitor.page.locator(".js-plotly-plot").first).to_be_in_viewport(ratio=0.6)
        handle = visitor.main.get_by_role("slider", name="Branching ratio").bounding_box()
        assert 600 < handle["y"] < 760
        finger = visitor.context.new_cdp_session(visitor.page)

        def touch(kind, x):
            point = {"x": handle["x"] + x, "y": handle["y"]}
            finger.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": [point]})

        touch("touchStart", 0)
        move_and_wait(visitor, lambda: touch("touchMove", 25))


def test_the_answer_follows_the_assumption_while_its_slider_is_held(visitor):
    visitor.open("fit?data=coal")
    if visitor.page.get_by_text("Try each assumption").count():  # Another test's work was queued.
        visitor.press("Try each assumption")
    expect(visitor.page.locator(".st-key-chart-shares .js-plotly-plot")).to_be_visible()
    x, y, length = grab(visitor.page, "The background is steady over")
    move_and_wait(visitor, lambda: visitor.page.mouse.move(x + length, y))
    said = visitor.page.locator(".live-words").filter(has_text="If the background is constant")
    expect(said).to_contain_text("the data reject that assumption: the background moves faster.")
    visitor.page.mouse.up()
    comes_to_rest(visitor)
    assert "steady_for=inf" in visitor.page.url
