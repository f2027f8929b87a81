"""The app takes each answer to the reader's questions."""

import pytest
from apps import open_page, press, upload, words
from driving import ROOT


@pytest.mark.parametrize(
    ("name", "answers", "summary"),
    [
        ("rows_with_a_count.csv", ["as many as", "nothing happened"], "2,164 events in 120 bins"),
        ("rows_with_a_count.csv", ["each row is one event"], "300 events in 120 bins"),
        ("from_to.csv", ["between the two"], "300 events, from 3 Jan 2023"),
        ("from_to.csv", ["at the first"], "sessions"),
    ],
)
def test_an_answer_reads_the_file(name, answers, summary):
    app = upload(open_page("fit", view="look"), (ROOT / "tests" / "quirks" / name).read_bytes())
    for answer in answers:
        press(app, next(each.label for each in app.button if answer in each.label))
    assert summary in words(app)
