"""Pointing at, playing, drawing and zooming a process."""

import re
import time
from urllib.parse import parse_qs, urlsplit

import pytest
from driving import PHONE, Visitor
from playwright.sync_api import expect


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


def test_quick_taps_on_a_phone_each_add_an_event(browser, server):
    with Visitor(browser, server, **PHONE) as visitor:
        visitor.open("?view=draw")
        places = [spot(visitor, 0.05 + 0.09 * k) for k in range(10)]
        for place in places:
            visitor.page.touchscreen.tap(*place)
            time.sleep(0.5)
        assert len(linked(visitor, "events")) == len(places)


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
