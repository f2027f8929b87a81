"""Pictures a second, and the time from a move to its picture, while a slider is held and dragged.

The yardstick is a bare canvas, which only strokes the same frames from the same socket.
"""

import statistics

from playwright.sync_api import Browser, Page

from benchmarks.measure import duration, table
from benchmarks.serving import chromium, serve

VIEWS = {
    "playground": "Branching ratio",
    "playground?immigration=renewal-weibull": "Branching ratio",
    "playground?view=fitted": "Branching ratio",
    "simulators": "Branching ratio",
    "residuals": "Branching ratio",
    "theory": "Branching ratio",
    "estimation?view=posterior": "Centre of the prior",
    "estimation?view=posterior&end=100": "Window length",
    "bursts": "Branching ratio",
    "streams": "A→B",
    "fit?data=coal&view=fit&delay=exponential": "Branching ratio",
    "space": "Branching ratio",
    "space?view=hot-spots": "Branching ratio",
}
# The moves are made in the page, one for each screen refresh, as a mouse gives them.
_DRAG = """async ([x, y, reach]) => {
    const next = () => new Promise(requestAnimationFrame);
    const move = (share) => dispatchEvent(new PointerEvent('pointermove', {
        clientX: x + reach * share, clientY: y, pointerId: 1, pointerType: 'mouse', buttons: 1}));
    const count = () => Number(document.body.dataset.liveFrames);
    const [began, before] = [performance.now(), count()];
    for (let k = 0; performance.now() - began < 3000; k++) {
        move(Math.abs(k % 40 - 20) / 10 - 1);
        await next();
    }
    const rate = (count() - before) / (performance.now() - began) * 1000, delays = [];
    for (let k = 0; k < 21; k++) {
        await new Promise(done => setTimeout(done, 130));
        const [moved, shown] = [performance.now(), count()];
        move(k % 2 ? 0.3 + k / 50 : -0.3 - k / 50);
        while (count() == shown && performance.now() - moved < 1000) await next();
        await new Promise(done => setTimeout(done));  // By then the picture is on the screen.
        delays.push((performance.now() - moved) / 1000);
    }
    return [rate, delays];
}"""
_BARE = """async () => {
    const {Link} = await import('./live/link.js');
    const plot = [...document.querySelectorAll('.js-plotly-plot')].find(p => p.layout.datarevision);
    const {token, sliders} = JSON.parse(plot.layout.datarevision);
    const name = Object.keys(sliders).find(key => /branching|a_to_b/.test(key));
    const canvas = Object.assign(document.createElement('canvas'), {width: 1000, height: 500});
    document.body.replaceChildren(canvas);
    let [latest, pictures] = [null, 0];
    const link = new Link(frame => latest = frame), pen = canvas.getContext('2d');
    const began = performance.now();
    for (let k = 0; performance.now() - began < 2000; k++) {
        link.ask(token, {[name]: 0.35 + Math.abs(k % 40 - 20) / 50});
        await new Promise(requestAnimationFrame);
        if (!latest) continue;
        pen.reset();
        for (const {x, y} of Object.values(latest.charts).flatMap(chart => chart.traces)) {
            pen.beginPath();
            x.values.forEach((at, n) => pen.lineTo(10 * at, 400 - y.values[n]));
            pen.stroke();
        }
        [latest, pictures] = [null, pictures + 1];
    }
    return pictures / 2;
}"""


def grab(page: Page, label: str) -> tuple[float, float, float]:
    """Press on a slider's handle. Returns where that is, and the length of the track."""
    slider = page.get_by_test_id("stSlider").filter(has_text=label).first
    slider.scroll_into_view_if_needed()
    track = slider.get_by_role("group").first.bounding_box()
    handle = slider.locator("[data-rac]:has(> div > input)").last.bounding_box()
    assert track and handle
    x, y = handle["x"] + handle["width"] / 2, handle["y"] + handle["height"] / 2
    page.mouse.move(x, y)
    page.mouse.down()
    return x, y, track["width"]


def _measure(browser: Browser, url: str, label: str) -> tuple[float, float, float]:
    with browser.new_page(viewport={"width": 1366, "height": 768}) as page:
        page.goto(url)
        page.locator(".js-plotly-plot .main-svg").first.wait_for(timeout=90_000)
        page.wait_for_timeout(2000)
        x, y, length = grab(page, label)
        rate, delays = page.evaluate(_DRAG, [x, y, 0.14 * length])
        return rate, statistics.median(delays), page.evaluate(_BARE)


def main() -> None:
    with serve() as app, chromium() as browser:
        # In turns, so that a slow spell of the machine falls on all views alike.
        rounds = [
            [_measure(browser, f"{app.url}/{path}", label) for path, label in VIEWS.items()]
            for _ in range(3)
        ]
    rows = []
    for path, found in zip(VIEWS, zip(*rounds, strict=True), strict=True):
        rates, delays, bares = zip(*found, strict=True)
        rate, delay, bare = map(statistics.median, (rates, delays, bares))
        pictures = f"{rate:.0f} ({min(rates):.0f} to {max(rates):.0f})"
        rows.append([f"`{path}`", pictures, duration(delay), f"{bare:.0f}", f"{rate / bare:.2f}"])
    table(["View", "Pictures a second", "Move to picture", "Bare canvas", "Ratio"], rows)
