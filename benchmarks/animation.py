"""Records the README's animation of a drag: `python -m benchmarks.animation`."""

import io
import math

from PIL import Image

from benchmarks.live import grab
from benchmarks.serving import ROOT, chromium, serve

PICTURES, WIDTH, HEIGHT = 40, 1200, 690


def main() -> None:
    pictures = []
    with serve() as app, chromium() as browser:
        page = browser.new_page(viewport={"width": WIDTH, "height": HEIGHT})
        page.goto(app.url)
        page.locator(".js-plotly-plot .main-svg").first.wait_for(timeout=90_000)
        page.wait_for_timeout(2000)
        x, y, length = grab(page, "Branching ratio")
        for step in range(PICTURES):
            page.mouse.move(x + 0.23 * length * math.sin(2 * math.pi * step / PICTURES), y)
            page.wait_for_timeout(200)
            pictures.append(Image.open(io.BytesIO(page.screenshot())).convert("RGB"))
    first, *rest = (each.resize((WIDTH * 3 // 4, HEIGHT * 3 // 4)) for each in pictures)
    path = ROOT / "docs" / "drag.webp"
    first.save(path, save_all=True, append_images=rest, duration=110, loop=0, quality=60)


if __name__ == "__main__":
    main()
