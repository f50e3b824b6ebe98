"""Clock times, calipers, the median beat's marks and many leads, in Chromium."""

import re
from dataclasses import replace
from datetime import time

import numpy as np
import pytest
from playwright.sync_api import expect

import delineate
from delineate.archive.corrected import apply_corrections
from delineate.review.corrections import load_corrections

LAPTOP = {"viewport": {"width": 1440, "height": 900}}
ROWS_WITH_INK = """canvas => {
    const [width, height] = [canvas.width - 60, canvas.height];
    const {data} = canvas.getContext("2d").getImageData(60, 0, width, height);
    const rows = Array(height).fill(false);
    for (let i = 0; i < data.length / 4; i++)
        if (data[4 * i + 3] > 60 && data[4 * i] < 110) rows[Math.floor(i / width)] = true;
    return rows;
}"""


def go_to(reviewer, text):
    reviewer.press("g")
    reviewer.page.keyboard.type(text)
    reviewer.press("Enter", "Escape")
    return np.dot(reviewer.view(), [1, 0.5])


def test_times_are_by_the_clock_or_said_to_be_elapsed(review, make_analysis):
    reviewer = review(make_analysis(duration_s=120, episodes=[(70, 110)], start=time(23, 59)))
    reviewer.expect("#checklist", "40 s from 00:00:10 on day 2")
    for text, expected_s in (
        ("0:00:20", 80),
        ("23:59:30", 30),
        ("+0:50", 50),
        ("12:00", 50),
        ("65 s", 65),
        ("0000", 60),
        ("12:00:30 am", 90),
    ):
        assert go_to(reviewer, text) == pytest.approx(expected_s)
    reviewer = review(make_analysis(duration_s=120, episodes=[(70, 110)]))
    reviewer.expect("#checklist", "40 s from 0:01:10 elapsed")
    assert go_to(reviewer, "1:15") == pytest.approx(75)


def test_calipers_measure_and_change_nothing(review, sinus):
    reviewer = review(sinus)
    _, untouched = reviewer.save()
    reviewer.press("k")
    reviewer.drag(500, 700)
    reviewer.expect("#remark", "75 a minute")
    assert int(re.search(r"(\d+) ms", reviewer.page.inner_text("#remark"))[1]) == pytest.approx(
        800, abs=9
    )
    assert (reviewer.view()[0], reviewer.save()[1]) == (0, untouched)
    reviewer.expect("#hrv", f"RMSSD{sinus.hrv['rmssd_ms']:.0f} ms")


def test_one_drag_on_the_median_beat_sets_the_qt_of_the_strip(review, sinus):
    reviewer = review(sinus)
    canvas, mouse = reviewer.page.locator("#median"), reviewer.page.mouse
    canvas.scroll_into_view_if_needed()
    box, beats = canvas.bounding_box(), sinus.beats
    t_end_ms = 4 * (beats["t_offset"] - beats["r_peak"]).median()
    start, end = (box["x"] + (360 + t_end_ms + by) / 960 * box["width"] for by in (0, 48))
    mouse.move(start, box["y"] + 30)
    mouse.down()
    mouse.move(end, box["y"] + 30, steps=2)
    mouse.up()
    result = apply_corrections(sinus.recording, load_corrections(reviewer.save()[0]))
    assert result.intervals["qt_ms"] == pytest.approx(sinus.intervals["qt_ms"] + 48, abs=5)
    assert result.intervals["pr_ms"] == sinus.intervals["pr_ms"]
    reviewer.expect("#median-intervals", f"QT {result.intervals['qt_ms']:.0f} ms")
    reviewer.press("Control+z")
    assert reviewer.save()[1]["wave_changes"] == {"placed": [], "removed": []}


def test_twelve_leads_neither_touch_nor_leave_the_window(review, sinus):
    gains = [0.6, 1, 0.4, -0.8, 0.2, 0.7, -1.5, -3, 2.5, 3, 2, 1.2]
    by_lead = {
        f"L{index}": replace(
            sinus, recording=delineate.Recording(gain * sinus.recording.signal, 250, units="mV")
        )
        for index, gain in enumerate(gains)
    }
    reviewer = review(replace(sinus, by_lead=by_lead), **LAPTOP)
    reviewer.press("h")
    expect(reviewer.page.locator("#shading")).to_have_attribute("aria-pressed", "false")
    reviewer.view()
    inked = np.array(reviewer.strip.evaluate(ROWS_WITH_INK))[39:-17]
    assert (inked[0], inked[-1], (np.diff(inked.astype(int)) == 1).sum()) == (False, False, 12)
    strip, tools = reviewer.strip.bounding_box(), reviewer.page.locator("#tools").bounding_box()
    assert strip["y"] + strip["height"] <= tools["y"] + 1
    assert tools["y"] + tools["height"] <= 900
