import re

import pytest


def test_japan_from_upload_to_the_published_fit(visitor, outside_data):
    visitor.open("fit")
    visitor.upload(outside_data / "real-data" / "japan_1885_1980.csv")
    visitor.choose("Immigration", "Renewal: Weibull")
    visitor.press("Check or change the reading")
    visitor.type("Window start", "0")
    visitor.type("Window end", "35064")
    visitor.press("Fit by maximum likelihood")
    visitor.sees("at the fit")
    text = visitor.main.inner_text()
    expected = {
        "Gap shape κ": (0.31, 0.005),
        "Gap scale β": (22, 0.5),
        "Branching ratio η": (0.51, 0.005),
        r"Smirnov finds no fault \(p =": (0.93, 0.02),
        r"Ljung–Box finds no fault \(p =": (0.22, 0.01),
    }
    for label, (value, within) in expected.items():
        assert float(re.search(rf"{label}\s+([\d.]+)", text)[1]) == pytest.approx(value, abs=within)
    assert "0.51" in visitor.page.get_by_test_id("stSidebar").inner_text()
    visitor.slide("Delay mean", "ArrowLeft")
    visitor.sees("below the fit's")
    visitor.go_to("Playground")
    visitor.go_to("Fit your data")
    visitor.sees("483 events")
    assert "japan" not in visitor.page.url
