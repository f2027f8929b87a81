"""Work that must outlast a wrong file, a double click, a reload and a second tab."""

import numpy as np
from driving import PHONE, ROOT, Visitor
from playwright.sync_api import expect


def test_a_wrong_file_leaves_the_earlier_work(visitor, tmp_path):
    path = tmp_path / "mine.csv"
    path.write_text("when\n" + "\n".join(map(str, np.random.default_rng(1).uniform(0, 99, 80))))
    visitor.open("fit?view=fit")
    visitor.upload(path)
    visitor.sees("mine.csv: 80 events")
    visitor.flip("Change the reading")
    visitor.press("Window, filter and formats")
    visitor.type("Window end", "50")
    visitor.press("Choose a model")
    visitor.choose("Delay law", "Gamma")
    visitor.press("Fit by maximum likelihood")
    visitor.sees("at the fit")
    before = visitor.figure_data()
    visitor.upload(ROOT / "docs" / "drag.webp")
    visitor.sees("your earlier data are still here")
    visitor.sees("at the fit")
    assert visitor.figure_data() == before


def test_an_analysis_outlasts_a_reload_and_travels_only_as_a_file(
    visitor, browser, server, tmp_path
):
    path = tmp_path / "mine.csv"
    path.write_text("when\n" + "\n".join(map(str, np.random.default_rng(1).uniform(0, 99, 80))))
    visitor.open("fit?view=fit")
    visitor.upload(path)
    visitor.sees("mine.csv: 80 events")
    visitor.flip("Change the reading")
    visitor.press("Window, filter and formats")
    visitor.type("Window end", "50")
    visitor.press("Choose a model")
    visitor.choose("Delay law", "Gamma")
    visitor.press("Fit by maximum likelihood")
    visitor.sees("at the fit")
    before, link = visitor.figure_data(), visitor.page.url.removeprefix(f"{server}/")
    visitor.reload()
    visitor.sees("at the fit")
    assert visitor.figure_data() == before
    other = visitor.second_tab()
    other.open("fit")
    other.sees("mine.csv: 34 events")
    other.press("Export")
    saved = tmp_path / "mine.csv.rhawkes"
    saved.write_bytes(other.download("The whole analysis").read_bytes())
    with Visitor(browser, server) as stranger:
        stranger.open(link)
        stranger.sees("A link does not carry your data")
        expect(stranger.main).not_to_contain_text("mine.csv")
        stranger.upload(saved)
        stranger.sees("mine.csv: 34 events")
        stranger.sees("at the fit")
        stranger.sees("Delay shape")


def test_a_slider_whose_range_changes_shows_its_value(visitor):
    visitor.open("estimation")
    visitor.press("One parameter")
    expect(visitor.page.get_by_role("slider", name="True branching ratio")).to_have_value("0.6")


def test_answers_from_two_tabs_are_all_kept(visitor):
    other = visitor.second_tab()
    other.open("lessons?topic=delays")
    visitor.open("lessons?topic=events")
    visitor.main.get_by_role("button", name="Exactly 50").dblclick(delay=150)
    visitor.sees("You chose “Exactly 50”")
    other.main.locator(".st-key-choices button").first.click()
    other.sees("Ask again")
    other.reload()
    other.sees("Ask again")
    visitor.open("lessons?topic=events")
    visitor.sees("You chose “Exactly 50”")


def test_a_room_through_two_tabs_double_clicks_and_reloads(visitor, browser, server):
    visitor.open("lessons")
    other = visitor.second_tab()
    other.open("classroom")
    other.press("Open a room")
    code = other.main.locator("h1").inner_text()
    visitor.go_to("Teach a class")
    visitor.sees(code)

    with Visitor(browser, server, **PHONE) as student:
        student.open(f"join?room={code}")
        visitor.press("Questions")
        student.press("About 50")
        old_link = visitor.page.url.removeprefix(f"{server}/")
        other.press("Questions")
        other.press("Skip")
        visitor.sees("Another tab has moved the class on")
        visitor.press("Reveal")
        student.sees("Right.")

        visitor.press("Everyone estimates")
        visitor.open(old_link)  # As a reload does if the address bar lags.
        visitor.sees("each has a sample of their own")
        student.slide("Your guess", "End")
        student.press("Send my estimate")
        student.reload()
        expect(student.page.get_by_role("slider")).to_have_value("1")

        visitor.main.get_by_role("button", name="Reveal").dblclick(delay=200)
        visitor.sees("The truth is")
        visitor.press("Ask again")
        visitor.sees("1 of 1 have answered")
        visitor.press("Erase the answers")
        visitor.sees("0 of 1 have answered")


def test_the_lecturer_is_told_that_the_room_is_gone(visitor):
    visitor.context.add_cookies([{"name": "rhawkes-room", "value": "bcdfg", "url": visitor.url}])
    visitor.open("classroom")
    visitor.sees("Your room BCDFG is gone")


def test_the_theme_holds_on_every_page(visitor):
    visitor.open("join")
    visitor.page.get_by_test_id("stMainMenu").click()
    visitor.page.get_by_role("menuitemradio", name="Dark").click()
    visitor.settle()
    visitor.open("games")
    expect(visitor.page.get_by_test_id("stApp")).to_have_css("color-scheme", "dark")


def test_the_layout_follows_the_width_and_not_the_user_agent(browser, server):
    with Visitor(browser, server, user_agent=PHONE["user_agent"]) as visitor:
        visitor.open("?branching_ratio=0.8")
        for size, place in ((1366, "stSidebar"), (500, "stMain"), (1366, "stSidebar")):
            visitor.page.set_viewport_size({"width": size, "height": 768})
            ratio = visitor.page.get_by_test_id(place).locator("input[aria-label^=Branching]")
            expect(ratio).to_have_value("0.8")
