import io
import socket
import zipfile
from concurrent.futures import ThreadPoolExecutor
from types import SimpleNamespace

import numpy as np
import pytest
from apps import checked, open_page, press, words
from PIL import Image

import rhawkes_core as rh
from rhawkes_ui.classroom import address
from rhawkes_ui.classroom.room import Estimation, Question, Rooms
from rhawkes_ui.export.homework import set_homework
from rhawkes_ui.server.limits import OWN
from rhawkes_ui.views.classroom import invitation

QUESTION = Question("Which?", ("This", "That"), 1, "Because.")
HOUR = 3600


@pytest.fixture
def asked():
    opened = Rooms().open("lecturer")
    opened.join("student")
    return opened, opened.set_task("lecturer", QUESTION)


def test_only_the_opener_steers(asked):
    opened, current = asked
    for steer in (opened.reveal, opened.ask_again, opened.set_task):
        with pytest.raises(rh.InputError, match="Only the browser that opened"):
            steer("student", QUESTION)
    assert opened.round is current and not current.revealed
    rooms = Rooms()
    code = rooms.open("lecturer").code
    rooms.close("student")
    assert rooms.find(code.upper())


@pytest.mark.parametrize("value", ["1", 2, -1, 0.5, True, None, float("nan")])
def test_nothing_but_a_choice_counts(asked, value):
    opened, current = asked
    assert not opened.answer("student", current, value) and not opened.answers(current)


def test_a_student_counts_once_and_only_until_the_reveal(asked):
    opened, current = asked
    assert opened.answer("student", current, 0) and opened.answer("student", current, 1)
    assert not opened.answer("stranger", current, 0)
    estimation = opened.set_task("lecturer", Estimation(0.5, 25, 1))
    assert not opened.answer("student", current, 0)
    assert not opened.answer("student", estimation, float("nan"))
    assert opened.set_task("lecturer", QUESTION) is current
    opened.reveal("lecturer", QUESTION)
    assert not opened.answer("student", current, 0) and opened.answers(current) == [1]
    opened.ask_again("lecturer", QUESTION)
    assert not opened.answers(opened.round) and not opened.round.revealed


def test_a_full_room_at_once_gets_a_seat_each_and_one_more_is_refused():
    opened = Rooms().open("lecturer")
    current, names = opened.set_task("lecturer", QUESTION), range(OWN.students)

    def take_part(k):
        return opened.join(str(k)), opened.answer(str(k), current, k % 2)

    with ThreadPoolExecutor(20) as pool:
        assert sorted(pool.map(take_part, names)) == [(k, True) for k in names]
    assert sum(opened.answers(current)) == OWN.students / 2
    with pytest.raises(rh.InputError, match="full"):
        opened.join("late")
    assert opened.join("7") < OWN.students


def test_rooms_are_limited_and_expire_unless_their_opener_is_there():
    now = 0
    rooms = Rooms(lambda: now)
    first, second, *_ = (rooms.open(str(k)) for k in range(OWN.rooms))
    assert rooms.open("0") is first
    with pytest.raises(rh.InputError, match="the most"):
        rooms.open("another")
    for hour in range(1, OWN.room_hours):
        now = hour * HOUR
        assert rooms.led_by("0") is first
        assert (rooms.find(second.code) is None) == (hour >= OWN.idle_hours)
    now += HOUR
    assert rooms.led_by("0") is None and rooms.open("another")


@pytest.mark.parametrize(
    ("page", "listening", "expected"),
    [
        ("http://localhost:8501/classroom", "localhost", []),
        ("http://127.0.0.1:8501/a/b/classroom", "0.0.0.0", ["http://192.0.2.7:8501/a/b"]),
        ("http://localhost:8501/classroom", "192.0.2.9", ["http://192.0.2.9:8501"]),
        ("https://example.org/app/classroom", "localhost", ["https://example.org/app"]),
    ],
)
def test_the_address_is_one_that_students_can_reach(monkeypatch, page, listening, expected):
    monkeypatch.setattr(address, "own_hosts", lambda: ["192.0.2.7"])
    assert address.reachable(page, listening) == expected


@pytest.mark.parametrize(
    ("wanted", "others"),
    [
        ("Wi-Fi", {"VMware Network Adapter VMnet8": "192.168.10.1", "Ethernet 2": "192.168.56.1"}),
        ("en0", {"bridge100": "192.168.2.1", "utun3": "100.101.1.2", "en5": "169.254.3.3"}),
        ("wlp2s0", {"tailscale0": "100.64.0.7", "docker0": "172.17.0.1", "br0": "10.0.0.2"}),
        ("Ethernet", {"Tailscale": "100.64.0.7", "vEthernet (WSL)": "172.20.0.1"}),
    ],
)
def test_the_rooms_network_comes_before_virtual_ones(monkeypatch, wanted, others):
    adapters = others | {wanted: "192.168.99.20"}
    listed = {k: [SimpleNamespace(family=socket.AF_INET, address=x)] for k, x in adapters.items()}
    states = dict.fromkeys(adapters, SimpleNamespace(isup=True))
    monkeypatch.setattr(address.psutil, "net_if_addrs", lambda: listed)
    monkeypatch.setattr(address.psutil, "net_if_stats", lambda: states)
    assert address.own_hosts()[0] == "192.168.99.20"


def test_the_qr_code_has_a_quiet_zone_of_four_modules(monkeypatch):
    monkeypatch.setattr(invitation.st, "image", lambda picture, **_: drawn.append(picture))
    drawn = []
    invitation._qr_code("http://192.0.2.7:8501/join?room=bcdfg")
    dark = ~np.array(Image.open(drawn[0]).convert("1"))
    margin = dark.any(axis=0).argmax()
    module = dark[margin, margin:].argmin() / 7  # The finder pattern is seven modules wide.
    assert margin / module == 4


def test_homework_opens_after_longer_samples_were_chosen():
    app = press(open_page("classroom", view="estimates"), "Open a room")
    app.button_group(key="classroom.end").set_value("100").run()
    checked(app.button_group(key="classroom.view").set_value("homework").run())
    assert app.select_slider(key="classroom.end").value == 500


def test_each_student_has_a_sample_of_their_own_and_the_projector_gets_the_estimates():
    lecturer = press(open_page("classroom", view="estimates"), "Open a room")
    code = lecturer.caption[0].value.split("**")[1]
    students = [open_page("join", room=code) for _ in range(2)]
    assert (
        len({app.get("plotly_chart")[0].proto.spec.split("datarevision")[0] for app in students})
        == 2
    )
    for app, guess in zip(students, (0.3, 0.5), strict=True):
        app.slider[0].set_value(guess).run()
        assert f"You sent **{guess:.2f}**" in words(press(app, "Send"))
    assert "mean of **0.40**" in words(checked(lecturer.run())) and "truth" not in words(lecturer)
    assert "truth" in words(press(lecturer, "Reveal")) and "truth" in words(students[0].run())
    assert "No room has this code" in words(open_page("join", room="aaaaa"))


def test_the_answer_key_is_what_a_student_gets_from_their_file():
    model = rh.Hawkes(rh.Poisson(0.5), 0.6, rh.Exponential(1))
    made = set_homework(model, 300, 4, 1, None)
    with zipfile.ZipFile(io.BytesIO(made.archive)) as folder:
        files = {name: folder.read(name) for name in folder.namelist()}
    assert list(files) == list(made.key.index) and len(set(files.values())) == 4
    assert all(text.decode("utf-8-sig").startswith("time") for text in files.values())
    fitted = [rh.fit(model, rh.read_events(text)).model.branching_ratio for text in files.values()]
    np.testing.assert_allclose(made.key["Branching ratio η: estimate"], fitted, atol=1e-3)
    assert set_homework(model, 300, 2, 1, None).key.equals(made.key.head(2))


@pytest.mark.parametrize(
    ("link", "message"),
    [
        ({"branching_ratio": 1.5}, "over 5,000 events"),
        ({"rate": 0.01, "end": 50}, "under 20 events"),
    ],
)
def test_homework_that_nobody_could_do_is_refused(link, message):
    assert message in words(press(open_page("classroom", view="homework", **link), "Make"))
