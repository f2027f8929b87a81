import pandas as pd


def test_italy_from_upload_to_the_background_map(visitor, outside_data):
    path = outside_data / "real-data" / "italy_2005_2013.csv"
    visitor.open("fit?view=look")
    visitor.upload(path)
    visitor.press("Map")
    visitor.sees("Blue is the background rate")
    assert "unrelated to the times" not in visitor.main.inner_text()
    chart = visitor.page.locator(".js-plotly-plot")
    assert chart.locator(".hm image").count() == 1
    across, up = chart.evaluate("x => [x._fullLayout.xaxis._m, -x._fullLayout.yaxis._m]")
    assert abs(across / up - 1) < 0.01
    catalogue, own = pd.read_csv(visitor.download("Declustered catalogue")), pd.read_csv(path)
    assert sorted(catalogue["long"]) == sorted(own["long"])
    # The R package ETAS finds 0.535.
    assert abs(catalogue["background_probability"].mean() - 0.535) < 0.05
