"""A visitor's connection drops, as when a laptop sleeps, and comes back."""

import sys
import tomllib

import pytest
from driving import ROOT, Visitor

from benchmarks.serving import serve

SMALL_SERVER = """
import sys
from rhawkes_ui.server import idle_sessions
from rhawkes_ui import launcher
from rhawkes_ui.server import limits

limits.OWN, idle_sessions.SECONDS_BETWEEN_CHECKS = limits.Limits(disconnected_bytes=1_000_000), 0.1
idle_sessions.SECONDS_TO_RELOAD = 1
choose = idle_sessions.to_drop

def announced(*given):
    dropped = choose(*given)
    if dropped:
        print("dropping", file=sys.stderr, flush=True)
    return dropped

idle_sessions.to_drop = announced
launcher.main()
"""
_NOTE_SOCKETS = """
window.WebSocket = class extends WebSocket {
    constructor(...given) { super(...given); window.lastSocket = this; }
};
"""


def upload_and_sleep(visitor, path, count):
    path.write_text("when\n" + "\n".join(str(k**1.3) for k in range(count)))
    visitor.page.add_init_script(_NOTE_SOCKETS)
    visitor.open("fit?view=look")
    visitor.upload(path)
    visitor.sees(f"{count:,} events")
    visitor.page.route("**/_stcore/health", lambda request: request.abort())
    visitor.page.evaluate("window.lastSocket.close()")


def wake(visitor):
    visitor.page.unroute("**/_stcore/health")
    visitor.page.locator("[data-test-connection-state=CONNECTED]").wait_for()
    visitor.settle()


def test_the_server_waits_an_hour():
    config = tomllib.loads((ROOT / ".streamlit" / "config.toml").read_text())
    assert config["server"]["disconnectedSessionTTL"] == 3600


@pytest.mark.slow
def test_sleepers_keep_their_uploads_within_the_memory_bound(browser, tmp_path):
    log = tmp_path / "server.log"
    with (
        log.open("w") as errors,
        serve([sys.executable, "-c", SMALL_SERVER], stderr=errors) as server,
        Visitor(browser, server.url) as modest,
        Visitor(browser, server.url) as greedy,
    ):
        upload_and_sleep(modest, tmp_path / "modest.csv", 37)
        upload_and_sleep(greedy, tmp_path / "greedy.csv", 30_000)
        for _ in range(600):
            if "dropping" in log.read_text():
                break
            greedy.page.wait_for_timeout(100)
        wake(greedy)
        greedy.sees("short of room")
        greedy.sees("828 events")
        greedy.upload(tmp_path / "greedy.csv")
        greedy.sees("30,000 events")
        wake(modest)
        modest.press("Export")
        modest.sees("37 events")
        assert len(modest.download("Results per event").read_text().splitlines()) == 38
    assert "Traceback" not in log.read_text()
