"""The full disclosure, NAME.disclosure.pdf: all of one lead, a minute a line."""

from pathlib import Path

import numpy as np
from reportlab.lib.units import mm
from reportlab.platypus import Flowable

from delineate.arrays import Floats
from delineate.report.figures.examples import clip_spans
from delineate.report.figures.strip import measure_extent, read_strip
from delineate.report.files.result_json import summarise
from delineate.report.findings import Found, list_findings
from delineate.report.pdf.form import find_form
from delineate.report.pdf.holter import time_beats
from delineate.report.pdf.pages import HEIGHT, write_pages
from delineate.report.pdf.plotting import WIDTH_MM, Picture
from delineate.result import Result
from delineate.rhythm.verdict import Span
from delineate.time_format import format_moment, format_tick

_LINE_S, _LINES = 60.0, 30
_LEFT_MM, _TITLE_MM = 14.0, 9.0
_POINTS_A_SECOND = 25  # each keeps the highest and the lowest of its samples
_FILL = 0.7  # of a line's height, by the usual beat


def write_disclosure(result: Result, path: Path) -> None:
    """Write a page for each half hour of the lead that shows the rhythm."""
    summary, duration_s = summarise(result), result.recording.duration_s
    starts_s = np.arange(0, duration_s, _LINES * _LINE_S).tolist()
    spans = [Span(start_s, min(start_s + _LINES * _LINE_S, duration_s)) for start_s in starts_s]
    findings = list_findings(result.rhythm)
    pages: list[Flowable] = [_HalfHour(result, findings, span) for span in spans]
    write_pages(pages, path, summary, find_form(result.settings, duration_s))


class _HalfHour(Picture):
    def __init__(self, result: Result, findings: list[Found], span: Span) -> None:
        super().__init__(HEIGHT / mm - 1)
        self._result, self._findings, self._span = result, findings, span
        self._line_mm = (self.height_mm - _TITLE_MM) / _LINES

    def draw(self) -> None:
        recording, span = self._result.recording, self._span
        trace = read_strip(self._result, span.start_s, span.end_s).recorded
        below, above = measure_extent([trace], recording.fs)
        gain = _FILL * self._line_mm / (below + above or 1)
        self._draw_title(gain)
        for index, start_s in enumerate(np.arange(span.start_s, span.end_s, _LINE_S).tolist()):
            line = Span(start_s, min(start_s + _LINE_S, span.end_s))
            floor = self.height_mm - _TITLE_MM - (index + 1) * self._line_mm
            first, stop = (
                round((edge - span.start_s) * recording.fs) for edge in (start_s, line.end_s)
            )
            times_s, values = _thin(trace[first:stop], recording.fs)
            heights = (values - (above - below) / 2) * gain
            self._draw_marks(line, floor)
            heights = heights.clip(-1.5 * self._line_mm, 1.5 * self._line_mm)
            self.curve(_place(times_s), floor + self._line_mm / 2 + heights, width_pt=0.25)
            self.label(0, floor + 2, format_tick(start_s, recording.start_time), size=6)

    def _draw_title(self, gain: float) -> None:
        recording, top = self._result.recording, self.height_mm
        start = format_moment(self._span.start_s, recording.start_time)
        self.label(0, top - 3, f"Full disclosure from {start}", "ink", size=9, bold=True)
        scale = f"{gain:.2g} mm/mV" if recording.units == "mV" else "amplitude not calibrated"
        parts = [recording.lead, "a minute a line", scale]
        self.label(WIDTH_MM, top - 3, " · ".join(filter(None, parts)), align=1)
        keys = [("V beat (dot)", "v"), ("S beat (dot)", "s")]
        keys += [
            (each.name, each.colour)
            for each in self._findings
            if clip_spans(each.spans, self._span)
        ]
        x = 0.0
        for name, colour in keys:
            self.label(x, top - 6.5, name, colour, size=6, bold=True)
            x += self.canv.stringWidth(name) / mm + 4

    def _draw_marks(self, line: Span, floor: float) -> None:
        top = floor + self._line_mm
        for finding in self._findings:
            spans = clip_spans(finding.spans, line)
            edges = _place(np.array([(span.start_s, span.end_s) for span in spans]) - line.start_s)
            self.boxes([(left, floor, right, top) for left, right in edges], finding.colour, 0.13)
        times_s = time_beats(self._result)
        beats = slice(*np.searchsorted(times_s, [line.start_s, line.end_s]))
        types = self._result.beats["beat_type"].iloc[beats].to_numpy(object)
        for beat_type in "SV":
            places = _place(times_s[beats][types == beat_type] - line.start_s)
            self.boxes([(x - 0.35, top - 0.7, x + 0.35, top) for x in places], beat_type.lower())


def _place(times_s: Floats) -> Floats:
    return _LEFT_MM + times_s / _LINE_S * (WIDTH_MM - _LEFT_MM)


def _thin(samples: Floats, fs: float) -> tuple[Floats, Floats]:
    """Return the times and values of each group's lowest and highest sample, in their order."""
    size = max(round(fs / _POINTS_A_SECOND), 1)
    groups = np.nan_to_num(samples[: len(samples) // size * size]).reshape(-1, size)
    extremes = np.sort(np.column_stack([groups.argmin(axis=1), groups.argmax(axis=1)]), axis=1)
    kept = (extremes + size * np.arange(len(groups))[:, None]).ravel()
    return kept / fs, samples[kept]
