"""A long recording over time: when each finding occurs, the heart rate, and the ectopic beats."""

import numpy as np
from matplotlib.ticker import MaxNLocator

from delineate.arrays import Floats
from delineate.report.figures.examples import rate_strips
from delineate.report.figures.strip import ROW_S
from delineate.report.findings import list_findings
from delineate.report.pdf.holter import time_beats
from delineate.report.pdf.plotting import WIDTH_MM, Picture
from delineate.report.style import format_duration
from delineate.result import Result
from delineate.rhythm.verdict import Span
from delineate.time_format import count_seconds, format_tick

_LEFT_MM, _RIGHT_MM = 46.0, WIDTH_MM - 6
_LANE_MM, _RATE_MM, _ECTOPY_MM, _GAP_MM, _AXIS_MM = 4.5, 52.0, 20.0, 6.0, 9.0
_THINNEST_MM = 0.3  # so that the shortest finding is seen
_STEPS_S = (10, 30, 60, 120, 300, 600, 1800, 3600, 7200, 14_400, 43_200, 86_400, 345_600)
_MOST_BINS, _MOST_TICKS = 300, 13


class Trends(Picture):
    """Lanes and charts above one axis of time."""

    def __init__(self, result: Result) -> None:
        self._result, self._findings = result, list_findings(result.rhythm)
        self._duration_s = result.recording.duration_s
        self._bin_s = self._choose_step(_MOST_BINS)
        self._edges_s = np.append(np.arange(0, self._duration_s, self._bin_s), self._duration_s)
        charts_mm = _RATE_MM + 2 * _ECTOPY_MM + 3 * _GAP_MM
        super().__init__(len(self._findings) * _LANE_MM + charts_mm + _AXIS_MM)

    def draw(self) -> None:
        self._draw_axis()
        top = self.height_mm
        for finding in self._findings:
            bottom = top - _LANE_MM + 1
            self.label(0, bottom + 0.9, finding.name, finding.colour, size=6, bold=True)
            self.boxes([(_LEFT_MM, bottom, _RIGHT_MM, top)], "faint", 0.15)
            edges = self._place(np.array([(span.start_s, span.end_s) for span in finding.spans]))
            bars = [(left, bottom, max(right, left + _THINNEST_MM), top) for left, right in edges]
            self.boxes(bars, finding.colour)
            top -= _LANE_MM
        top -= _GAP_MM
        self._draw_rate(top)
        self._draw_ectopy("V", top - _RATE_MM - _GAP_MM)
        self._draw_ectopy("S", top - _RATE_MM - _ECTOPY_MM - 2 * _GAP_MM)

    def _draw_axis(self) -> None:
        start, step_s = self._result.recording.start_time, self._choose_step(_MOST_TICKS)
        times_s = np.arange(-count_seconds(start) % step_s, self._duration_s + 1e-6, step_s)
        for time_s, x in zip(times_s, self._place(times_s), strict=True):
            self.rules([(x, _AXIS_MM - 1, x, self.height_mm)], "faint", 0.2)
            self.label(x, _AXIS_MM - 4, format_tick(time_s, start), align=0.5)
        self.label(0, _AXIS_MM - 4, "Time of day" if start else "Elapsed time", "ink", bold=True)

    def _draw_rate(self, top: float) -> None:
        rates = rate_strips(self._result, Span(0, self._duration_s))
        bins = rates.groupby((rates.index.to_numpy() // self._bin_s).astype(int))
        ranges = bins.agg(["min", "mean", "max"]).reindex(range(len(self._edges_s) - 1))
        low, high = (rates.min(), rates.max()) if len(rates) else (60, 100)
        ticks = MaxNLocator(6, steps=[1, 2, 5, 10]).tick_values(max(low - 2, 0), high + 2)
        lowest, means, highest = self._draw_scale(
            np.array(ticks), ranges.to_numpy(float).T, top, _RATE_MM
        )
        edges = self._place(self._edges_s)
        bands = np.column_stack([edges[:-1], lowest, edges[1:], highest])
        self.boxes(bands[np.isfinite(means)].tolist(), "faint", 0.6)
        self.curve(np.column_stack([edges[:-1], edges[1:]]).ravel(), means.repeat(2), width_pt=0.7)
        self.label(0, top - 2, "Heart rate, /min", "ink", size=7, bold=True)
        self.label(0, top - 5.5, f"Line: each {format_duration(self._bin_s)}")
        if self._bin_s > ROW_S:
            self.label(0, top - 8.5, "Band: its slowest and")
            self.label(0, top - 11.5, f"fastest {ROW_S:g} s")

    def _draw_ectopy(self, beat_type: str, top: float) -> None:
        chosen = self._result.beats["beat_type"].to_numpy(object) == beat_type
        counts, _ = np.histogram(time_beats(self._result)[chosen], self._edges_s)
        ticks = MaxNLocator(3, integer=True).tick_values(0, max(counts.max(), 2))
        heights = self._draw_scale(np.array(ticks), counts.astype(float), top, _ECTOPY_MM)
        edges, floor = self._place(self._edges_s), np.full(len(counts), top - _ECTOPY_MM)
        bars = np.column_stack(
            [edges[:-1], floor, edges[1:], np.maximum(heights, floor + _THINNEST_MM)]
        )
        self.boxes(bars[counts > 0].tolist(), beat_type.lower())
        self.label(0, top - 2, f"{beat_type} beats", beat_type.lower(), size=7, bold=True)
        self.label(0, top - 5.5, f"in each {format_duration(self._bin_s)}")

    def _draw_scale(self, ticks: Floats, values: Floats, top: float, height: float) -> Floats:
        """Draw a chart's level lines, and return how high on it each value lies."""
        ends, heights = ticks[[0, -1]], [top - height, top]
        for tick, y in zip(ticks, np.interp(ticks, ends, heights), strict=True):
            self.rules([(_LEFT_MM, y, _RIGHT_MM, y)], "faint", 0.2)
            self.label(_LEFT_MM - 1.5, y - 0.8, f"{tick:,.0f}", align=1)
        return np.asarray(np.interp(values, ends, heights))

    def _place(self, times_s: Floats) -> Floats:
        return _LEFT_MM + times_s / self._duration_s * (_RIGHT_MM - _LEFT_MM)

    def _choose_step(self, most: int) -> int:
        return next((step for step in _STEPS_S if self._duration_s / step <= most), _STEPS_S[-1])
