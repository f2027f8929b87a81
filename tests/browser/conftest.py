from pathlib import Path

import pytest
from driving import Visitor
from playwright.sync_api import sync_playwright

from benchmarks.serving import chromium, find_chromium, serve


@pytest.fixture(scope="session")
def browser():
    if not find_chromium():
        with sync_playwright() as playwright:
            if not Path(playwright.chromium.executable_path).exists():
                pytest.skip("no Chromium: run python -m playwright install chromium")
    # No page lives long enough to repay the optimising of its scripts.
    with chromium("--js-flags=--no-turbofan --no-maglev") as launched:
        yield launched


@pytest.fixture(scope="session")
def server(browser):
    with serve() as running:
        yield running.url


@pytest.fixture(scope="session")
def regular(browser, server):
    with Visitor(browser, server) as someone:
        yield someone


@pytest.fixture
def visitor(regular):
    """One tab serves test after test: a page loads in a third of the time that a new tab takes."""
    yield regular
    regular.start_afresh()
