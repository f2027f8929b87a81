"""What docs/hosting.md promises: behind nginx, in a frame on another site, and in public mode."""

import os
import re
import shutil
import subprocess
from contextlib import contextmanager
from copy import copy
from urllib.parse import urlsplit

import pytest
from driving import ROOT, Visitor

from benchmarks.live import grab
from benchmarks.serving import APP, free_port, serve, wait_for

NGINX = """
daemon off; master_process off; pid nginx.pid;
events {{}}
http {{
    access_log off;
    client_body_temp_path body; proxy_temp_path proxy;
    fastcgi_temp_path other; uwsgi_temp_path other; scgi_temp_path other;
    server {{ listen 127.0.0.1:{port}; {location} }}
}}
"""
NO_COOKIES = "Object.defineProperty(document, 'cookie', { get: () => '', set() {} })"


@contextmanager
def nginx(server, folder):
    """With the manual's own block, in which only the app's port is changed."""
    if not (program := shutil.which("nginx") or shutil.which("nginx", path="/usr/sbin")):
        pytest.skip("no nginx on PATH")
    manual, port = (ROOT / "docs" / "hosting.md").read_text("utf-8"), free_port()
    location = re.search(r"(?s)```nginx\n(.*?)```", manual)[1]
    location = location.replace(":8501", f":{urlsplit(server).port}")
    (folder / "nginx.conf").write_text(NGINX.format(port=port, location=location))
    process = subprocess.Popen([program, "-p", folder, "-c", "nginx.conf", "-e", "stderr"])
    try:
        wait_for(url := f"http://localhost:{port}/rhawkes", process)
        yield url
    finally:
        process.kill()
        process.wait()


def table(folder, name, rows, padding=0):
    """Blank space makes it large without making it slow to read."""
    times = "\n".join(f"{k**1.3}{' ' * (padding // rows)}" for k in range(rows))
    (path := folder / name).write_text(f"when\n{times}")
    return path


def drag(visitor):
    x, y, length = grab(visitor.page, "Branching ratio")
    visitor.page.mouse.move(x + 0.1 * length, y)
    visitor.page.wait_for_function("document.body.dataset.liveFrames > 0")
    visitor.page.mouse.up()
    visitor.settle()


def framed(visitor, link):
    """The visitor in a new frame on a new page, as after a reload of a course's site."""
    visitor.page.goto(visitor.host.replace("localhost", "127.0.0.1") + "/_stcore/health")
    visitor.page.set_content(f'<iframe src="{visitor.url}/{link}" width=1300 height=720></iframe>')
    inside = copy(visitor)
    inside.page = visitor.page.locator("iframe").element_handle().content_frame()
    inside.main = inside.page.get_by_test_id("stMain")
    inside.page.locator("body[data-live-frames][data-cookie-session]").wait_for(state="attached")
    inside.settle()
    return inside


@contextmanager
def on_a_course_site(browser, server):
    with Visitor(browser, server) as visitor:
        visitor.page.remove_listener("request", visitor._check_host)
        yield visitor


def test_behind_nginx_under_a_stripped_prefix(browser, server, tmp_path):
    with nginx(server, tmp_path) as url, Visitor(browser, url) as visitor:
        visitor.open("playground?branching_ratio=0.3")
        assert visitor.page.get_by_role("slider", name="Branching ratio").input_value() == "0.3"
        drag(visitor)
        assert visitor.download("Events (CSV)").read_text().count("\n") > 10
        visitor.page.goto(f"{url}/fit?view=look")
        visitor.upload(table(tmp_path, "events.csv", 37, padding=1_500_000))  # nginx stops at 1 MB.
        visitor.sees("37 events")
        visitor.go_to("Teach a class")
        visitor.press("Open a room")
        link = visitor.main.get_by_alt_text("A QR code for").get_attribute("alt").split()[-1]
        assert link.startswith(f"{url}/join?room=")
        visitor.page.goto(link)
        visitor.sees("You are in")


def test_a_frame_on_another_site_keeps_progress_and_a_room_and_takes_uploads(
    browser, server, tmp_path
):
    with on_a_course_site(browser, server) as visitor:
        inside = framed(visitor, "lessons?topic=events")
        kept = inside.page.evaluate("""() => {
            document.cookie = "ordinary=1; samesite=lax";
            document.cookie = "third-party=1; samesite=none; secure";
            return document.cookie;
        }""")
        assert "ordinary" not in kept and "third-party" not in kept
        inside.press("Exactly 50")
        inside.go_to("Teach a class")
        inside.press("Open a room")
        code = inside.main.locator("h1").inner_text()

        inside = framed(visitor, "classroom")
        inside.sees(code)
        inside.go_to("Course")
        inside.press("Go on with")
        inside.sees("You chose “Exactly 50”")
        inside.go_to("Fit your data")
        inside.upload(table(tmp_path, "events.csv", 37))
        inside.sees("37 events")


@pytest.mark.slow
def test_with_no_cookies_the_browser_corrects_the_server(browser, server):
    """As in a frame over plain HTTP. A host that drops cookies needs the same correction."""
    with Visitor(browser, server) as visitor:
        visitor.context.add_init_script(NO_COOKIES)
        visitor.open("lessons?topic=events")
        visitor.press("Exactly 50")
        visitor.press("Next →")
        visitor.open("lessons")
        visitor.press("Go on with “Counting in bins”")
        visitor.press("1 ✗")
        visitor.sees("You chose “Exactly 50”")


@pytest.mark.slow
def test_a_public_server_under_a_base_path_refuses_a_large_file(browser, tmp_path):
    command, public = [*APP, "--server.baseUrlPath", "a/b"], os.environ | {"RHAWKES_PUBLIC": "1"}
    with serve(command, base="/a/b", env=public) as server, Visitor(browser, server.url) as visitor:
        visitor.open("bursts")
        drag(visitor)
        visitor.page.goto(f"{server.url}/fit?view=look")
        with visitor.page.expect_request("**/upload_file/**") as sent:
            visitor.upload(table(tmp_path, "events.csv", 37))
        large = table(tmp_path, "larger.csv", 50, padding=5_500_000)
        visitor.upload(large)
        visitor.sees("takes files of up to 5 MB")
        visitor.sees("37 events")

        def send(content, token=sent.value.headers["x-xsrftoken"]):
            """Past the widget."""
            file = {"name": "a.csv", "mimeType": "text/csv", "buffer": content}
            return visitor.page.request.put(
                sent.value.url, headers={"X-Xsrftoken": token}, multipart={"file": file}
            ).status

        assert [send(b"1"), send(large.read_bytes()), send(b"1", "")] == [204, 413, 403]
