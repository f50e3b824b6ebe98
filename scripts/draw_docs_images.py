"""Redraw the overlay and the review page in docs/images. Needs MITDB and Chromium."""

import shutil
import tempfile
from pathlib import Path

from playwright.sync_api import sync_playwright

import delineate
from delineate.datasets.folds import data_root

IMAGES = Path(__file__).resolve().parents[1] / "docs" / "images"


def main() -> None:
    record = delineate.read(data_root() / "mitdb" / "201.hea")
    samples = record.read(0, round(20 * record.fs))
    excerpt = delineate.Recording(samples, record.fs, lead=record.lead, name="201", units="mV")
    strip = delineate.analyze(excerpt)
    strip.save(IMAGES, ["plot"], name="overlay")

    holter = delineate.analyze(record)
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        page = browser.new_page(viewport={"width": 1440, "height": 860})
        page.goto(holter.save(folder, ["html"])[0].as_uri())
        page.wait_for_selector("#trace[aria-busy=false]")  # it takes no keys before that
        for key in ["e"] * len(holter.rhythm.episodes) + ["."] + [","] * 3:
            page.keyboard.press(key)  # to the last episode, and the beat before it
        page.evaluate("new Promise(requestAnimationFrame)")
        page.wait_for_selector("#trace[aria-busy=false]")
        page.screenshot(path=IMAGES / "review.png", full_page=True)


if __name__ == "__main__":
    main()
