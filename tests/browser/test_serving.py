"""Starting the server, and reaching it in a crowd."""

import asyncio
import os
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest

from benchmarks.clients import Client
from benchmarks.live import grab
from benchmarks.serving import serve

posix = pytest.mark.skipif(sys.platform == "win32", reason="Windows has no such limit on files")
LAUNCH = """
import resource, sys, streamlit
from rhawkes_ui import launcher
resource.setrlimit(resource.RLIMIT_NOFILE, (256, {hard}))
{more}
launcher.main()
"""


def launch(hard="resource.getrlimit(resource.RLIMIT_NOFILE)[1]", more=""):
    return [sys.executable, "-c", LAUNCH.format(hard=hard, more=more)]


def visit(url, count, stay):
    async def come():
        clients = [Client(url, "join") for _ in range(count)]
        for client in clients:
            await asyncio.wait_for(client.open(), 60)
            if not stay:
                await client.socket.close()
                await asyncio.sleep(0.03)
        await asyncio.gather(*(client.socket.close() for client in clients))
        return sum("Join" in client.buttons and not client.errors for client in clients)

    with ThreadPoolExecutor(1) as pool:  # Playwright may have this thread's event loop.
        return pool.submit(asyncio.run, come()).result()


@posix
@pytest.mark.slow
def test_a_browser_opens_and_300_visitors_get_in_under_a_soft_limit_of_256_files(tmp_path):
    """This server also lacks a private part of Streamlit, which must not stop it."""
    opened = tmp_path / "opened"
    environment = os.environ | {"BROWSER": f"sh -c 'echo $0 > {opened}' %s"}
    command = launch(more="sys.modules['streamlit.runtime.pages_manager'] = None")
    with serve(command, headless=False, env=environment) as server:
        assert visit(server.url, 300, stay=True) == 300
        assert opened.read_text().strip() == f"{server.url}/"


@pytest.mark.slow
@posix
def test_reloads_cannot_use_up_a_limit_that_cannot_be_raised():
    with serve(launch(hard=256)) as server:
        assert visit(server.url, 100, stay=False) == 100


@pytest.mark.parametrize("link", ["?view=draw", "games"])
def test_a_page_says_so_if_its_clicks_cannot_work(visitor, link):
    visitor.page.route("**/main.js", lambda route: route.fulfill(status=404))
    visitor.page.goto(f"{visitor.url}/{link}")
    visitor.sees("could not load the app's scripts")


def test_a_drag_that_begins_before_the_painter_has_loaded_gets_its_picture(visitor):
    late = []
    visitor.page.route("**/main.js", lambda route: late.append(route))
    visitor.page.goto(visitor.url)
    visitor.settle()
    x, y, length = grab(visitor.page, "Branching ratio")
    visitor.page.mouse.move(x + 0.1 * length, y)
    late[0].continue_()
    visitor.page.wait_for_function("document.body.dataset.liveFrames > 0")
