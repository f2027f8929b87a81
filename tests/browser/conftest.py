import shutil
import sys

import pytest
from driving import ROOT, Visitor, serve
from playwright.sync_api import sync_playwright


@pytest.fixture(scope="session")
def browser():
    chromium = shutil.which("chromium") or shutil.which("chromium-browser")
    if not chromium:
        pytest.skip("no chromium on PATH")
    quiet = ["--disable-background-networking", "--disable-component-update", "--disable-quic"]
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium, args=quiet)


@pytest.fixture(scope="session")
def server(browser):
    with serve([sys.executable, "-m", "rhawkes_ui.launcher"], ROOT) as url:
        yield url


@pytest.fixture
def visitor(browser, server):
    with Visitor(browser, server) as someone:
        yield someone
