import sys

import pandas as pd
from driving import ROOT, Visitor

from benchmarks.serving import serve


def test_settings_live_in_the_url_and_survive_a_change_of_page(visitor):
    visitor.open()
    first = visitor.figure_data()
    visitor.slide("Branching ratio", "ArrowRight")
    visitor.slide("Branching ratio", "ArrowLeft")
    assert visitor.figure_data() == first, "the seed must hold still"
    visitor.choose("Immigration", "Renewal")
    assert "immigration=renewal-weibull" in visitor.page.url
    visitor.choose("Gap law", "Gamma")
    visitor.slide("Gap shape", "End")
    visitor.press("Draw a new sample")
    link, changed = visitor.page.url, visitor.figure_data()
    assert changed != first and "gap_shape=8" in link and "seed=2" in link

    events = pd.read_csv(visitor.download("Events (CSV)"))
    visitor.go_to("Fit your data")
    visitor.choose("Data", "The Playground's events")
    visitor.sees("trigger each other?")
    visitor.go_to("Playground")
    assert visitor.page.url == link.replace("branching_ratio=0.6&", ""), "that is the default"
    assert visitor.figure_data() == changed
    visitor.open(link.removeprefix(f"{visitor.url}/"))
    assert visitor.figure_data() == changed
    visitor.sees(f"{(events['parent'] < 0).sum()} immigrants")


def test_explosion_stops_at_the_cap(visitor):
    visitor.open()
    visitor.slide("Branching ratio", "End")
    visitor.sees("explodes, so the simulation stopped at its cap")


def test_deep_link_to_a_server_that_has_just_started(browser):
    command = [sys.executable, "-m", "streamlit", "run", "app.py"]
    with serve(command, ROOT) as server, Visitor(browser, server.url) as visitor:
        visitor.open("fit?data=coal")
        visitor.sees("191 events")
        visitor.go_to("Playground")
        visitor.sees("immigrants")


def test_new_samples_can_be_drawn_again_and_again_by_keyboard(visitor):
    visitor.open()
    visitor.page.get_by_role("button", name="Draw a new sample").focus()
    for _ in range(2):
        visitor.page.keyboard.press("Enter")
        visitor.settle()
    assert visitor.page.url.endswith("seed=3")


def test_a_link_that_spells_out_a_default_adds_nothing_to_the_history(visitor):
    visitor.open("theory")
    visitor.open("simulators?view=thinning&lesson=thinning")
    visitor.page.go_back()
    assert visitor.page.url.endswith("/theory")
