from driving import Visitor

from rhawkes_ui.navigation import PAGES


def test_a_lesson_from_the_home_page_to_its_answer(visitor):
    visitor.open()
    visitor.go_to("New here? Take a short lesson →")
    visitor.page.get_by_text("Nearly all").click()
    visitor.settle()
    visitor.go_to("Try it on the Playground page →")
    assert "branching_ratio=0.75" in visitor.page.url
    visitor.press("Reveal the answer")
    visitor.page.get_by_text("Not quite: you predicted").wait_for()
    visitor.go_to("Next lesson →")
    visitor.sees("At η = 1 each event")


def test_every_page_opens_and_contacts_no_other_host(browser, server):
    """Visitor itself fails on a request to another host."""
    with Visitor(browser, server, color_scheme="dark") as visitor:
        visitor.open()
        for name, title in list(PAGES.items())[1:]:
            visitor.go_to(title)
            assert f"/{name}" in visitor.page.url
            assert name == "lessons" or visitor.page.locator(".js-plotly-plot").count()


def test_no_visitor_sees_anothers_upload(visitor, browser, server, tmp_path):
    path = tmp_path / "secret.csv"
    path.write_text("when\n" + "\n".join(str(k**1.3) for k in range(37)))
    visitor.open("fit")
    visitor.upload(path)
    visitor.sees("37 events")
    with Visitor(browser, server) as other:
        other.open(visitor.page.url.removeprefix(f"{server}/"))
        other.sees("ridgecrest.csv")
        assert "secret" not in other.page.content()


def test_long_work_shows_progress_and_can_be_stopped(visitor):
    visitor.page.goto(f"{visitor.url}/estimation?view=sampling&runs=1000&immigration=renewal-gamma")
    visitor.sees("Simulating and refitting")
    visitor.main.get_by_role("button", name="Stop").click()
    visitor.sees("Start again")
