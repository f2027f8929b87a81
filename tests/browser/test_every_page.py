"""Every page opens, contacts no other host, and has no serious fault for axe-core."""

import pytest
from driving import LISTED, ROOT, Visitor, in_turn

AXE = ROOT / "node_modules" / "axe-core" / "axe.min.js"
_WITHOUT_A_CHART = ("lessons", "papers", "games", "classroom")
_AUDIT = """async () => (await axe.run({include: ["[data-testid=stApp]"]})).violations
    .filter(({impact}) => ["serious", "critical"].includes(impact))
    .flatMap(({id, nodes}) => nodes.map((x) => [id, x.html.slice(0, 300), x.any[0]?.message]))"""


def audit(visitor):
    charts = visitor.page.locator("[data-testid=stPlotlyChart]")
    names = charts.evaluate_all("all => all.map(x => x.ariaLabel)")
    assert all(name and len(name) > 15 for name in names), names
    return visitor.page.evaluate(_AUDIT)


@pytest.mark.parametrize("theme", in_turn(["light", "dark"], 2))
def test_every_page(browser, server, theme):
    """Visitor itself fails on a request to another host."""
    if not AXE.exists():
        pytest.skip("run `npm ci` to get axe-core")
    faults = {}
    with Visitor(browser, server, color_scheme=theme) as visitor:
        visitor.open("?projector=true" if theme == "dark" else "")
        visitor.page.evaluate(AXE.read_text("utf-8"))
        for name, title in LISTED.items():
            visitor.go_to(title)
            assert name == "playground" or f"/{name}" in visitor.page.url
            assert name in _WITHOUT_A_CHART or visitor.page.locator(".js-plotly-plot").count()
            faults[name] = audit(visitor)
            assert visitor.main.locator("h2").first.text_content().startswith(f"{title}: ")
        visitor.open("join")
        visitor.page.evaluate(AXE.read_text("utf-8"))
        faults["join"] = audit(visitor)
    assert not any(faults.values()), faults
