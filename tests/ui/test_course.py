import os
import re
import sys
from contextvars import ContextVar
from urllib.parse import parse_qsl

import pytest
from apps import checked, open_page, press, words
from driving import in_turn

from rhawkes_core import InputError
from rhawkes_ui import launcher
from rhawkes_ui.classroom.chapters import chapters, short_path, steps
from rhawkes_ui.page import glossary
from rhawkes_ui.paths import COURSE_VARIABLE
from rhawkes_ui.recording.markup import paragraphs
from rhawkes_ui.server.limits import PUBLIC_VARIABLE
from rhawkes_ui.views.course import layout

RELEASED = {
    "blind-spots": "residuals?view=repeat&judge=parameters&branching_ratio=0.4"
    "&delay_mean=0.1&judge_ratio=0&judge_rate=1.67&end=400",
    "branching-ratio": "playground?branching_ratio=0.75&end=1000",
    "bursty-immigrants": "playground?view=several&branching_ratio=0"
    "&immigration=renewal-weibull&gap_shape=0.4&end=300",
    "criticality": "theory?view=regimes",
    "false-contagion": "estimation?view=misspecification&fault=shape",
    "fitted-p-values": "residuals?view=repeat&judge=fitted",
    "shock-or-contagion": "bursts?view=shock&reveal=false",
    "thinning": "simulators?view=thinning",
    "time-change": "residuals?branching_ratio=0.8&end=150",
    "trend": "fit?data=coal&view=compare",
}
CHAPTER = """
title = "Mine"
[[steps]]
name = "one"
title = "A first step"
text = "Look at this."
figure.link = "http://localhost:8501/?view=gaps&rate=2"
figure.controls = ["rate"]
question = "Which?"
choices = ["This", "That"]
right = 2
answer = "Because."
"""


@pytest.mark.parametrize("name", in_turn(RELEASED, 4))
def test_the_links_of_the_ten_lessons_still_work(name):
    page, _, query = RELEASED[name].partition("?")
    app = open_page(page, lesson=name, **dict(parse_qsl(query)))
    assert steps()[name].answer in words(app) and not app.warning and not app.error


def test_a_step_has_at_most_two_controls_and_nothing_in_the_sidebar():
    assert len(chapters()) == 13
    assert all(
        len(x.controls) <= 2 for step in steps().values() for x in (step.figure, step.reveal)
    )
    app = open_page("lessons", topic="delays")
    assert not list(app.sidebar)[1:] and not app.slider and not app.select_slider


def test_every_formula_can_be_exported():
    for step in steps().values():
        for formula in re.findall("<math.*?</math>|<code>", paragraphs(step.text + step.answer)):
            assert not re.search(r"<code>|&amp;|\\", formula), step.name


def test_a_wrong_prediction_is_named_and_can_be_taken_back():
    app = press(open_page("lessons", topic="events"), "Exactly 50")
    assert "You chose “Exactly 50”" in words(app)
    assert "You chose" not in words(press(app, "Ask again"))
    assert "Counting in bins" in words(press(app, "Skip"))


def test_the_contents_lead_to_a_chapter_and_along_the_short_path():
    assert all(chapter.picture and chapter.summary for chapter in chapters())
    app = press(press(open_page("lessons"), "The short path"), "Skip")
    assert app.query_params["topic"] == "clumps", "the second step of the short path"
    assert len(app.button_group(key="step").options) == len(short_path())
    press(press(app, "Contents"), "Go on with “Why chance looks clumped”")
    assert app.query_params["topic"] == "clumps"
    press(press(press(app, "Contents"), "1. Random events"), "Skip")
    assert app.query_params["topic"] == "counts"


@pytest.fixture
def own_course(tmp_path, monkeypatch):
    monkeypatch.setenv(COURSE_VARIABLE, str(tmp_path))
    return tmp_path / "1.toml"


def test_a_lecturers_folder_replaces_the_course_and_an_edit_shows_at_once(own_course):
    own_course.write_text(CHAPTER, "utf-8-sig")
    app = press(open_page("lessons"), "Start")
    assert "Look at this." in words(app) and app.select_slider[0].value == 2
    own_course.write_text(CHAPTER.replace("rate=2", "rate=2&speed=1"))
    assert "does not take “speed=1”" in words(checked(app.run()))
    assert "Right." in words(press(app, "That"))


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('"Mine"', "Mine", "1.toml cannot be read as TOML"),
        (
            "right = 2",
            "right = 3",
            "step 1: “right” is the number of the right choice, from 1 to 2",
        ),
        ("right = 2", 'right = "2"', "give “right”, as a whole number"),
        ("text =", "txet =", "“txet” is not a field"),
        ('answer = "Because."', "", "give “answer”"),
        ("8501/?", "8501/games?", "cannot show the page “games”"),
        ("right = 2", "right = 2\nshort = 1", "give “short”, as true or false"),
        ('"one"', '"Step one"', "small letters"),
        ('["This", "That"]', "[1, 2]", "in quotes"),
        ("[[steps]]", "[steps]", "give “steps”, as a list"),
    ],
)
def test_a_fault_in_a_chapter_is_named(own_course, old, new, message):
    own_course.write_text(CHAPTER.replace(old, new))
    with pytest.raises(InputError, match=message):
        steps()


def test_an_empty_folder_spoils_only_the_course(own_course):
    assert "holds no .toml file" in words(open_page("lessons"))
    assert not open_page("playground").error


def test_the_shipped_chapters_can_be_copied_but_not_over_a_folder(tmp_path, monkeypatch):
    shipped = steps()
    monkeypatch.setattr(sys, "argv", ["rhawkes", "--copy-course", str(tmp_path / "mine")])
    for code in (None, 2):
        with pytest.raises(SystemExit) as stopped:
            launcher.main()
        assert stopped.value.code == code
    monkeypatch.setenv(COURSE_VARIABLE, "")
    monkeypatch.setattr(sys, "argv", ["rhawkes", "--course", str(tmp_path / "mine"), "--a.b", "1"])
    assert launcher._own_flags() == ["--a.b", "1"]
    (tmp_path / "mine" / "13-extremes.toml").unlink()
    assert list(steps()) == list(shipped)[:-4]


def test_the_command_takes_and_lists_its_own_flags(monkeypatch, capsys):
    monkeypatch.setenv(PUBLIC_VARIABLE, "")
    monkeypatch.setattr(sys, "argv", ["rhawkes", "--public", "--help"])
    assert launcher._own_flags() == ["--help"] and os.environ[PUBLIC_VARIABLE] == "1"
    assert "--export-course FOLDER" in capsys.readouterr().out


def test_a_word_explains_itself_once_and_never_inside_a_formula_or_another_word():
    glossary.begin()
    text = glossary.explained("$intensity$ them Compensator, compensator, :blue[**immigrants**]")
    assert text.startswith('$intensity$ them [Compensator](#meaning "The area under')
    assert text.count("#meaning") == 2 and ":blue[**[immigrants](#meaning" in text
    glossary.notice("Compensator Λ(t) and B-index")
    assert glossary.leftovers().count("#meaning") == 1 and "[B-index]" in glossary.leftovers()


def test_the_menu_tells_a_wrong_answer_from_a_right_one():
    app = press(
        press(press(open_page("lessons", topic="events"), "Exactly 50"), "Next"), "one in five"
    )
    assert app.button_group(key="step").options == ["1 ✗", "2 ✓", "3", "4"]


def test_on_a_phone_the_question_stays_with_its_answer(monkeypatch):
    monkeypatch.setattr(layout, "NARROW", ContextVar("narrow", default=True))
    assert steps()["events"].question in words(
        press(open_page("lessons", topic="events"), "Exactly 50")
    )
