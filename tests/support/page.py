"""`misclass page` as a process of its own, and a visitor to it in Chromium."""

import io
import os
import select
import shutil
import subprocess
import sys
import urllib.request
from contextlib import contextmanager
from pathlib import Path

import pypdf
import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect, sync_playwright

from misclass_core.page.store import FOLDER_VARIABLE

SECONDS = 120
MISCLASS = (sys.executable, "-m", "misclass_core")
LAPTOP = {"width": 1366, "height": 650}  # what a browser leaves of a screen of 1366 by 768
PHONE = {"width": 360, "height": 700}
_QUIET = ("--disable-quic", "--disable-background-networking", "--disable-component-update")
_open_browsers = []


def first_line(process):
    assert select.select([process.stdout], [], [], SECONDS)[0], "no address was printed"
    return process.stdout.readline().decode().strip()


@contextmanager
def serving(settings, *arguments, program=MISCLASS, **options):
    """Gives the address."""
    command = [*program, "page", "--no-browser", *map(str, arguments)]
    environment = os.environ | {FOLDER_VARIABLE: str(settings)}
    with subprocess.Popen(command, stdout=subprocess.PIPE, env=environment, **options) as process:
        try:
            yield first_line(process)
        finally:
            process.kill()


def fetch(address, body=None):
    direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    with direct.open(address, body, timeout=SECONDS) as response:
        return response.read()


@contextmanager
def chromium():
    """Playwright starts once in a process, so a browser that is open already is shared."""
    if _open_browsers:
        yield _open_browsers[0]
        return
    if not (program := shutil.which("chromium")):
        pytest.skip("These tests need Chromium (Debian's package chromium).")
    expect.set_options(timeout=1000 * SECONDS / 4)
    with sync_playwright() as playwright:
        _open_browsers.append(playwright.chromium.launch(executable_path=program, args=_QUIET))
        try:
            yield _open_browsers[0]
        finally:
            _open_browsers.clear()


@contextmanager
def visiting(browser, address, **options):
    """Fails if a script does, or if anything is asked of another address."""
    with browser.new_context(**{"viewport": LAPTOP, "locale": "en-GB"} | options) as context:
        page, faults = context.new_page(), []
        page.on("pageerror", faults.append)
        page.on("console", lambda line: "Security Policy" in line.text and faults.append(line.text))
        page.on("request", lambda r: r.url.startswith((address, "blob:")) or faults.append(r.url))
        page.goto(address)
        visitor = Visitor(page)
        visitor.settle()
        yield visitor
        assert faults == []


class Visitor:
    """Each action returns when the page has caught up with it."""

    def __init__(self, page):
        self.page = page
        self.clicks = 0
        self.answer = page.locator("#answer")
        self.question = page.locator("#question")

    def settle(self):
        self.page.wait_for_selector('#page[aria-busy="false"]', timeout=1000 * SECONDS)

    def drop(self, path):
        self.page.set_input_files("#picker", path)
        self.settle()

    def press(self, target):
        target.click()
        self.clicks += 1
        self.settle()

    def button(self, name, within=None):
        return (within or self.page).get_by_role("button", name=name, exact=True)

    def click(self, name, within=None):
        self.press(self.button(name, within))

    def tick(self, name, within=None):
        self.press((within or self.page).get_by_label(name, exact=True))

    def box(self, label, within=None):
        labels = (within or self.page).locator(
            "label", has=self.page.get_by_text(label, exact=True)
        )
        return labels.locator("input, select")

    def type(self, label, text, within=None):
        self.box(label, within).fill(text)
        self.settle()

    def select(self, label, option):
        self.box(label).select_option(label=option)
        self.settle()

    def accuracy(self, sensitivity, specificity, within=None):
        self.type("Sensitivity (%)", sensitivity, within)
        self.type("Specificity (%)", specificity, within)

    def heading(self, name):
        named = self.page.get_by_text(name, exact=True)
        return self.page.locator(".cells thead button").filter(has=named)

    def row(self, number):
        return self.page.locator(f'.cells tbody tr:has(> th > button:text-is("{number}"))')

    def choose(self, target, option):
        self.press(target)
        self.click(option, self.page.locator("#menu"))

    def audit(self):
        """Fails on whatever axe-core finds serious or critical."""
        later_rows = ".cells tbody tr:nth-child(n + 16):not(.asking)"  # like the first, and slow
        found = Axe().run(self.page, {"exclude": [later_rows]}).response["violations"]
        grave = [each for each in found if each["impact"] in ("serious", "critical")]
        assert {each["id"]: each["nodes"][0]["html"] for each in grave} == {}

    def download(self, name="Download the PDF"):
        with self.page.expect_download() as download:
            self.click(name)
        return Path(download.value.path()).read_bytes()


def pdf_text(content):
    pages = pypdf.PdfReader(io.BytesIO(content)).pages
    return " ".join(" ".join(page.extract_text() for page in pages).split())
