"""Recorded views: what their frames hold, the Markdown of the exported course, and its folder."""

import base64
import json
import os
import struct
import zlib

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from streamlit.testing.v1 import AppTest

from rhawkes_core import InputError
from rhawkes_ui import plot
from rhawkes_ui.classroom.chapters import steps
from rhawkes_ui.offline_course import folder
from rhawkes_ui.offline_course.export import export_course
from rhawkes_ui.offline_course.rehearsal import rehearse
from rhawkes_ui.offline_course.steps import record_figure
from rhawkes_ui.page.tracks import Track
from rhawkes_ui.paths import COURSE_VARIABLE
from rhawkes_ui.recording.controls import slider
from rhawkes_ui.recording.markup import paragraphs
from rhawkes_ui.recording.packing import record

CHAPTER = """title = "Mine"
[[steps]]
name = "one"
title = "A step"
text = "Look."
figure.link = "playground?view=intensity&end=20&branching_ratio=0.33"
figure.controls = ["branching_ratio"]
"""


def unpacked(recording):
    """The controls, and the wide frame of each position."""
    raw = zlib.decompress(base64.b64decode(recording))
    end = 4 + struct.unpack("<I", raw[:4])[0]
    numbers = np.frombuffer(np.frombuffer(raw[end:], np.uint8).reshape(4, -1).T.tobytes(), "<f4")

    def array(found):
        if "$" not in found:
            return found
        start, length, origin, _ = found["$"]
        return origin + numbers[start : start + length].astype(float)

    header = json.loads(raw[4:end])
    return header["controls"], [json.loads(x, object_hook=array) for x, _ in header["frames"]]


@pytest.fixture
def chapter(tmp_path, monkeypatch):
    monkeypatch.setenv(COURSE_VARIABLE, str(tmp_path))
    (path := tmp_path / "1.toml").write_text(CHAPTER)
    return path


def test_a_frame_is_the_picture_of_the_app_at_the_value_that_its_slider_shows(chapter):
    step = steps()["one"]
    (control,), frames = unpacked(record_figure(step, step.figure))
    assert control["texts"][control["start"]] == "0.33" and len(frames) > 20
    for place in (control["start"], control["texts"].index("0.9")):
        link = f"playground?view=intensity&end=20&branching_ratio={control['texts'][place]}"
        chart = next(block for block in frames[place] if block["kind"] == "chart")
        for ours, theirs in zip(chart["data"], plot(link).data, strict=True):
            np.testing.assert_allclose(ours["y"], np.asarray(theirs.y, float), 1e-6, 1e-6)


@pytest.mark.parametrize("view", ["mean", "normal", "clusters"])
def test_a_recording_of_theory_has_the_runs_of_each_position(chapter, view):
    link = f"theory?view={view}&runs=20"
    chapter.write_text(CHAPTER.replace("playground?view=intensity&end=20", link))
    step = steps()["one"]
    _, scene_at = rehearse(step.figure, {}).shown.live
    (ours,) = scene_at({"branching_ratio": 0.8}).charts.values()
    theirs = plot(f"{link}&branching_ratio=0.8")
    for recorded, shown in zip(ours.figure().data, theirs.data, strict=True):
        np.testing.assert_allclose(np.asarray(recorded.y, float), np.asarray(shown.y, float))
        assert recorded.opacity == shown.opacity


@pytest.mark.parametrize(
    "link",
    [
        "simulators?view=inhibition",
        "losses?view=after",
        "streams?view=simulate",
        "residuals?end=50",
    ],
)
def test_a_recording_has_all_that_the_step_shows_in_the_app(chapter, link):
    chapter.write_text(CHAPTER.partition("figure.link")[0] + f'figure.link = "{link}"')
    noted = rehearse(steps()["one"].figure, {}).shown.parts

    def step_alone():
        from rhawkes_ui.classroom.chapters import steps
        from rhawkes_ui.views.course.figure import show

        show(steps()["one"], steps()["one"].figure)

    kinds = {"markdown": "words", "plotly_chart": "chart"}
    kinds |= {kind: kind for kind in ("caption", "warning", "info", "error", "table")}
    page = AppTest.from_function(step_alone, default_timeout=120).run().main
    drawn = [kinds[element.type] for element in page if element.type in kinds]
    assert [part.kind for part in noted] == drawn and len(drawn) > 1


def test_a_recording_holds_the_outcome_of_each_pick(chapter):
    link = "fit?data=coal&view=spot&against=poisson"
    chapter.write_text(CHAPTER.partition("figure.link")[0] + f'figure.link = "{link}"')
    figure = steps()["one"].figure
    outcomes = [rehearse(figure, {}, pick=letter).frame()[-1]["html"] for letter in "ABCDEF"]
    assert sum("Right." in each for each in outcomes) == 1
    assert sum("No, the data are" in each for each in outcomes) == 5


def test_a_log_slider_with_few_stops_keeps_them_near_its_value():
    track = Track("delay", 8, 0, 18, [x * 10.0**k for k in range(-3, 4) for x in (1, 2, 5)][:19])
    assert slider(track, "Delay", 5).values == [0.001, 0.2, 0.5, 1, 2, 5, 1000]


@settings(max_examples=40, deadline=None, derandomize=True)
@given(st.floats(-2e12, 2e12), st.lists(st.floats(0, 1000), min_size=1, max_size=9))
def test_packed_numbers_keep_their_differences_however_far_from_zero(origin, offsets):
    values = origin + np.array(offsets)
    _, ((block,),) = unpacked(record([], lambda _: [{"x": values}], False))
    np.testing.assert_allclose(block["x"], values, 0, 1e-5 * np.ptp(values) + 1e-30)


@pytest.mark.parametrize(
    "text",
    ["<img src=x>", ":blue[<img src=x>]", r"$\text{<img src=x>}$", "$<img src=x>{$", "`<img>`"],
)
def test_html_in_a_chapter_stays_text(text):
    assert "<img" not in paragraphs(text) and "&" in paragraphs(text)


def test_colours_and_formulas_become_html():
    made = paragraphs(r"The :blue[**rate**] is $$\frac{1}{2}$$")
    assert '<span class="blue"><strong>rate</strong></span>' in made
    assert '<math display="block"' in made and "<mfrac>" in made


def test_an_export_replaces_only_its_own_unchanged_files(tmp_path):
    old, new = f"{folder.FILES}/old.js", f"{folder.FILES}/new.js"
    folder.write(tmp_path, {"index.html": b"1", old: b"1"})
    (mine := tmp_path / folder.FILES / "notes.txt").write_text("mine")
    folder.write(tmp_path, {"index.html": b"2", new: b"2"})
    assert mine.read_text() == "mine" and not (tmp_path / old).exists()
    (tmp_path / "index.html").write_text("edited")
    with pytest.raises(InputError, match=r"would overwrite .*index\.html"):
        folder.write(tmp_path, {"index.html": b"3", new: b"3"})
    assert (tmp_path / "index.html").read_text() == "edited"
    assert (tmp_path / new).read_bytes() == b"2"
    with pytest.raises(InputError, match="is a file"):
        folder.write(mine, {"index.html": b"4"})


def test_a_folder_that_denies_writing_is_a_message_after_one_try(monkeypatch, tmp_path):
    tries, mkdir = [], os.mkdir

    def denied(path, *rest):
        if path == tmp_path:
            return mkdir(path, *rest)
        tries.append(path)
        raise PermissionError(13, "Access is denied")

    monkeypatch.setattr(os, "mkdir", denied)
    with pytest.raises(InputError, match="Access is denied"):
        folder.check(tmp_path, ["index.html"])
    assert len(tries) == 1


def test_a_fault_in_a_chapter_stops_the_export_before_anything_is_written(chapter, tmp_path):
    chapter.write_text(CHAPTER.replace("view=intensity", "view=intense"))
    with pytest.raises(InputError, match=r"1\.toml, step 1.*view=intense"):
        export_course(tmp_path / "site", print)
    assert not list((tmp_path / "site").iterdir())
