"""Time the review page of a day of ECG beside that of 30 s, in headless Chromium.

Usage: python scripts/benchmark_page.py FOLDER

The day is the 48 MITDB records end to end. Pages that FOLDER already holds are used again.
"""

import shutil
import sys
import time
from pathlib import Path

import numpy as np
from playwright.sync_api import Browser, sync_playwright

import delineate
from delineate.datasets import mitdb

RUNS = 3
PRESS = """async (keys) => {
    for (const key of keys) {
        dispatchEvent(new KeyboardEvent("keydown", {key}));
        await new Promise(requestAnimationFrame);
    }
}"""
KEYS = {"pan": ["ArrowRight"] * 40, "edit": ["n", *"][" * 5]}


def write_pages(folder: Path) -> list[Path]:
    pages = [folder / "strip.html", folder / "day.html"]
    if not all(page.is_file() for page in pages):
        records = [record.read() for fold in ("val", "test") for record in mitdb.load(fold)]
        day, fs = np.concatenate([record.signal for record in records]), records[0].fs
        for page, signal in zip(pages, (day[: round(30 * fs)], day), strict=True):
            recording = delineate.Recording(signal, fs, name=page.stem, units="mV")
            delineate.analyze(recording).save(folder, ["html"])
    return pages


def measure(browser: Browser, path: Path) -> list[tuple[float, float]]:
    """Return wall and CPU seconds to load all of a page and draw it, and then for each key."""
    with browser.new_page(viewport={"width": 1440, "height": 900}) as page:
        page.set_default_timeout(0)
        session = page.context.new_cdp_session(page)
        session.send("Performance.enable")

        def read_clocks() -> tuple[float, float]:
            metrics = session.send("Performance.getMetrics")["metrics"]
            return time.monotonic(), next(m["value"] for m in metrics if m["name"] == "ProcessTime")

        clocks = [(time.monotonic(), 0.0)]
        page.goto(path.resolve().as_uri())
        page.wait_for_selector("#trace[aria-busy=false]")
        clocks.append(read_clocks())
        for keys in KEYS.values():
            page.evaluate(PRESS, keys)
            clocks.append(read_clocks())
    counts = np.array([1, *map(len, KEYS.values())])
    return [(wall, cpu) for wall, cpu in np.diff(clocks, axis=0) / counts[:, None]]


def main(folder: Path) -> None:
    pages = write_pages(folder)
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        print("Median wall ms, and in brackets the CPU ms of the page's process")
        for path in pages:
            times = 1000 * np.median([measure(browser, path) for _ in range(RUNS)], axis=0)
            shown = [f"{wall:.0f} ({cpu:.0f})" for wall, cpu in times]
            steps = ", ".join(map(" ".join, zip(["open", *KEYS], shown, strict=True)))
            print(f"{path.stem}, {path.stat().st_size / 1e6:.1f} MB: {steps}")


if __name__ == "__main__":
    main(Path(sys.argv[1]) if len(sys.argv) == 2 else sys.exit(__doc__))
