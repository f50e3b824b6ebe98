"""Selecting many beats and typing them, in Chromium."""

from dataclasses import replace

import numpy as np
import pytest
from playwright.sync_api import expect

import delineate
from delineate.analysis import reanalyze

EARLY, TALL = [5, 12, 19, 26], [2, 9, 16, 30, 33]


@pytest.fixture(scope="module")
def mixed(sinus):
    """Forty beats of one shape number, a second apart. Some come after 0.6 s, and some are tall."""
    rr = np.where(np.isin(np.arange(40), EARLY), 150, 250)
    peaks, signal = np.cumsum(rr), np.zeros(rr.sum() + 250)
    for beat, peak in enumerate(peaks):
        signal[peak - 10 : peak + 11] = np.bartlett(21) * (1.8 if beat in TALL else 1 + beat / 400)
    waves = sinus.waves.iloc[:40].assign(
        wave="qrs", onset=peaks - 10, peak=peaks, offset=peaks + 10
    )
    result = reanalyze(delineate.Recording(signal, 250, units="mV"), waves)
    beats = result.beats.assign(beat_type="N", qrs_shape=0)
    return replace(result, beats=beats, rhythm=replace(sinus.rhythm, events=(), unreadable=()))


def list_typed(reviewer, result, beat_type):
    peaks = result.beats["r_peak"].tolist()
    return [
        peaks.index(peak) for peak, each in reviewer.save()[1]["beat_types"] if each == beat_type
    ]


@pytest.mark.parametrize(("field", "value"), [("#rr-to", "800"), ("#early-from", "25")])
def test_a_range_selects_beats_and_the_others_are_one_step_away(review, mixed, field, value):
    reviewer = review(mixed)
    reviewer.page.fill(field, value)
    reviewer.press("Enter")
    reviewer.expect("#selected", "4 beats")
    reviewer.press("2")
    reviewer.page.click("#select-others")
    reviewer.page.click("#selection-N")
    assert list_typed(reviewer, mixed, "S") == EARLY
    assert len(list_typed(reviewer, mixed, "N")) == 36
    reviewer.press("Control+z", "Control+z")
    assert reviewer.save()[1]["beat_types"] == []


def test_a_loop_on_the_poincare_plot_selects_what_lies_in_it(review, mixed):
    reviewer = review(mixed)
    plot, mouse = reviewer.page.locator("#poincare"), reviewer.page.mouse
    plot.scroll_into_view_if_needed()
    box = plot.bounding_box()
    corners = [(0.05, 0.6), (0.95, 0.6), (0.95, 0.95), (0.05, 0.95)]  # the short intervals
    points = [(box["x"] + x * box["width"], box["y"] + y * box["height"]) for x, y in corners]
    mouse.move(*points[0])
    mouse.down()
    for point in points[1:]:
        mouse.move(*point)
    mouse.up()
    reviewer.expect("#selected", "4 beats")
    reviewer.page.locator(".member canvas").nth(1).click()
    reviewer.press("3")
    assert list_typed(reviewer, mixed, "V") == [5, 19, 26]


def test_a_shape_is_opened_paged_through_and_split(review, mixed):
    reviewer = review(mixed)
    page = reviewer.page
    page.click(".shape .picture")
    page.click("#members-on")
    expect(page.locator(".member")).to_have_count(16)
    page.click("#split")
    reviewer.expect("#selected", "5 beats")
    expect(page.locator(".shape p")).to_have_text(["35 N", "5 N"])
    page.click("#selection-V")
    assert list_typed(reviewer, mixed, "V") == TALL
