"""Pointing at and playing events on a map."""

from math import exp

import pytest
from playwright.sync_api import expect

_SHOWN = """plot => {
    const {events} = JSON.parse(plot.layout.datarevision), corner = plot.getBoundingClientRect();
    const [[suffix, [xs, ys]]] = Object.entries(events.maps.places);
    const [across, up] = ["x", "y"].map(side => plot._fullLayout[`${side}axis${suffix}`]);
    const pixels = xs.map((x, k) => [across._offset + across.l2p(x), up._offset + up.l2p(ys[k])]);
    const scales = [across.l2p(1) - across.l2p(0), up.l2p(0) - up.l2p(1)];
    return {...events, pixels, scales, corner: [corner.left, corner.top]};
}"""
_INK = """(sheet, [x, y]) => {
    const [red, , blue, alpha] = sheet.getContext("2d").getImageData(x, y, 1, 1).data;
    return red > blue + 100 ? alpha : 0;
}"""
# Play reads the time from here, so the test can hold it still at any day.
_CLOCK = "day => { window.began ??= performance.now(); performance.now = () => began + 150 * day }"


def test_a_family_lights_up_and_its_glow_fades(visitor):
    visitor.open("space?branching_ratio=0.6&rate=0.1&kernel_scale=0.5")
    page = visitor.page
    shown = page.locator(".js-plotly-plot").evaluate(_SHOWN)
    times, parents, pixels = shown["times"], shown["parents"], shown["pixels"]
    assert shown["scales"][0] == pytest.approx(shown["scales"][1], rel=0.01)
    founders = []
    for event, parent in enumerate(parents):
        founders.append(event if parent < 0 else founders[parent])
    child = next(event for event, parent in enumerate(parents) if parent >= 0)
    page.mouse.move(*(a + b for a, b in zip(shown["corner"], pixels[child], strict=True)))
    said = page.locator(".live-spoken")
    expect(said).to_contain_text(f"Event at {times[child]:.2f}.")
    expect(said).to_contain_text(f"Family of {founders.count(founders[child])}.")

    def glow_at(day):
        page.evaluate(_CLOCK, day)
        page.evaluate("new Promise(x => requestAnimationFrame(() => requestAnimationFrame(x)))")
        beside = [pixels[0][0] + 0.4 * shown["scales"][0], pixels[0][1]]
        return page.locator(".live-curtain").evaluate(_INK, beside)

    page.evaluate(_CLOCK, 0)
    page.locator(".live-player button").click()
    expect(page.locator(".live-unplayed")).to_be_hidden()
    before, fresh, old = (glow_at(day) for day in (0.9 * times[0], times[0] + 0.01, 99))
    # It is drawn at 65% of η times the kernel, here at 0.8 standard deviations.
    assert before == 0 and fresh == pytest.approx(255 * 0.65 * 0.6 * exp(-0.32), abs=10) and old < 5
    page.locator(".live-player button").click()
    expect(page.locator(".live-unplayed, .live-curtain")).to_have_count(0)
