"""Every download, while other visitors rerun their pages without a pause."""

import asyncio
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest
from driving import in_turn
from playwright.sync_api import expect

from benchmarks.clients import Client

CLASSMATES, CLICKS = 4, 2
DOWNLOADS = {
    "": {"Events (CSV)": b"time"},
    "fit?data=sars&view=windows": {"Download the table": b"estimate"},
    "streams?view=data": {"Model (JSON)": b"MultiHawkes"},
    "losses?view=risk": {"Forecasts": b"value_at_risk"},
    "fit?data=coal&view=export": {
        "Report": b"</pre>",
        "Estimates": b"branching_ratio",
        "Results per event": b"likeliest_parent",
        "Model (JSON)": b"rhawkes-model",
        "Python script": b"rh.fit(",
        "The data": b"1851",
    },
}


@pytest.fixture
def classmates(server):
    leave, reruns = threading.Event(), []

    async def classmate():
        client = Client(server, "join")  # The lightest page gives the most reruns.
        await client.open()
        while not leave.is_set():
            reruns.append(await client.rerun())
        await client.socket.close()

    async def lesson():
        await asyncio.gather(*(classmate() for _ in range(CLASSMATES)))

    with ThreadPoolExecutor(1) as pool:
        running = pool.submit(asyncio.run, lesson())
        yield reruns
        leave.set()
        running.result()
    assert len(reruns) > CLASSMATES


@pytest.mark.parametrize("link", in_turn(DOWNLOADS, 4))
def test_downloads_arrive_while_others_use_the_server(visitor, classmates, link):
    addresses = []
    visitor.page.on("download", lambda download: addresses.append(download.url))
    visitor.open(link)
    for label, expected in DOWNLOADS[link].items():
        for _ in range(CLICKS):
            assert expected in visitor.download(label).read_bytes()
            visitor.page.wait_for_timeout(150)  # Chromium drops all but ten downloads a second.
    # On a slow network, many reruns come between the click and the request for the file.
    enough = len(classmates) + 3 * CLASSMATES
    for _ in range(600):
        if len(classmates) >= enough:
            break
        visitor.page.wait_for_timeout(100)
    assert len(classmates) >= enough
    assert {visitor.page.request.get(address).status for address in addresses} == {200}


def test_a_download_follows_the_sliders(visitor):
    visitor.open()
    before = visitor.download("Events (CSV)").read_bytes()
    visitor.slide("Branching ratio", "Home")
    assert len(visitor.download("Events (CSV)").read_bytes()) < len(before)


def test_a_file_is_not_on_offer_while_its_page_reruns(visitor):
    visitor.open("fit?view=windows&data=sars&windows=2")
    button = visitor.page.get_by_test_id("stDownloadButton").get_by_role("button")
    expect(button).to_have_css("pointer-events", "auto")
    button.evaluate(
        """button => new MutationObserver(() => {
            if (getComputedStyle(button).pointerEvents == 'none') window.withdrawn = true;
        }).observe(document.body, {attributes: true, subtree: true})"""
    )
    visitor.slide("Number of steps", "ArrowRight")
    assert visitor.page.evaluate("window.withdrawn")
    assert b"estimate" in visitor.download("Download the table").read_bytes()
