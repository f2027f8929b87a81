"""A seeded random walk through pages, views, controls, reloads and a second tab.

RHAWKES_WALKS=20 runs that many seeds.
"""

import asyncio
import json
import os
import random
import re
from concurrent.futures import ThreadPoolExecutor
from urllib.parse import urlsplit

import pytest
from driving import LISTED
from playwright.sync_api import expect

from benchmarks.clients import Client

STEPS = 20
WITHOUT_A_LINK = ("lessons", "games")
"""Their pictures rest on a visitor's answers, or on a truth that a link would give away."""
STUDIES = (
    "Monte Carlo EM",
    "Sampling distributions",
    "The bias of η",
    "The true background, recovered",
    "What the shortcuts cost",
    "Value at risk",
)
"""Views that compute for many seconds at every step. tests/ui opens each of them."""

_SHOWN = """() => {
    const key = (part) => part.closest('[class*=st-key-]')?.className.match(/st-key-(\\S+)/)[1];
    const each = (selector, value) =>
        [...document.querySelectorAll(selector)].map((part) => [key(part), value(part)]);
    const plots = [...document.querySelectorAll('.js-plotly-plot')];
    return {
        controls: Object.fromEntries([
            ...each('.stSlider input', (input) => [input.valueAsNumber, Number(input.step)]),
            ...each('.stSelectbox input', (input) => input.value),
            ...each('.stCheckbox input', (input) => input.checked),
        ]),
        stamps: plots.map((plot) => JSON.parse(plot.layout.datarevision ?? '{}').sliders ?? {}),
        charts: plots.map((plot) => plot.data.map(({x, y}) => [x?.bdata ?? '', y?.bdata ?? ''])),
    };
}"""


def page_of(tab):
    return urlsplit(tab.page.url).path.strip("/") or "playground"


def from_the_address(tab):
    """The controls and charts that a new visitor gets from this tab's address."""
    client = Client(tab.url, page_of(tab), urlsplit(tab.page.url).query)

    async def visit():
        await client.open()
        await client.socket.close()

    with ThreadPoolExecutor(1) as pool:  # Playwright has this thread's event loop.
        pool.submit(asyncio.run, visit()).result()
    controls, charts = {}, {}
    for element in client.elements:
        kind = element.WhichOneof("type")
        if kind not in ("slider", "selectbox", "checkbox", "plotly_chart"):
            continue
        part = getattr(element, kind)
        key = re.sub(r"[^\w-]", "-", part.id.split("-", 2)[2])
        if kind == "plotly_chart":
            traces = json.loads(part.spec)["data"]
            charts[key] = [[packed(each.get(axis)) for axis in "xy"] for each in traces]
        elif kind == "slider":
            steps = list(part.options)
            controls[key] = steps.index(part.raw_value[0]) if steps else part.value[0]
        elif part.set_value:
            controls[key] = part.value if kind == "checkbox" else part.raw_value
    # The Fit page sends a picture for the wait, and takes it away when it has the answer.
    return controls, [chart for key, chart in charts.items() if not key.endswith("waiting")]


def packed(values):
    return values["bdata"] if isinstance(values, dict) else ""


def shows(control, value):
    return abs(control[0] - value) < control[1] if isinstance(control, list) else control == value


def check(tab):
    tab.settle()
    expect(tab.page.locator(".live-sheet")).to_have_count(0)
    assert not tab.faults and "defaults stand in" not in tab.main.inner_text()
    shown = tab.page.evaluate(_SHOWN)
    used = {key.removeprefix("st-key-"): x for each in shown["stamps"] for key, x in each.items()}
    if page_of(tab) not in WITHOUT_A_LINK:
        linked, charts = from_the_address(tab)
        assert sorted(shown["charts"]) == sorted(charts), "the address gives another picture"
        used = linked | used
    for key in shown["controls"].keys() & used.keys():
        assert shows(shown["controls"][key], used[key]), (key, shown["controls"][key], used[key])


def controls(tab, selector):
    """Those whose values are in the address, if the page has one."""
    own = "" if page_of(tab) in WITHOUT_A_LINK else f"{page_of(tab)}-"
    return tab.page.locator(f"[class*='st-key-{own}'] > {selector}").locator("visible=true").all()


def move_a_slider(tab, rng):
    if sliders := controls(tab, ".stSlider"):
        slider, key = rng.choice(sliders), rng.choice(["Home", "PageDown", "ArrowRight", "PageUp"])
        slider.locator("input").first.press(key)
        return slider.inner_text(), key


def pick_from_a_menu(tab, rng):
    if menus := controls(tab, ".stSelectbox"):
        rng.choice(menus).get_by_role("combobox").click()
        tab.page.get_by_role("option").first.wait_for()
        option = rng.choice(tab.page.get_by_role("option").all())
        text = option.inner_text()
        option.click()
        return text


def flip_a_switch(tab, rng):
    if switches := controls(tab, ".stCheckbox"):
        switch = rng.choice(switches)
        text = switch.inner_text()
        switch.locator("label").first.click()
        return text


def change_the_view(tab, rng):
    buttons = controls(tab, ".stButtonGroup button")
    if buttons := [button for button in buttons if button.inner_text() not in STUDIES]:
        button = rng.choice(buttons)
        text = button.inner_text()
        button.click()
        return text


def change_the_page(tab, rng):
    tab.go_to(title := rng.choice(list(LISTED.values())))
    return title


def reload(tab, _):
    tab.reload()
    return "reloaded"


MOVES = {
    move_a_slider: 6,
    pick_from_a_menu: 3,
    flip_a_switch: 1,
    change_the_view: 6,
    change_the_page: 3,
    reload: 1,
}


@pytest.mark.parametrize("seed", range(int(os.environ.get("RHAWKES_WALKS", 1))))
@pytest.mark.slow
def test_a_random_walk(visitor, seed):
    rng, tabs = random.Random(seed), [visitor]
    visitor.open(rng.choice([name for name in LISTED if name not in WITHOUT_A_LINK]))
    for step in range(STEPS):
        if step == STEPS // 2:
            tabs.append(visitor.second_tab())
            tabs[1].open(visitor.page.url.removeprefix(f"{visitor.url}/"))
        tab = rng.choice(tabs)
        tab.page.bring_to_front()
        while not (done := (move := rng.choices(list(MOVES), MOVES.values())[0])(tab, rng)):
            continue
        print(step, f"tab {tabs.index(tab)}", tab.page.url, move.__name__, repr(done))
        check(tab)
