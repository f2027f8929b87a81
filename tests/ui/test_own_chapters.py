"""A fault in a lecturer's chapter is named with its file and step."""

import pytest
from apps import open_page, press, words

from rhawkes_core import InputError
from rhawkes_ui.classroom.chapters import steps
from rhawkes_ui.paths import COURSE_VARIABLE


def step(name, figure='figure.link = "playground?view=gaps"'):
    return f'[[steps]]\nname = "{name}"\ntitle = "A step"\ntext = "Look."\n{figure}\n'


@pytest.fixture
def write(tmp_path, monkeypatch):
    monkeypatch.setenv(COURSE_VARIABLE, str(tmp_path))
    return lambda name, *steps: (tmp_path / name).write_text(f'title = "Mine"\n{"".join(steps)}')


def test_a_repeated_name_is_given_with_both_its_places(write):
    write("a.toml", step("one"), step("two"))
    write("b.toml", step("two"))
    with pytest.raises(InputError, match=r"b\.toml, step 1: .*“two”.* a\.toml, step 2"):
        steps()


@pytest.mark.parametrize(
    ("link", "hide", "message"),
    [
        ("playground?view=gaps", '"histgram"', "no part “histgram” to hide"),
        ("playground?view=gasp", "", "does not take “view=gasp”"),
        ("playground?view=gaps&rate=-1", "", "does not take “rate=-1”"),
        ("theory?view=spectrum&branching_ratio=1.2", "", "never settles"),
    ],
)
def test_a_fault_that_only_the_view_can_find_is_named(write, link, hide, message):
    write("a.toml", step("one"), step("two", f'figure.link = "{link}"\nfigure.hide = [{hide}]'))
    said = words(open_page("lessons", topic="two"))
    assert "file a.toml, step 2, figure: " in said and message in said


def test_a_part_of_this_view_or_of_any_may_be_hidden(write):
    hide = 'figure.hide = ["timeline", "table"]'
    question = 'question = "?"\nchoices = ["A", "B"]\nright = 1\nanswer = "So."'
    write("a.toml", step("one", f'figure.link = "playground"\n{hide}\n{question}'))
    app = press(open_page("lessons", topic="one"), "B")
    assert not app.warning and not app.error and not app.get("plotly_chart")
