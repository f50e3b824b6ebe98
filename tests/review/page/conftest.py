import json
import os
import shutil
from pathlib import Path

import pytest
from playwright.sync_api import expect, sync_playwright

OFFLINE = ["--disable-gpu", "--disable-quic", "--disable-background-networking"]


@pytest.fixture(scope="module")
def browser():
    names = [os.environ.get("DELINEATE_BROWSER"), "chromium", "chromium-browser", "google-chrome"]
    program = next(filter(None, map(shutil.which, filter(None, names))), None)
    if program is None:
        stop = pytest.fail if os.environ.get("DELINEATE_REQUIRE_ALL") else pytest.skip
        stop("there is no Chromium; install it, or set DELINEATE_BROWSER to its path")
    expect.set_options(timeout=20_000)
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program, args=OFFLINE)


@pytest.fixture
def open_page(browser):
    """Open a file with no network, or the address of a test's server. A script error fails."""
    contexts, faults = [], []

    def open_page(place, **options):
        is_file = isinstance(place, Path)
        options = {"viewport": {"width": 1280, "height": 900}} | options
        contexts.append(browser.new_context(offline=is_file, **options))
        page = contexts[-1].new_page()
        page.on("pageerror", lambda error: faults.append(error.stack))
        if is_file:
            page.on("console", lambda said: said.type == "error" and faults.append(said.text))
        page.goto(place.as_uri() if is_file else place)
        return page

    yield open_page
    for context in contexts:
        context.close()
    assert not faults


class Reviewer:
    """Works the review page as a person would, by places on the screen."""

    def __init__(self, page, fs, folder):
        self.page, self.fs, self.folder = page, fs, folder
        self.strip = page.locator("#trace")
        self.view()

    def view(self):
        """Wait for the drawing, and return the start and the length of the view in seconds."""
        self.page.evaluate("new Promise(requestAnimationFrame)")
        expect(self.strip).to_have_attribute("aria-busy", "false")
        return self.strip.evaluate("({dataset}) => [+dataset.startS, +dataset.spanS]")

    def locate(self, sample):
        (start_s, span_s), box = self.view(), self.strip.bounding_box()
        return box["x"] + (sample / self.fs - start_s) / span_s * box["width"], box["y"] + 72

    def click(self, sample):
        self.page.mouse.click(*self.locate(sample))

    def drag(self, start, end):
        start, end = self.locate(start), self.locate(end)
        self.page.mouse.move(*start)
        self.page.mouse.down()
        self.page.mouse.move(*end, steps=2)
        self.page.mouse.up()

    def select_stretch(self, start_s, end_s):
        self.page.keyboard.down("Shift")
        self.drag(start_s * self.fs, end_s * self.fs)
        self.page.keyboard.up("Shift")

    def expect(self, selector, text):
        expect(self.page.locator(selector)).to_contain_text(text)

    def wait_until_updated(self):
        """Wait until the server has saved the edits, and written the outputs."""
        self.view()
        expect(self.page.locator("#saving")).to_have_text("Saved")

    def press(self, *keys):
        for key in keys:
            self.page.keyboard.press(key)

    def reopen(self):
        """Close the page without its warning, and return a new one at the same address."""
        address, context = self.page.url, self.page.context
        self.view()
        self.page.close()
        self.page = context.new_page()
        self.page.goto(address)
        self.strip = self.page.locator("#trace")
        self.view()
        return self.page

    def save(self):
        """Return the path and the content of the downloaded corrections."""
        with self.page.expect_download() as download:
            self.page.click("#save")
        path = self.folder / download.value.suggested_filename
        download.value.save_as(path)
        saved = json.loads(path.read_bytes())
        del saved["edit_counts"], saved["started_from"]  # these tell of the page, not of its marks
        return path, saved


@pytest.fixture
def review(open_page, tmp_path):
    """Open the page of an analysis, a page that is already written, or an address."""

    def review(source, fs=250, **options):
        path = source if isinstance(source, Path | str) else source.save(tmp_path, ["html"])[0]
        return Reviewer(open_page(path, **options), fs, tmp_path)

    return review
