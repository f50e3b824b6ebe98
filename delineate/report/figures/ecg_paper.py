"""Ten seconds of ECG on its paper, with the waves shaded."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from delineate.arrays import Floats
from delineate.report.figures.canvas import LEFT_MM, RIGHT_MM, Box, Sheet
from delineate.report.figures.strip import Strip, measure_extent
from delineate.report.style import WAVE_NAMES, format_clock
from delineate.result import Result

MM_PER_S = 25.0  # the standard paper speed and gain
MM_PER_MV = 10.0
SHADE = 0.27
_START_MM = LEFT_MM + 10  # the calibration pulse comes first
_FITTED_MM = 18.0  # the height of a trace whose units are unknown
_MAX_TRACE_MM = 50.0  # a taller trace is drawn at half the gain, as on an ECG machine


@dataclass(frozen=True)
class Paper:
    """The vertical scale that the rows of a sheet share."""

    mm_per_unit: float
    height_mm: float
    baseline_mm: float  # below the top of a row
    calibrated: bool

    def describe(self) -> str:
        gain = f"{self.mm_per_unit:g} mm/mV" if self.calibrated else "amplitude not calibrated"
        return f"{MM_PER_S:g} mm/s · {gain} · RR in ms"


def fit_paper(analysis: Result, strips: Sequence[Strip]) -> Paper:
    """Choose the gain for the usual beat, and the height for the tallest row."""
    fs, calibrated = analysis.recording.fs, analysis.recording.units == "mV"
    extent = sum(measure_extent((strip.recorded for strip in strips), fs))
    if calibrated:
        halvings = math.ceil(math.log2(max(extent * MM_PER_MV / _MAX_TRACE_MM, 1)))
        gain = MM_PER_MV / 2**halvings
    else:
        gain = _FITTED_MM / extent if extent > 1e-12 else 1.0
    tallest = np.max([measure_extent([strip.recorded], fs) for strip in strips], axis=0)
    below_mm, above_mm = np.minimum(tallest, 1.5 * extent) * gain
    top = max(5 * math.ceil((above_mm + 7) / 5), 15)
    bottom = max(5 * math.ceil((below_mm + 4) / 5), 10)
    return Paper(gain, top + bottom, top, calibrated)


def draw_strip(
    sheet: Sheet,
    analysis: Result,
    strip: Strip,
    paper: Paper,
    y: float,
    reference: pd.DataFrame | None,
) -> float:
    """Draw a row below `y`, and return the y below it."""
    fs = analysis.recording.fs
    top = y + 5
    bottom, baseline = top + paper.height_mm, top + paper.baseline_mm

    def place(times_s: Floats) -> Floats:
        return _START_MM + (np.clip(times_s, strip.start_s, strip.end_s) - strip.start_s) * MM_PER_S

    def cover(spans_s: Floats, upper: float, lower: float) -> list[Box]:
        edges = place(spans_s.reshape(-1, 2))
        return [(left, upper, right, lower) for left, right in edges[edges[:, 1] > edges[:, 0]]]

    _draw_grid(sheet, top, bottom)
    clock = format_clock(strip.start_s, analysis.recording.duration_s)
    end = sheet.label(LEFT_MM, top - 1.2, clock, 7.5, "muted")
    sheet.label(max(end + 2, _START_MM), top - 1.2, strip.caption, 7.5, weight="bold")
    for wave in WAVE_NAMES:
        ours = analysis.waves.loc[analysis.waves["wave"] == wave, ["onset", "offset"]]
        boxes = cover(ours.to_numpy(float) / fs, top + 5, bottom)
        sheet.boxes(boxes, wave, SHADE)
        if wave != "qrs":  # so that P and T are told apart without colour
            middles = [(left + right) / 2 for left, _, right, _ in boxes if right - left > 1]
            sheet.letters(WAVE_NAMES[wave], np.array(middles), bottom - 1.6)
        if reference is not None:
            marked = span_reference(reference[reference["wave"] == wave], fs)
            sheet.boxes(cover(marked, bottom + 0.4, bottom + 2.4), wave)
    if reference is not None:
        sheet.label(LEFT_MM, bottom + 2.3, "ref.", 6.5, "muted")

    rhythm = analysis.rhythm
    for spans, colour, lower, alpha in (
        (rhythm.episodes, "af", top + 1.2, 1),
        (rhythm.unreadable, "unreadable", bottom, 0.18),
    ):
        boxes = cover(np.array([(span.start_s, span.end_s) for span in spans]), top, lower)
        sheet.boxes(boxes, colour, alpha)
        for left, _, right, _ in boxes:
            if colour == "unreadable" and right - left > 18:
                sheet.label(left + 1, top + 3.6, "unreadable", 7)

    rr_ms = analysis.beats["rr_ms"].to_numpy(float)
    middles_s = analysis.beats["r_peak"].to_numpy(float) / fs - rr_ms / 2000
    shown = (middles_s > strip.start_s) & (middles_s < strip.end_s - 0.1)
    for x, interval in zip(place(middles_s[shown]), rr_ms[shown], strict=True):
        sheet.label(x, top + 4.1, f"{interval:.0f}", 6, "muted", ha="center")

    for trace, colour, width in ((strip.recorded, "faint", 0.5), (strip.denoised, "ink", 0.7)):
        heights = np.clip(baseline - trace * paper.mm_per_unit, top, bottom)
        sheet.curve(place(strip.times_s), heights, colour, width)
    if paper.calibrated:
        pulse = baseline - paper.mm_per_unit * np.array([0, 0, 1, 1, 0, 0])
        sheet.curve(LEFT_MM + np.array([1, 2.5, 2.5, 7.5, 7.5, 9]), pulse, "ink", 0.7)
    return bottom + (1 if reference is None else 4)


def _draw_grid(sheet: Sheet, top: float, bottom: float) -> None:
    for step, colour, width in ((1, "grid-fine", 0.3), (5, "grid-bold", 0.45)):
        upright = [(x, top, x, bottom) for x in np.arange(LEFT_MM, RIGHT_MM + 0.5, step).tolist()]
        level = [(LEFT_MM, y, RIGHT_MM, y) for y in np.arange(top, bottom + 0.5, step).tolist()]
        sheet.rules(upright + level, colour, width)


def span_reference(waves: pd.DataFrame, fs: float) -> Floats:
    """Span each wave from its first mark to its last. A lone mark becomes a tick."""
    marks = waves.filter(["onset", "peak", "offset"]).astype(float) / fs
    first, last = marks.min(axis=1).to_numpy(), marks.max(axis=1).to_numpy()
    return np.column_stack([first, np.maximum(last, first + 0.3 / MM_PER_S)])
