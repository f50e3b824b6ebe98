"""Rows of ECG on a millimetre grid, at 25 mm/s and 10 mm/mV."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np
from reportlab.lib.units import mm

from delineate.report.figures.strip import ROW_S, Strip, measure_extent, read_strip
from delineate.report.findings import list_findings
from delineate.report.pdf.holter import time_beats
from delineate.report.pdf.plotting import WIDTH_MM, Picture
from delineate.result import Result
from delineate.time_format import format_moment

MM_A_SECOND = 25.0
_GAINS_MM_A_MV = (10.0, 5.0, 2.5, 1.25)  # the standard, and what a cardiograph falls back on
_LEFT_MM = WIDTH_MM - ROW_S * MM_A_SECOND  # the calibration pulse comes first
_LABELS_MM = 8.0  # above a row: its findings, beat types and RR intervals
_CAPTION_MM = 4.0
_MARGIN_MM = 1.5  # above and below a trace
_LEAST_TRACE_MM = 12.0
_SPARE_MM = 10.0  # that a row is given beyond its need, if there is room
_MOST_OVERLAP = 1.3  # the usual beats may be so much taller than their rows at one gain
_TYPE_COLOURS = {"S": "s", "V": "v"}


@dataclass(frozen=True)
class Piece:
    """A part of a row: one lead for some seconds."""

    name: str
    lead: Result
    start_s: float
    end_s: float

    @cached_property
    def strip(self) -> Strip:
        return read_strip(self.lead, self.start_s, self.end_s)


@dataclass(frozen=True)
class Row:
    """Up to ten seconds. A `labelled` row has the findings, beat types and RR above it."""

    pieces: Sequence[Piece]
    labelled: bool = False

    @property
    def start_s(self) -> float:
        return self.pieces[0].start_s

    @property
    def end_s(self) -> float:
        return self.pieces[-1].end_s

    @cached_property
    def usual_height(self) -> float:
        fs = self.pieces[0].lead.recording.fs
        return max(sum(measure_extent([piece.strip.recorded], fs)) for piece in self.pieces)

    @cached_property
    def reach(self) -> tuple[float, float]:
        """How far the trace goes below and above zero, unless it is an artefact's far way."""
        values = np.nan_to_num(np.concatenate([piece.strip.recorded for piece in self.pieces]))
        limit = 3 * self.usual_height
        return float(np.clip(-values.min(), 0, limit)), float(np.clip(values.max(), 0, limit))


class EcgPaper(Picture):
    """Rows on one grid, each as high as its trace needs.

    Given less than `most_mm` on a page, it makes do with as little as `least_mm`.
    """

    def __init__(
        self, result: Result, rows: Sequence[Row], least_mm: float, most_mm: float
    ) -> None:
        super().__init__(most_mm)
        self._result, self._rows = result, rows
        self._least_mm, self._most_mm = least_mm, most_mm
        self._calibrated = all(
            piece.lead.recording.units == "mV" for row in rows for piece in row.pieces
        )
        self._fixed_mm = _CAPTION_MM + sum(_LABELS_MM for row in rows if row.labelled)

    def wrap(self, width: float, height: float) -> tuple[float, float]:
        room_mm = float(np.clip(height / mm - 0.01, self._least_mm, self._most_mm)) - self._fixed_mm
        self._gain = self._choose_gain(room_mm)
        needs_mm = np.array([sum(row.reach) * self._gain + 2 * _MARGIN_MM for row in self._rows])
        needs_mm = np.maximum(needs_mm, _LEAST_TRACE_MM)
        spare_mm = np.clip((room_mm - needs_mm.sum()) / len(needs_mm), 0, _SPARE_MM)
        self._lanes_mm = needs_mm * min(room_mm / needs_mm.sum(), 1) + spare_mm
        self.height = float(self._lanes_mm.sum() + self._fixed_mm) * mm
        return self.width, self.height

    def draw(self) -> None:
        self._draw_grid()
        top = self.height_mm
        for row, lane_mm in zip(self._rows, self._lanes_mm, strict=True):
            if row.labelled:
                self._draw_findings(row, top)
                self._draw_beats(row, top - _LABELS_MM + 1)
                top -= _LABELS_MM
            below, above = row.reach
            baseline = top - lane_mm / 2 - (above - below) / 2 * self._gain
            if (below + above) * self._gain > lane_mm:  # it reaches into both neighbours alike
                baseline = top - lane_mm * above / (below + above)
            baseline = min(baseline, max(self.height_mm - above * self._gain, top - lane_mm))
            self._draw_row(row, baseline)
            top -= lane_mm
        self._draw_caption()

    def _choose_gain(self, room_mm: float) -> float:
        usual = sum(row.usual_height for row in self._rows) or 1
        if not self._calibrated:
            return min(0.7 * room_mm, 15.0 * len(self._rows)) / usual
        overlap = _MOST_OVERLAP if len(self._rows) > 1 else 1
        fitting = (gain for gain in _GAINS_MM_A_MV if gain * usual <= overlap * room_mm)
        return next(fitting, _GAINS_MM_A_MV[-1])

    def _draw_grid(self) -> None:
        top = self.height_mm
        for step, colour in ((1, "grid-fine"), (5, "grid-bold")):
            columns = np.arange(0, WIDTH_MM + 0.01, step).tolist()
            lines = np.arange(top, _CAPTION_MM, -step).tolist()
            self.rules([(x, _CAPTION_MM, x, top) for x in columns], colour)
            self.rules([(0, y, WIDTH_MM, y) for y in lines], colour)

    def _draw_row(self, row: Row, baseline: float) -> None:
        if self._calibrated:  # 1 mV for 200 ms
            foot = min(baseline, self.height_mm - self._gain - 0.5)
            x, y = np.array([[1, 2.5, 2.5, 7.5, 7.5, 9], [0, 0, 1, 1, 0, 0]], float)
            self.curve(x, foot + y * self._gain)
        for piece in row.pieces:
            x = _LEFT_MM + (piece.strip.times_s - row.start_s) * MM_A_SECOND
            self.curve(x, baseline + piece.strip.recorded * self._gain)
            left = _place(piece.start_s, row)
            if piece is row.pieces[0]:
                self.label(1, baseline - 3, piece.name, "ink", size=7, bold=True)
            else:
                self.label(left + 1, baseline - 5, piece.name, "ink", size=7, bold=True)
                self.rules([(left, baseline - 3, left, baseline + 3)], "ink", 0.6)

    def _draw_findings(self, row: Row, top: float) -> None:
        free_from = 0.0
        shown = [
            (span, finding)
            for finding in list_findings(self._result.rhythm)
            for span in finding.spans
            if span.start_s < row.end_s and span.end_s > row.start_s
        ]
        for span, finding in sorted(shown, key=lambda pair: pair[0].start_s):
            left, right = _place(span.start_s, row), _place(span.end_s, row)
            self.boxes([(left, top - 0.9, right, top)], finding.colour)
            width = self.canv.stringWidth(finding.name, fontSize=7.5) / mm
            x = min(max(left, free_from), WIDTH_MM - width)
            if x >= free_from:
                self.label(x + 0.5, top - 3.4, finding.name, finding.colour, bold=True)
                free_from = x + width + 1

    def _draw_beats(self, row: Row, y: float) -> None:
        times_s = time_beats(self._result)
        shown = slice(*np.searchsorted(times_s, [row.start_s, row.end_s]))
        beats = self._result.beats.iloc[shown]
        places = [_place(time_s, row) for time_s in times_s[shown]]
        for x, beat_type in zip(places, beats["beat_type"], strict=True):
            colour = _TYPE_COLOURS.get(beat_type, "muted")
            self.label(x, y, beat_type, colour, size=7, bold=True, align=0.5)
        for (left, right), rr_ms in zip(pairwise(places), beats["rr_ms"].iloc[1:], strict=True):
            if right - left > 8 and np.isfinite(rr_ms):
                self.label((left + right) / 2, y, f"{rr_ms:.0f}", size=6, align=0.5)

    def _draw_caption(self) -> None:
        start = format_moment(self._rows[0].start_s, self._result.recording.start_time)
        self.label(0, 1, f"From {start}. Above the trace: each beat's type, and RR in ms.")
        gain = f"{self._gain:g} mm/mV" if self._calibrated else "amplitude not calibrated"
        reduced = self._calibrated and self._gain != _GAINS_MM_A_MV[0]
        scale = f"{MM_A_SECOND:g} mm/s, {gain}{' (reduced gain)' if reduced else ''}"
        self.label(WIDTH_MM, 1, scale, "review" if reduced else "muted", bold=reduced, align=1)


def _place(time_s: float, row: Row) -> float:
    seconds = min(max(time_s, row.start_s), row.end_s) - row.start_s
    return _LEFT_MM + seconds * MM_A_SECOND
