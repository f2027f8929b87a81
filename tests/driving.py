"""Using the app in a browser as a visitor would."""

from copy import copy
from pathlib import Path

import pytest
from playwright.sync_api import expect

from rhawkes_ui.page.navigation import MENU

ROOT = Path(__file__).parent.parent
LISTED = {name: title for pages in MENU.values() for name, (title, _) in pages.items()}
PATIENCE = 90_000
LAPTOP = {"viewport": {"width": 1366, "height": 768}}
PHONE = {
    "user_agent": "Mozilla/5.0 (Android 14) Mobile",
    "has_touch": True,
    "viewport": {"width": 390, "height": 760},
}

expect.set_options(timeout=PATIENCE)


class Visitor:
    """On leaving, it checks that no page raised an error or contacted another host."""

    def __init__(self, browser, url, **options):
        self.url, self.host, self.faults = url, "/".join(url.split("/")[:3]), []
        self.context = browser.new_context(**LAPTOP | options)
        self.context.add_init_script(path=ROOT / "tests" / "settled.js")
        self._open_tab()

    def _open_tab(self):
        self.page = self.context.new_page()
        self.page.set_default_timeout(PATIENCE)
        self.page.on("pageerror", self._check_error)
        self.page.on("request", self._check_host)
        self.main = self.page.get_by_test_id("stMain")

    def second_tab(self):
        tab = copy(self)
        tab._open_tab()
        return tab

    def __enter__(self):
        return self

    def __exit__(self, *failure):
        self.context.close()
        assert not self.faults, self.faults

    def start_afresh(self):
        """Become a new visitor, with nothing left but the browser's compiled scripts."""
        for page in self.context.pages:
            page.unroute_all() if page is self.page else page.close()
        self.context.unroute_all()
        self.page.mouse.up()
        self.page.goto(f"{self.url}/_stcore/health")
        self.page.evaluate("localStorage.clear()")
        self.context.clear_cookies()
        faults, self.faults[:] = list(self.faults), []
        assert not faults, faults

    def _check_error(self, error):
        if str(error) != "undefined":  # Plotly rejects a promise with no reason on every pause.
            self.faults.append(str(error))

    def _check_host(self, request):
        if not request.url.startswith((self.host, "data:", "blob:", "file:")):
            self.faults.append(f"contacted {request.url}")

    def settle(self):
        self.page.wait_for_function("settled()")
        assert not self.page.get_by_test_id("stException").count()

    def open(self, path=""):
        self.page.goto(f"{self.url}/{path}")
        self.page.locator("body[data-live-frames]").wait_for(state="attached")
        self.settle()

    def reload(self):
        self.open(self.page.url.removeprefix(f"{self.url}/"))

    def go_to(self, title):
        """A page of the menu, or any other link."""
        groups = [group for group, pages in MENU.items() if title in dict(pages.values())]
        if groups:
            self.page.get_by_test_id("stHeader").get_by_text(groups[0], exact=True).click()
        self.page.get_by_role("menuitem" if groups else "link", name=title, exact=True).click()
        self.settle()

    def press(self, label):
        self.page.locator("button, summary").filter(has_text=label).locator(
            "visible=true"
        ).first.click()
        self.settle()

    def flip(self, label):
        self.page.get_by_test_id("stCheckbox").get_by_text(label).click()
        self.settle()

    def choose(self, label, option):
        box = self.page.get_by_role("combobox", name=label).first
        box.click()
        box.fill(option)
        self.page.get_by_role("option", name=option, exact=True).click()
        self.settle()

    def type(self, label, text):
        self.page.get_by_role("textbox", name=label).fill(text)
        self.page.keyboard.press("Enter")
        self.settle()

    def slide(self, label, key):
        self.page.get_by_role("slider", name=label).first.press(key)
        self.settle()

    def upload(self, path):
        self.main.locator("input[type=file]").first.set_input_files(path)
        expect(self.main).to_contain_text(path.name[:6])
        self.settle()

    def download(self, label):
        prepare = self.page.get_by_role("button", name=f"Prepare: {label}")
        if prepare.count():
            prepare.click()
        with self.page.expect_download() as started:
            self.page.get_by_test_id("stDownloadButton").get_by_role("button", name=label).click()
        return started.value.path()

    def sees(self, text):
        expect(self.main).to_contain_text(text)

    def figure_data(self, place=0):
        chart = self.page.locator(".js-plotly-plot").nth(place)
        return chart.evaluate("chart => JSON.stringify(chart.data)")


def in_turn(cases, every):
    """For one check on many like cases. All but every so many are marked as slow."""
    return [
        pytest.param(
            *(x if type(x) is tuple else (x,)), marks=pytest.mark.slow if k % every else ()
        )
        for k, x in enumerate(cases)
    ]
