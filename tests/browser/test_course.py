"""The course, a game and a room, as a student and a lecturer meet them."""

import zipfile

import pytest
from driving import LAPTOP, PHONE, Visitor
from playwright.sync_api import expect

from benchmarks.live import grab
from rhawkes_ui.classroom.chapters import steps


def test_from_the_home_page_through_a_step_to_its_full_page_and_back(visitor):
    visitor.open()
    visitor.go_to("Start the course →")
    visitor.press("The long path")
    visitor.press("Exactly 50")
    x, y, length = grab(visitor.page, "Rate")
    visitor.page.mouse.move(x + 0.2 * length, y)
    visitor.page.wait_for_function("document.body.dataset.liveFrames > 0")
    visitor.page.mouse.up()
    visitor.settle()
    said = visitor.main.locator(".st-key-words-sentence p:not(.live-words)").inner_text()
    visitor.go_to("Open in Playground →")
    visitor.sees(said)
    visitor.go_to("Back to the course →")
    visitor.sees("You chose “Exactly 50”")
    visitor.press("Next →")
    visitor.open("lessons")  # As after a reload, but with no hint in the link.
    visitor.press("Go on with “Counting in bins”")
    visitor.press("1 ✗")
    visitor.sees("You chose “Exactly 50”")


def test_a_word_explains_itself_and_the_projector_setting_lasts(visitor):
    visitor.open()
    visitor.main.get_by_role("link", name="compensator").focus()
    expect(visitor.page.get_by_role("tooltip")).to_contain_text("area under the intensity")
    thin = visitor.figure_data()
    visitor.page.get_by_text("Projector").click()
    visitor.settle()
    visitor.open()
    expect(visitor.page.locator("html")).to_have_css("font-size", "19px")
    assert '"width":2,' in thin and '"width":3.6' in visitor.figure_data()


def test_even_taps_are_caught(visitor):
    visitor.open("games")
    visitor.page.locator(".live-tapper").focus()
    for _ in range(42):
        visitor.page.keyboard.press("Space", delay=50)
    visitor.sees("the gaps are too much alike (p < 0.001)")
    visitor.press("Try again")
    visitor.page.locator(".live-tapper").click()
    visitor.sees("1 of 40")


def test_a_room_from_its_code_to_the_reveal(visitor, browser, server):
    visitor.open("classroom")
    visitor.press("Open a room")
    visitor.sees("Other devices cannot reach this app")
    code = visitor.main.locator("h1").inner_text()
    expect(visitor.main.get_by_alt_text(f"{server}/join?room={code.lower()}")).to_be_visible()
    with Visitor(browser, server, **PHONE) as student:
        student.open("join")
        student.type("code", code)
        visitor.sees("Students in the room: 1")
        visitor.open("classroom?view=questions")  # A reload keeps the room.
        student.press("Exactly 50")
        visitor.sees("Exactly 50: 1")
        student.open(f"join?room={code}")
        student.press("About 50")
        visitor.sees("give or take 7: 1")
        visitor.sees("1 of 1 have answered")
        assert "only an average" not in student.page.content()
        visitor.press("Reveal")
        student.sees("Right.")
        student.open("classroom")
        student.sees("Open a room")


def test_reveal_stays_on_a_small_projector(visitor):
    visitor.page.set_viewport_size({"width": 1280, "height": 720})
    try:
        visitor.open("classroom?projector=true")
        visitor.press("Open a room")
        visitor.open("classroom?view=questions&topic=intensity-formula")
        expect(visitor.main.get_by_role("button", name="Reveal")).to_be_in_viewport(ratio=1)
    finally:
        visitor.page.set_viewport_size(LAPTOP["viewport"])


def test_a_double_click_moves_one_step(visitor):
    names = list(steps())
    visitor.open(f"lessons?topic={names[1]}")
    for label, wanted in (("Skip", names[2]), ("← Back", names[1])):
        for count in (1, 2):
            # The second click comes once the page has answered, and finds the same button.
            visitor.main.get_by_role("button", name=label).hover()
            visitor.page.mouse.down(click_count=count)
            visitor.page.mouse.up(click_count=count)
            visitor.settle()
        assert visitor.page.url.endswith(f"topic={wanted}")


@pytest.mark.slow
def test_an_open_tab_learns_of_an_answer_in_another(visitor):
    visitor.open("lessons?topic=events")
    other, third = visitor.second_tab(), visitor.second_tab()
    other.open("lessons?topic=events")
    third.open("games")
    other.press("Exactly 50")
    visitor.sees("You chose “Exactly 50”")
    third.go_to("Course")
    third.press("1. Random events")
    third.sees("You chose “Exactly 50”")
    third.press("Ask again")
    expect(visitor.main).not_to_contain_text("You chose")


@pytest.mark.slow
def test_a_reload_leaves_the_class_where_it_is(visitor, server):
    visitor.open("classroom")
    visitor.press("Open a room")
    address = visitor.main.get_by_role("link", name="/join")
    assert address.inner_text() == address.get_attribute("href") == f"{server}/join"
    code, names = visitor.main.locator("h1").inner_text(), list(steps())
    visitor.open(f"classroom?view=questions&topic={names[0]}")
    other = visitor.second_tab()
    other.open(f"classroom?view=questions&topic={names[0]}")
    for name in names[1:10]:
        other.main.locator(".st-key-next-step button").click()
        other.sees(steps()[name].title)
    other.page.close()
    visitor.reload()
    assert visitor.page.url.endswith(f"topic={names[9]}")
    visitor.sees(steps()[names[9]].title)

    student = visitor.second_tab()
    student.open("join")
    student.page.get_by_role("textbox").press_sequentially(f" {code}\n")
    visitor.sees("0 of 1 have answered")
    visitor.press("The room")
    visitor.press("Close the room")
    visitor.press("Close it")
    student.sees(f"Your room {code} has ended")
    student.open("join")
    student.sees(f"Your room {code} has ended")


def test_the_menu_of_a_narrow_window_closes_after_a_choice(visitor):
    visitor.page.set_viewport_size(PHONE["viewport"])
    try:
        visitor.open()
        visitor.page.get_by_test_id("stExpandSidebarButton").click()
        expect(visitor.page.get_by_role("link", name="Extreme losses")).to_be_in_viewport()
        expect(visitor.page.get_by_role("combobox", name="Immigration")).to_be_in_viewport()
        visitor.page.get_by_role("link", name="Games").click()
        visitor.sees("try to be a Poisson process")
        expect(visitor.page.get_by_test_id("stSidebar")).to_have_attribute("data-collapsed", "true")
    finally:
        visitor.page.set_viewport_size(LAPTOP["viewport"])


def test_homework_downloads(visitor):
    visitor.open("classroom?view=homework&students=3")
    visitor.press("Make the homework")
    assert len(zipfile.ZipFile(visitor.download("Data sets")).namelist()) == 3
    assert len(visitor.download("Answer key").read_text("utf-8-sig").splitlines()) == 4
