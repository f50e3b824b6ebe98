"""Time the review of a day of ECG beside that of 30 s, with a server and headless Chromium.

Usage: python scripts/benchmark_page.py FOLDER

The day is the 48 MITDB records end to end. Results that FOLDER already holds are used again.
"""

import shutil
import subprocess
import sys
import tempfile
import threading
import time
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import numpy as np
from playwright.sync_api import Page, sync_playwright

from delineate.archive.corrected import ReviewedFolder
from delineate.datasets import mitdb
from delineate.review.server.app import ReviewServer, open_server

RUNS = 3
SETTLING_MS = 1500  # for the plots of all beats, which follow the undoing of an edit
PRESS = """async (key) => {
    dispatchEvent(new KeyboardEvent("keydown", {key}));
    await new Promise(requestAnimationFrame);
}"""
EDITS = {"type a beat": "3", "move a boundary": "[", "type a shape": "a"}


class Stopwatch:
    """Keeps, for each step, its wall time and the CPU times of the page and of the server."""

    def __init__(self, page: Page) -> None:
        self._session = page.context.new_cdp_session(page)
        self._session.send("Performance.enable")
        self.times_s: dict[str, list[np.ndarray]] = defaultdict(list)

    @contextmanager
    def measure(self, step: str) -> Iterator[None]:
        before = self._read_clocks()
        yield
        self.times_s[step].append(self._read_clocks() - before)

    def _read_clocks(self) -> np.ndarray:
        metrics = self._session.send("Performance.getMetrics")["metrics"]
        page_s = next(metric["value"] for metric in metrics if metric["name"] == "ProcessTime")
        return np.array([time.monotonic(), page_s, time.process_time()])


def analyse(folder: Path) -> Path:
    if not (folder / "day.hea").is_file():
        folder.mkdir(parents=True, exist_ok=True)
        records = [record.read() for fold in ("val", "test") for record in mitdb.load(fold)]
        day = np.rint(200 * np.concatenate([record.signal for record in records])).astype("<i2")
        for name, samples in (("strip", day[: 30 * 360]), ("day", day)):
            samples.tofile(folder / f"{name}.dat")
            header = f"{name} 1 360 {len(samples)} 09:30:00\n{name}.dat 16 200/mV 16 0 0 0 0 II\n"
            (folder / f"{name}.hea").write_text(header)
    inputs = [folder / "strip.hea", folder / "day.hea"]
    arguments = ["analyze", *map(str, inputs), "--out", str(folder / "results")]
    command = [sys.executable, "-m", "delineate", *arguments]
    subprocess.run(command, check=True, capture_output=True)
    return folder / "results"


def review(page: Page, server: ReviewServer, name: str) -> Stopwatch:
    watch = Stopwatch(page)
    with watch.measure("open: the server is ready for edits"):
        with watch.measure("open: drawn"):
            page.goto(server.address.replace("/?", f"/recording/{name}?"))
            page.wait_for_selector("#trace[aria-busy=false]")
        server.session.updater.wait_for_analyses()
    for _ in range(4 * RUNS):
        with watch.measure("pan"):
            page.evaluate(PRESS, "ArrowRight")
    for _ in range(RUNS):
        for edit, key in EDITS.items():
            page.evaluate(PRESS, "Escape")
            page.locator("#checklist button", has_text="The usual beat").click()
            page.evaluate(PRESS, ".")  # its T wave, which has room to move
            with watch.measure(f"{edit}: figures"):
                with watch.measure(f"{edit}: drawn"):
                    page.evaluate(PRESS, key)
                page.wait_for_selector("body:not(.behind)")
            page.keyboard.press("Control+z")
            page.evaluate(PRESS, "Escape")
            page.wait_for_selector("body:not(.behind)")
            page.wait_for_timeout(SETTLING_MS)
    page.evaluate(PRESS, "m")
    page.evaluate(PRESS, "d")
    with watch.measure("make the report"), page.expect_download():
        page.click("#report-download")
    return watch


def main(folder: Path) -> None:
    with tempfile.TemporaryDirectory() as scratch, sync_playwright() as playwright:
        results = shutil.copytree(analyse(folder.resolve()), Path(scratch, "results"))
        server = open_server(ReviewedFolder(results))
        threading.Thread(target=server.http.serve_forever, daemon=True).start()
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        print("Median ms: wall time, CPU time of the page's process, CPU time of the server")
        for name in ("strip", "day"):
            with browser.new_page(viewport={"width": 1440, "height": 900}) as page:
                page.set_default_timeout(600_000)
                watch = review(page, server, name)
            print(f"{name}, a page of {(results / f'{name}.html').stat().st_size / 1e6:.1f} MB")
            for step, times_s in watch.times_s.items():
                figures = "".join(f"{1000 * each:8.0f}" for each in np.median(times_s, axis=0))
                print(f"  {step:44}{figures}", flush=True)
        server.session.updater.finish()
        print(f"Copies of the signal: {len(list(results.glob('*.dat')))}")


if __name__ == "__main__":
    main(Path(sys.argv[1]) if len(sys.argv) == 2 else sys.exit(__doc__))
