"""Ten seconds of ECG on its paper, with the waves shaded and the findings above."""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from delineate.arrays import Floats, find_runs
from delineate.report.figures.canvas import LEFT_MM, RIGHT_MM, Sheet, join_edges, measure_mm
from delineate.report.figures.layout import Block, Piece
from delineate.report.figures.strip import measure_extent
from delineate.report.style import WAVE_NAMES
from delineate.result import Result
from delineate.rhythm.verdict import EVENT_NAMES, Event, Span
from delineate.time_format import format_moment

MM_PER_S = 25.0  # the standard paper speed and gain
MM_PER_MV = 10.0
SHADE = 0.27
BEAT_COLOURS = {"S": "s", "V": "v", "Q": "muted"}
_START_MM = LEFT_MM + 10  # the calibration pulse comes first
_FITTED_MM = 18.0  # the height of a trace whose units are unknown
_MAX_USUAL_MM = 50.0  # taller beats are drawn at half the gain, as on an ECG machine
_MAX_ROW_MM = 70.0  # a row with a taller outlier gets half the gain by itself
_LANE_MM = 4.0  # for the name of an event
_RR_LANE_MM = 5.0


@dataclass(frozen=True)
class Paper:
    """The vertical scale of a sheet: each lead's millimetres a unit."""

    gains: dict[str, float]
    calibrated: bool

    def describe(self) -> str:
        gain = f"{max(self.gains.values()):g} mm/mV" if self.calibrated else "not calibrated"
        return f"{MM_PER_S:g} mm/s · {gain} · RR in ms"


@dataclass(frozen=True)
class _Ruler:
    """Places the times of a block on the paper."""

    span: Span

    def place(self, times_s: Floats) -> Floats:
        from_start_s = np.clip(times_s, self.span.start_s, self.span.end_s) - self.span.start_s
        return _START_MM + from_start_s * MM_PER_S

    def cover(self, spans_s: Floats, top: float, bottom: float) -> Floats:
        """Return a box for each span that can be seen."""
        left, right = self.place(spans_s.reshape(-1, 2)).T
        return join_edges(left[right > left], top, right[right > left], bottom)


def fit_paper(analysis: Result, blocks: Sequence[Block]) -> Paper:
    """Choose the gain for the usual beat: one for all leads if they are in millivolts."""
    traces = defaultdict(list)
    for piece in (piece for block in blocks for row in block.rows for piece in row):
        traces[piece.lead].append(piece.strip.recorded)
    fs = analysis.recording.fs
    extents = {lead: sum(measure_extent(recorded, fs)) for lead, recorded in traces.items()}
    if all(each.recording.units == "mV" for each in (analysis, *analysis.by_lead.values())):
        halvings = _count_halvings(max(extents.values()) * MM_PER_MV, _MAX_USUAL_MM)
        return Paper(dict.fromkeys(extents, MM_PER_MV / 2**halvings), calibrated=True)
    gains = {lead: _FITTED_MM / size if size > 1e-12 else 1.0 for lead, size in extents.items()}
    return Paper(gains, calibrated=False)


def draw_block(
    sheet: Sheet,
    analysis: Result,
    block: Block,
    paper: Paper,
    y: float,
    reference: pd.DataFrame | None,
) -> float:
    """Draw a block below `y`, and return the y below it."""
    ruler, rhythm = _Ruler(block.span), analysis.rhythm
    fraction_s = round(block.span.start_s % 1, 2)
    clock = format_moment(block.span.start_s, analysis.recording.start_time)
    clock += f" + {fraction_s:g} s" if fraction_s else ""
    end = sheet.label(LEFT_MM, y + 3.8, clock, 7.5, "muted")
    sheet.label(end + 2, y + 3.8, block.caption, 7.5, bold=True)
    top = _draw_events(sheet, ruler, rhythm.events, y + 5)
    bottom = top + _RR_LANE_MM
    for row in block.rows:
        bottom = _draw_row(sheet, ruler, row, paper, list_edges(rhythm.unreadable), bottom)

    _draw_grid(sheet, top, bottom)
    _shade_waves(sheet, ruler, analysis, top + _RR_LANE_MM, bottom)
    sheet.boxes(ruler.cover(list_edges(rhythm.episodes), top, top + 1.2), "af")
    unreadable = ruler.cover(list_edges(rhythm.unreadable), top, bottom)
    sheet.boxes(unreadable, "unreadable", 0.18)
    for left, _, right, _ in unreadable:
        if right - left > 18:
            sheet.label(left + 1, bottom - 4, "unreadable", 7)
    _label_beats(sheet, ruler, analysis, top + 4.1)
    if reference is None:
        return bottom + 1
    sheet.label(LEFT_MM, bottom + 2.3, "ref.", 6.5, "muted")
    for wave in WAVE_NAMES:
        marked = span_reference(reference[reference["wave"] == wave], analysis.recording.fs)
        sheet.boxes(ruler.cover(marked, bottom + 0.4, bottom + 2.4), wave)
    return bottom + 4


def list_edges(spans: Iterable[Span | Event]) -> Floats:
    """Return the (n, 2) starts and ends, in seconds."""
    return np.array([(span.start_s, span.end_s) for span in spans], float).reshape(-1, 2)


def span_reference(waves: pd.DataFrame, fs: float) -> Floats:
    """Span each wave from its first mark to its last. A lone mark becomes a tick."""
    marks = waves.filter(["onset", "peak", "offset"]).astype(float) / fs
    first, last = marks.min(axis=1).to_numpy(), marks.max(axis=1).to_numpy()
    return np.column_stack([first, np.maximum(last, first + 0.3 / MM_PER_S)])


def _draw_events(sheet: Sheet, ruler: _Ruler, events: Sequence[Event], y: float) -> float:
    """Give each kind of event in the block a lane of named bars. Return the y below them."""
    span = ruler.span
    seen = [each for each in events if each.end_s > span.start_s and each.start_s < span.end_s]
    for kind, name in EVENT_NAMES.items():
        own = [event for event in seen if event.kind == kind]
        free_from = LEFT_MM
        for event in own:
            colour = "review" if event.needs_review else "event"
            left, right = ruler.place(np.array([event.start_s, event.end_s]))
            sheet.boxes([(left, y, right, y + _LANE_MM - 0.5)], colour, 0.2)
            x = min(left + 1, RIGHT_MM - measure_mm(name, 7, bold=True))
            if x >= free_from:
                free_from = sheet.label(x, y + 2.7, name, 7, colour, bold=True) + 1
        y += _LANE_MM if own else 0
    return y


def _draw_row(
    sheet: Sheet, ruler: _Ruler, row: list[Piece], paper: Paper, unreadable: Floats, top: float
) -> float:
    """Draw a row that is high enough for all that is readable, and return the y below it."""
    above_mm, below_mm = _measure_reach(row, paper, unreadable)
    shrink = 2.0 ** -_count_halvings(above_mm + below_mm, _MAX_ROW_MM)
    baseline = top + max(5 * math.ceil((above_mm * shrink + 2) / 5), 10)
    bottom = baseline + max(5 * math.ceil((below_mm * shrink + 4) / 5), 10)
    for piece in row:
        strip, gain = piece.strip, paper.gains[piece.lead] * shrink
        x = ruler.place(strip.times_s)
        for trace, colour, width in ((strip.recorded, "faint", 0.5), (strip.denoised, "ink", 0.7)):
            _draw_trace(sheet, x, baseline - trace * gain, (top, bottom), colour, width)
        sheet.label(x[0] + 1, top + 3.5, piece.title, 8, bold=True)
        if piece is not row[0]:
            sheet.curve([x[0]] * 2, [baseline - 4, baseline + 4], "muted", 1)
    gain = paper.gains[row[0].lead] * shrink
    if shrink < 1:
        scale = f"{gain:g} mm/mV" if paper.calibrated else f"1/{1 / shrink:g} size"
        sheet.label(LEFT_MM + 0.5, baseline + 4, scale, 6, "review", bold=True)
    if paper.calibrated:
        pulse = baseline - gain * np.array([0, 0, 1, 1, 0, 0])
        sheet.curve(LEFT_MM + np.array([1, 2.5, 2.5, 7.5, 7.5, 9]), pulse, "ink", 0.7)
    return bottom


def _measure_reach(row: list[Piece], paper: Paper, unreadable: Floats) -> tuple[float, float]:
    """Return how many millimetres a row reaches above and below its baseline.

    An artefact in an unreadable stretch counts only as far as the highest row can show it.
    """
    readable_mm: list[Floats] = [np.zeros(1)]
    all_mm: list[Floats] = []
    for piece in row:
        strip = piece.strip
        is_readable = np.searchsorted(unreadable.ravel(), strip.times_s, "right") % 2 == 0
        for trace in (strip.recorded, strip.denoised):
            all_mm.append(trace * paper.gains[piece.lead])
            readable_mm.append(all_mm[-1][is_readable])
    readable, everything = np.concatenate(readable_mm), np.concatenate(all_mm)
    reach = np.append(readable, np.clip(everything, -_MAX_ROW_MM / 3, _MAX_ROW_MM / 3))
    reach = reach[np.isfinite(reach)]
    return float(reach.max()), float(-reach.min())


def _draw_trace(
    sheet: Sheet, x: Floats, y: Floats, limits: tuple[float, float], colour: str, width: float
) -> None:
    """Where a trace leaves its row it is broken off and marked, never flattened to the edge."""
    top, bottom = limits
    shown = np.clip(y, top, bottom)
    for outside, edge, arrow in ((y < top, top + 2, "▲"), (y > bottom, bottom, "▼")):
        marked = -math.inf
        for start, end in zip(*find_runs(outside), strict=True):
            shown[start + 1 : end - 1] = np.nan
            if colour == "ink" and x[start] > marked + 3:
                marked = x[(start + end - 1) // 2]
                sheet.label(marked, edge, arrow, 6, "review", align="center")
    sheet.curve(x, shown, colour, width)


def _shade_waves(sheet: Sheet, ruler: _Ruler, analysis: Result, top: float, bottom: float) -> None:
    waves, fs = analysis.waves, analysis.recording.fs
    onsets, offsets = waves["onset"].to_numpy(float), waves["offset"].to_numpy(float)
    first = np.searchsorted(offsets, ruler.span.start_s * fs)
    rows = slice(first, np.searchsorted(onsets, ruler.span.end_s * fs))
    kinds = np.asarray(waves["wave"].array[rows], object)
    spans_s = np.column_stack([onsets[rows], offsets[rows]]) / fs
    for wave, name in WAVE_NAMES.items():
        boxes = ruler.cover(spans_s[kinds == wave], top, bottom)
        sheet.boxes(boxes, wave, SHADE)
        for left, _, right, _ in boxes.tolist():
            if wave != "qrs" and right - left > 1:  # so that P and T are told apart without colour
                sheet.label((left + right) / 2, bottom - 0.9, name, 5.5, "muted", align="center")


def _label_beats(sheet: Sheet, ruler: _Ruler, analysis: Result, y: float) -> None:
    """Write each RR interval between its beats, and the type over each beat that is not normal."""
    span, beats = ruler.span, analysis.beats
    rr_ms = beats["rr_ms"].to_numpy(float)
    times_s = beats["r_peak"].to_numpy(float) / analysis.recording.fs
    middles_s = times_s - rr_ms / 2000
    shown = (middles_s > span.start_s) & (middles_s < span.end_s - 0.1)
    for x, interval in zip(ruler.place(middles_s[shown]), rr_ms[shown], strict=True):
        sheet.label(x, y, f"{interval:.0f}", 6, "muted", align="center")
    types = beats["beat_type"].to_numpy(object)
    if (types == "Q").all():  # the heading says that no type is known
        return
    inside = (times_s >= span.start_s) & (times_s < span.end_s)
    for x, beat_type in zip(ruler.place(times_s[inside]), types[inside], strict=True):
        if beat_type in BEAT_COLOURS:
            sheet.label(
                x, y + 0.2, beat_type, 8, BEAT_COLOURS[beat_type], bold=True, align="center"
            )


def _draw_grid(sheet: Sheet, top: float, bottom: float) -> None:
    for step, colour, width in ((1, "grid-fine", 0.3), (5, "grid-bold", 0.45)):
        x, y = np.arange(LEFT_MM, RIGHT_MM + 0.5, step), np.arange(top, bottom + 0.5, step)
        upright, level = join_edges(x, top, x, bottom), join_edges(LEFT_MM, y, RIGHT_MM, y)
        sheet.rules(np.vstack([upright, level]), colour, width)


def _count_halvings(height_mm: float, limit_mm: float) -> int:
    return math.ceil(math.log2(max(height_mm / limit_mm, 1)))
