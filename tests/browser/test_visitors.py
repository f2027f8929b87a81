from driving import Visitor


def test_no_visitor_sees_anothers_upload(visitor, browser, server, tmp_path):
    path = tmp_path / "secret.csv"
    path.write_text("when\n" + "\n".join(str(k**1.3) for k in range(37)))
    visitor.open("fit?view=look")
    visitor.upload(path)
    visitor.sees("37 events")
    with Visitor(browser, server) as other:
        other.open(visitor.page.url.removeprefix(f"{server}/"))
        other.sees("828 events")
        assert "secret" not in other.page.content()


def test_long_work_shows_progress_and_can_be_stopped(visitor):
    visitor.page.goto(f"{visitor.url}/estimation?view=sampling&runs=1000&immigration=renewal-gamma")
    visitor.sees("Simulating and refitting")
    visitor.main.get_by_role("button", name="Stop").click()
    visitor.sees("Start again")
