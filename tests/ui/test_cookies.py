"""The browser's correction of a session whose first request held no cookies."""

import pytest

from rhawkes_ui.server import cookies

NAME = "a" * 32


@pytest.fixture
def tell(monkeypatch):
    monkeypatch.setattr(cookies.st, "session_state", state := {})

    def told(values, session=None):
        found = {"session": session or cookies._jar().session, "values": values, "cookies": True}
        state[cookies._KEY] = {"found": found}
        cookies._correct()

    return told


def test_what_the_browser_holds_wins_over_a_guess_and_new_answers_are_added(tell):
    cookies.note("step", "first")
    cookies.note("projector", "on")
    cookies.note_entry("predictions", "new", "2")
    tell({"visitor": NAME, "step": "later", "predictions": "old.1", "room": "</script>"})
    assert [cookies.recall(x) for x in ("step", "projector", "room")] == ["later", "on", ""]
    assert cookies.visitor() == NAME and cookies.entries("predictions") == {"old": "1", "new": "2"}


def test_a_correction_meant_for_an_earlier_session_is_ignored(tell):
    tell({"visitor": NAME}, session="earlier")
    assert cookies.visitor() != NAME


def test_news_from_another_tab_keeps_the_answers_that_are_still_on_their_way(tell):
    cookies.note_entry("predictions", "erased", "0")
    done = cookies._jar().changes[-1][0]
    cookies.note_entry("predictions", "mine", "1")
    news = {"session": cookies._jar().session, "name": "predictions", "done": done}
    cookies.st.session_state[cookies._KEY] = {"news": news | {"value": "theirs.2"}}
    cookies._catch_up()
    assert cookies.entries("predictions") == {"theirs": "2", "mine": "1"}
