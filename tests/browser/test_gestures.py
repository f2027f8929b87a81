"""Pointing at, playing, drawing and zooming a process."""

import re
import time
from urllib.parse import parse_qs, urlsplit

import pytest
from driving import PHONE, Visitor, in_turn
from playwright.sync_api import expect

TOUCH = "Input.dispatchTouchEvent"
PACES = [0.9, 0.1, 0.3, 0.5, 0.7, 1.1, 1.4, 2]
TEN = [0.05 + 0.09 * k for k in range(10)]
STALL = "window.send = WebSocket.prototype.send; WebSocket.prototype.send = () => {}; 0"


def spot(visitor, across, up=0.7):
    """The pixel at these shares of the first chart's panels."""
    return visitor.page.locator(".js-plotly-plot").first.evaluate(
        """(plot, [across, up]) => {
            const {left, top} = plot.getBoundingClientRect(), {xaxis, _size} = plot._fullLayout;
            const x = left + xaxis._offset + across * xaxis._length;
            return [x, top + _size.t + (1 - up) * _size.h];
        }""",
        [across, up],
    )


def drag(visitor, start, stop):
    first, last = spot(visitor, start), spot(visitor, stop)
    visitor.page.mouse.move(*first)
    visitor.page.mouse.down()
    visitor.page.mouse.move(*last, steps=4)


def linked(visitor, name):
    expect(visitor.page.locator(".live-sheet")).to_have_count(0)
    visitor.settle()
    return [float(word) for word in parse_qs(urlsplit(visitor.page.url).query)[name][0].split()]


def test_an_event_lights_its_family_by_pointer_and_by_keys(visitor):
    visitor.open()
    events = visitor.page.locator(".js-plotly-plot").evaluate(
        "plot => JSON.parse(plot.layout.datarevision).events"
    )
    times, parents = events["times"], events["parents"]
    visitor.page.keyboard.press("Tab")
    visitor.page.locator(".js-plotly-plot").focus()
    for key in ("End", "Home"):
        visitor.page.keyboard.press(key)
    family = {0}
    for child, parent in enumerate(parents):
        family |= {child} if parent in family else set()
    said = visitor.page.locator(".live-spoken")
    expect(said).to_contain_text(
        f"Event at {times[0]:.2f}. No parent. {len(family) - 1} descendant"
    )
    visitor.page.mouse.move(*spot(visitor, times[-1] / 100 + 0.002))
    expect(said).to_contain_text(f"Event at {times[-1]:.2f}.")
    expect(visitor.page.locator(".live-family")).to_have_count(1)


def test_play_is_silent_until_sound_is_asked_for(visitor):
    visitor.open("?rate=3")
    visitor.page.evaluate(
        "window.clicks = 0; OscillatorNode.prototype.start = () => window.clicks++;"
        "OscillatorNode.prototype.stop = () => {};"
        "AudioContext = class extends AudioContext {"
        "    constructor() { super(); window.startedBy = event?.type; } }; 0"
    )
    visitor.press("Play")
    expect(visitor.page.locator(".live-curtain")).to_have_count(1)
    assert visitor.page.evaluate("window.clicks") == 0
    visitor.page.get_by_label("Sound").check()
    visitor.page.wait_for_function("window.clicks > 0")
    assert visitor.page.evaluate("window.startedBy") == "click", "Safari needs a gesture"
    visitor.page.locator(".live-player button").click()
    expect(visitor.page.locator(".live-curtain")).to_have_count(0)


def test_events_are_added_moved_removed_and_fitted(visitor):
    visitor.open("?view=draw")
    for place in [spot(visitor, across) for across in (0.1, 0.2, 0.5)]:
        visitor.page.mouse.click(*place)
        visitor.page.wait_for_timeout(80)
    visitor.page.wait_for_url(re.compile(r"events=[\d.]+(\+|%20)[\d.]+(\+|%20)"))
    assert linked(visitor, "events") == pytest.approx([3, 6, 15], abs=0.1)
    before = visitor.page.locator(".st-key-words-sentence").inner_text()
    drag(visitor, 0.5, 0.22)
    expect(visitor.page.locator(".st-key-words-sentence .live-words")).not_to_have_text(before)
    visitor.page.mouse.up()
    assert linked(visitor, "events") == pytest.approx([3, 6, 6.6], abs=0.1)
    visitor.page.mouse.click(*spot(visitor, 0.1))
    visitor.sees("Events: 2.")
    assert linked(visitor, "events") == pytest.approx([6, 6.6], abs=0.1)
    visitor.go_to("Fit a model to these events →")
    visitor.sees("not enough events")
    visitor.reload()
    visitor.sees("not enough events")
    assert linked(visitor, "playground.events") == pytest.approx([6, 6.6], abs=0.1)


@pytest.fixture(scope="module")
def phone(browser, server):
    with Visitor(browser, server, **PHONE) as someone:
        yield someone


def tap_slowed(phone, places, seconds):
    """With a quarter of the processor, and a finger that rests for a moment."""
    device = phone.context.new_cdp_session(phone.page)
    device.send("Emulation.setCPUThrottlingRate", {"rate": 4})
    for x, y in places:
        device.send(TOUCH, {"type": "touchStart", "touchPoints": [{"x": x, "y": y}]})
        time.sleep(0.05)
        device.send(TOUCH, {"type": "touchEnd", "touchPoints": []})
        time.sleep(seconds - 0.05)
    device.send("Emulation.setCPUThrottlingRate", {"rate": 1})


@pytest.mark.parametrize(
    "link", ["?view=draw", "estimation?view=surface", "fit?data=coal&view=fit", "theory"]
)
def test_plotly_does_not_take_a_tap_for_a_double_click(phone, link):
    """That is what freezes a chart that has just been built, though only now and then."""
    phone.open(link)
    plot = phone.page.locator(".js-plotly-plot").first
    plot.scroll_into_view_if_needed()
    plot.evaluate("""plot => {
        window.doubles = 0;
        plot.on("plotly_doubleclick", () => doubles++);
        plot.addEventListener("mouseup", () => window.tapped = true);
    }""")
    phone.page.touchscreen.tap(*spot(phone, 0.3, 0.9))
    phone.page.wait_for_function("window.tapped")
    assert phone.page.evaluate("doubles") == 0


def test_a_half_built_chart_takes_no_double_click(visitor):
    visitor.open()
    visitor.page.evaluate("""() => new MutationObserver((_, observer) => {
        const plot = document.querySelector(".js-plotly-plot");
        const panel = plot?.querySelector(".nsewdrag");
        if (!panel || plot.layout.width) return;
        observer.disconnect();
        window.doubles = 0;
        plot.on("plotly_doubleclick", () => doubles++);
        for (const type of ["mousedown", "mouseup", "mousedown", "mouseup"]) {
            panel.dispatchEvent(new MouseEvent(type, {bubbles: true}));
        }
    }).observe(document.body, {childList: true, subtree: true})""")
    # With no pointer, as charts are drawn half-built only until the hand has touched the page.
    visitor.page.get_by_role("button", name="Draw a new sample").dispatch_event("click")
    visitor.page.wait_for_function("'doubles' in window")
    assert visitor.page.evaluate("doubles") == 0


@pytest.mark.parametrize("seconds", in_turn(PACES, len(PACES)))
def test_each_tap_on_a_slow_phone_adds_an_event(phone, seconds):
    phone.open("?view=draw")
    tap_slowed(phone, [spot(phone, across) for across in TEN], seconds)
    phone.sees("Events: 10.")
    assert linked(phone, "events") == pytest.approx([30 * across for across in TEN], abs=0.2)


@pytest.mark.slow
@pytest.mark.parametrize("seconds", PACES)
def test_the_last_tap_on_a_slow_phone_starts_the_optimisers(phone, seconds):
    phone.open("estimation?view=surface")
    tap_slowed(phone, [spot(phone, across, 0.5) for across in TEN], seconds)
    phone.page.wait_for_url(f"**start_x={TEN[-1]:.2f}*")


def test_clicks_are_kept_while_the_server_stalls(visitor):
    visitor.open("?view=draw")
    visitor.page.evaluate(STALL)
    for across in TEN[:3]:
        visitor.page.mouse.click(*spot(visitor, across))
        visitor.page.wait_for_timeout(1700)
    visitor.page.evaluate("WebSocket.prototype.send = send; 0")
    visitor.page.wait_for_url("**events=*", timeout=20_000)
    assert len(linked(visitor, "events")) == 3


@pytest.mark.slow
@pytest.mark.parametrize("seconds", PACES)
def test_each_click_adds_an_event(visitor, seconds):
    visitor.open("?view=draw")
    for place in [spot(visitor, across) for across in TEN]:
        visitor.page.mouse.click(*place)
        time.sleep(seconds)
    assert len(linked(visitor, "events")) == 10


def test_fresh_events_outlast_a_reload_and_follow_a_link(visitor):
    visitor.open("?view=draw")
    places = [spot(visitor, across) for across in TEN]
    visitor.page.evaluate(STALL)
    for place in places[:5]:
        visitor.page.mouse.click(*place)
    visitor.page.reload()
    visitor.sees("Events: 5.")
    visitor.press("Clear the events")
    visitor.sees("Events: 0.")
    visitor.page.reload()
    visitor.sees("Events: 0.")
    visitor.page.locator("body[data-live-frames]").wait_for(state="attached")
    visitor.settle()
    for place in places[1:]:
        visitor.page.mouse.click(*place)
    visitor.page.get_by_role("link", name="Fit a model").click()
    visitor.page.wait_for_url("**/fit?*playground.events=*")
    assert len(parse_qs(urlsplit(visitor.page.url).query)["playground.events"][0].split()) == 9


def test_a_button_acts_after_the_clicks_before_it(visitor):
    visitor.open("?view=draw")
    visitor.page.mouse.click(*spot(visitor, 0.1))
    visitor.page.get_by_role("radio", name="Intensity").click()
    expect(visitor.main).not_to_contain_text("Click to add")
    visitor.page.get_by_role("radio", name="Draw").click()
    visitor.sees("Events: 1.")
    visitor.settle()
    visitor.page.mouse.click(*spot(visitor, 0.5))
    visitor.press("Clear the events")
    visitor.sees("Events: 0.")


def test_a_familys_caption_is_clear_of_the_panels_on_a_phone(phone):
    phone.open("space")
    phone.page.evaluate(
        "window.lines = []; const pen = CanvasRenderingContext2D.prototype, write = pen.fillText;"
        "pen.fillText = function (...given) { lines.push(given[2]); write.apply(this, given) }; 0"
    )
    phone.page.keyboard.press("Tab")
    plot = phone.page.locator(".js-plotly-plot")
    plot.press("End")
    top = plot.evaluate("({_fullLayout: x}) => Math.min(x.yaxis._offset, x.yaxis2._offset)")
    assert max(phone.page.evaluate("lines")) <= top


def test_a_drag_zooms_and_the_zoom_outlasts_a_slider_move(visitor):
    def years():
        visitor.settle()
        return visitor.page.locator(".js-plotly-plot").first.evaluate("p => p.layout.xaxis.range")

    visitor.open("fit?data=coal&view=fit")
    first, last = years()
    drag(visitor, 0.5, 0.25)
    visitor.page.mouse.up()
    expected = [first + share * (last - first) for share in (0.25, 0.5)]
    assert years() == pytest.approx(expected, abs=0.5)
    visitor.slide("Branching ratio", "ArrowRight")
    assert years() == pytest.approx(expected, abs=0.5)
    visitor.press("All")
    assert years() == [first, last]


def test_a_click_on_the_surface_starts_the_optimisers_there(visitor):
    visitor.open("estimation?view=surface")
    visitor.page.mouse.click(*spot(visitor, 0.2, 0.8))
    visitor.page.wait_for_url("**start_x=*")
    assert linked(visitor, "start_x") + linked(visitor, "start_y") == [0.2, 0.8]
