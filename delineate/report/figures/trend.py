"""A long recording at a glance: the rate of every beat, and when each finding occurs."""

from collections.abc import Iterator, Sequence

import numpy as np
from matplotlib.ticker import MaxNLocator

from delineate.arrays import Floats
from delineate.beats.spans import as_spans, subtract_spans
from delineate.report.figures.canvas import LEFT_MM, RIGHT_MM, Sheet, join_edges
from delineate.report.figures.ecg_paper import list_edges
from delineate.report.figures.examples import average_rate, clip_spans, rate_strips
from delineate.report.figures.strip import ROW_S
from delineate.report.style import format_duration
from delineate.result import Result
from delineate.rhythm.parts import spans_of
from delineate.rhythm.verdict import EVENT_NAMES, EventKind, RhythmKind, Span, to_spans
from delineate.time_format import count_seconds, format_moment, format_tick

_CHART_LEFT_MM = LEFT_MM + 24  # the names of the lanes come first
_CHART_MM = 40.0
_LANE_MM = 3.6
_BAR_MM = 2.8
_ECTOPY_BINS = 200
_FULL_SHARE = 0.5  # of ectopic beats, as in bigeminy, fills a lane
_LEAST_FILL = 0.2  # so that a single beat is seen
_DOT_MM = 1 / 3
_POINTS = 400
_TICKS_S = (30, 60, 120, 300, 600, 1800, 3600, 7200, 14_400, 43_200, 86_400, 345_600)
_LISTED = 5
_DOT_COLOURS = {"N": "faint", "Q": "faint", "S": "s", "V": "v"}
_LANE_NAMES = EVENT_NAMES | {EventKind.VENTRICULAR_FIBRILLATION: "V. fibrillation"}
_PART_LANE_NAMES = {
    RhythmKind.AF: "Brief AF",
    RhythmKind.PACED: "Paced",
    RhythmKind.UNCERTAIN: "Uncertain",
}


def draw_trend(sheet: Sheet, analysis: Result, view: Span, y: float) -> float:
    """Draw the chart, its lanes and its figures below `y`, and return the y below them."""
    top = y + 6
    bottom = _draw_rates(sheet, analysis, view, top) + 1.5
    for name, colour, spans_s, fills in _list_lanes(analysis, view):
        floor = bottom + _BAR_MM
        sheet.label(_CHART_LEFT_MM - 1.5, bottom + 2.4, name, 7, colour, bold=True, align="right")
        sheet.boxes([(_CHART_LEFT_MM, bottom, RIGHT_MM, floor)], "faint", 0.15)
        left, right = _place(spans_s, view).T
        least = 0.05 if colour == "unreadable" else 0.3  # the shortest finding must still be seen
        right = np.maximum(right, left + least)
        sheet.boxes(join_edges(left, floor - fills * _BAR_MM, right, floor), colour)
        bottom += _LANE_MM

    tick_s = next(step for step in _TICKS_S if view.duration_s / step <= 12)
    start = analysis.recording.start_time
    first_s = view.start_s + -(count_seconds(start) + view.start_s) % tick_s
    times_s = np.arange(first_s, view.end_s + 1e-6, tick_s)
    ticks_mm = _place(times_s, view)
    sheet.rules(join_edges(ticks_mm, top, ticks_mm, bottom + 1), "faint", 0.3)
    sheet.label(LEFT_MM, bottom + 4, "Time of day" if start else "Elapsed", 7, "muted")
    for time_s, x in zip(times_s, ticks_mm, strict=True):
        sheet.label(x, bottom + 4, format_tick(time_s, start), 7, "muted", align="center")

    y = bottom + 10.5
    for title, text in _list_totals(analysis, view):
        sheet.label(LEFT_MM, y, title, 8, bold=True)
        sheet.label(_CHART_LEFT_MM, y, text)
        y += 4.5
    return round(y - 2)


def _place(times_s: Floats, view: Span) -> Floats:
    share = (np.clip(times_s, view.start_s, view.end_s) - view.start_s) / view.duration_s
    return _CHART_LEFT_MM + share * (RIGHT_MM - _CHART_LEFT_MM)


def _draw_rates(sheet: Sheet, analysis: Result, view: Span, top: float) -> float:
    """Draw a dot a beat and the mean, on an axis that holds them all. Return the y below."""
    bottom = top + _CHART_MM
    times_s = analysis.beats["r_peak"].to_numpy(float) / analysis.recording.fs
    rates = 60_000 / analysis.beats["rr_ms"].to_numpy(float)
    shown = (times_s >= view.start_s) & (times_s <= view.end_s) & np.isfinite(rates)
    low, high = (rates[shown].min(), rates[shown].max()) if shown.any() else (60, 100)
    ticks = np.array(MaxNLocator(6, steps=[1, 2, 5, 10]).tick_values(max(low - 2, 0), high + 2))

    def lift(rate: Floats) -> Floats:
        return np.asarray(bottom - (rate - ticks[0]) / (ticks[-1] - ticks[0]) * _CHART_MM)

    sheet.rules(join_edges(_CHART_LEFT_MM, lift(ticks), RIGHT_MM, lift(ticks)), "faint", 0.3)
    for tick, at in zip(ticks, lift(ticks), strict=True):
        sheet.label(_CHART_LEFT_MM - 1.5, at + 0.9, f"{tick:g}", 7, "muted", align="right")
    types = analysis.beats["beat_type"].to_numpy(object)
    for beat_type, colour in _DOT_COLOURS.items():
        own = shown & (types == beat_type)
        dots = np.column_stack([_place(times_s[own], view), lift(rates[own])])
        x, y = np.unique(np.rint(dots / _DOT_MM), axis=0).T * _DOT_MM  # a day's overlap many times
        sheet.boxes(join_edges(x - _DOT_MM, y - _DOT_MM, x + _DOT_MM / 2, y + _DOT_MM / 2), colour)

    step_s = max(view.duration_s / _POINTS, ROW_S)
    means = average_rate(analysis, view, step_s)["rate"]
    means = means.reindex(range(int(np.ceil(view.duration_s / step_s))))
    sides_s = view.start_s + step_s * (np.arange(len(means))[:, None] + [0.1, 0.9]).ravel()
    sheet.curve(_place(sides_s, view), lift(means.to_numpy().repeat(2)), "ink", 0.7)
    end = sheet.label(LEFT_MM, top - 3, "Heart rate", 8, bold=True)
    mean = f"the line is the mean over each {format_duration(round(step_s))}"
    sheet.label(end + 2, top - 3, f"in beats a minute: a dot is one beat, and {mean}", 8, "muted")
    return bottom


def _list_lanes(analysis: Result, view: Span) -> Iterator[tuple[str, str, Floats, Floats | float]]:
    """Yield each finding's name, colour and (n, 2) spans, and how much of the lane each fills."""
    rhythm = analysis.rhythm
    if episodes := clip_spans(rhythm.episodes, view):
        yield "AF", "af", list_edges(episodes), 1
    in_episodes_s = as_spans(rhythm.episodes)
    for part_kind, name in _PART_LANE_NAMES.items():
        own_s = spans_of(rhythm.timeline, part_kind)
        own_s = subtract_spans(own_s, in_episodes_s) if part_kind == RhythmKind.AF else own_s
        if spans := clip_spans(to_spans(own_s), view):
            yield name, "other", list_edges(spans), 1
    for kind, name in _LANE_NAMES.items():
        events = [event for event in rhythm.events if event.kind == kind]
        if spans := clip_spans(events, view):
            serious = any(event.needs_review for event in events)
            yield name, "review" if serious else "event", list_edges(spans), 1
    times_s = analysis.beats["r_peak"].to_numpy(float) / analysis.recording.fs
    types = analysis.beats["beat_type"].to_numpy(object)
    totals, edges_s = np.histogram(times_s, _ECTOPY_BINS, (view.start_s, view.end_s))
    for beat_type in "VS":
        counts, _ = np.histogram(times_s[types == beat_type], edges_s)
        if len(bins := np.flatnonzero(counts)):
            fills = np.clip(counts[bins] / totals[bins] / _FULL_SHARE, _LEAST_FILL, 1)
            spans_s = np.column_stack([edges_s[bins], edges_s[bins + 1]])
            yield f"{beat_type} beats", beat_type.lower(), spans_s, fills
    if unreadable := clip_spans(rhythm.unreadable, view):
        yield "Unreadable", "unreadable", list_edges(unreadable), 1


def _list_totals(analysis: Result, view: Span) -> list[tuple[str, str]]:
    def total(spans: Sequence[Span]) -> str:
        seconds = sum(span.duration_s for span in spans)
        return f"{len(spans):,} ({format_duration(seconds)} in all)" if spans else "none"

    start = analysis.recording.start_time
    episodes = clip_spans(analysis.rhythm.episodes, view)
    unreadable = clip_spans(analysis.rhythm.unreadable, view)
    peaks_s = analysis.beats["r_peak"].to_numpy(float) / analysis.recording.fs
    rr_ms = analysis.beats["rr_ms"].set_axis(peaks_s).loc[view.start_s : view.end_s]
    beats = f"{len(rr_ms):,}"
    if len(rates := rate_strips(analysis, view)):
        beats += f"; from {rates.min():.0f} to {rates.max():.0f} a minute over {ROW_S:g} s"
    if rr_ms.count():
        longest_at_s = rr_ms.index[int(rr_ms.argmax())]
        beats += f"; longest RR {rr_ms.max():.0f} ms at {format_moment(longest_at_s, start)}"
    lines = [("Beats", beats), ("Unreadable", total(unreadable)), ("AF episodes", total(episodes))]
    if episodes:
        longest = sorted(episodes, key=lambda span: -span.duration_s)[:_LISTED]
        listed = (
            f"{format_duration(round(span.duration_s))} at {format_moment(span.start_s, start)}"
            for span in longest
        )
        lines.append(("Longest AF", "  ·  ".join(listed)))
    return lines
