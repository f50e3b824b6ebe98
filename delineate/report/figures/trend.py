"""A long recording at a glance: heart rate over time, episodes, and the strips worth seeing."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from matplotlib.ticker import MaxNLocator

from delineate.arrays import Floats
from delineate.report.figures.canvas import LEFT_MM, RIGHT_MM, Sheet
from delineate.report.figures.ecg_paper import SHADE
from delineate.report.figures.strip import ROW_S
from delineate.report.style import format_clock, format_duration
from delineate.result import Result
from delineate.rhythm.verdict import Span

_CHART_LEFT_MM = LEFT_MM + 10
_CHART_MM = 34.0
_POINTS = 400
_TICKS_S = (30, 60, 120, 300, 600, 1800, 3600, 7200, 14_400, 43_200, 86_400, 345_600)
_LISTED = 5
_EXAMPLES = 4


def draw_trend(sheet: Sheet, analysis: Result, view: Span, y: float) -> float:
    """Draw the chart and its figures below `y`, and return the y below them."""
    top = y + 6
    bottom = top + _CHART_MM

    def place(times_s: Floats) -> Floats:
        share = (np.clip(times_s, view.start_s, view.end_s) - view.start_s) / view.duration_s
        return _CHART_LEFT_MM + share * (RIGHT_MM - _CHART_LEFT_MM)

    step_s = max(view.duration_s / _POINTS, ROW_S / 2)
    rates = _average_rate(analysis, view, step_s)["rate"]
    rates = rates.reindex(range(int(np.ceil(view.duration_s / step_s))))
    low, high = (rates.min(), rates.max()) if rates.count() else (60, 100)
    ticks = np.array(MaxNLocator(4, steps=[1, 2, 5, 10]).tick_values(max(low - 5, 0), high + 5))

    def lift(rate: Floats) -> Floats:
        return np.asarray(bottom - (rate - ticks[0]) / (ticks[-1] - ticks[0]) * _CHART_MM)

    end = sheet.label(LEFT_MM, top - 3, "Heart rate", 8, weight="bold")
    sheet.label(
        end + 2, top - 3, f"beats a minute, over each {format_duration(round(step_s))}", 8, "muted"
    )
    sheet.rules([(_CHART_LEFT_MM, at, RIGHT_MM, at) for at in lift(ticks)], "faint", 0.3)
    for tick, at in zip(ticks, lift(ticks), strict=True):
        sheet.label(_CHART_LEFT_MM - 1.5, at + 0.9, f"{tick:g}", 7, "muted", ha="right")
    sides_s = view.start_s + step_s * (np.arange(len(rates))[:, None] + [0.1, 0.9]).ravel()
    sheet.curve(place(sides_s), lift(rates.to_numpy().repeat(2)), "ink", 0.7)

    tick_s = next(step for step in _TICKS_S if view.duration_s / step <= 12)
    times_s = np.arange(np.ceil(view.start_s / tick_s) * tick_s, view.end_s + 1e-6, tick_s)
    sheet.rules([(x, bottom, x, bottom + 3.5) for x in place(times_s)], "faint", 0.5)
    for time_s, x in zip(times_s, place(times_s), strict=True):
        sheet.label(x, bottom + 6.5, format_clock(time_s, view.end_s), 7, "muted", ha="center")

    episodes = _clip(analysis.rhythm.episodes, view)
    unreadable = _clip(analysis.rhythm.unreadable, view)
    for spans, colour in ((unreadable, "unreadable"), (episodes, "af")):
        edges = place(np.array([(span.start_s, span.end_s) for span in spans]).reshape(-1, 2))
        least = 0.3 if colour == "af" else 0.05  # the shortest episode must still be seen
        edges[:, 1] = np.maximum(edges[:, 1], edges[:, 0] + least)
        sheet.boxes([(left, top, right, bottom) for left, right in edges], colour, SHADE / 2)
        sheet.boxes([(left, bottom, right, bottom + 2.2) for left, right in edges], colour)

    y = bottom + 13
    for title, text in _list_totals(analysis, view, episodes, unreadable):
        sheet.label(LEFT_MM, y, title, 8, weight="bold")
        sheet.label(LEFT_MM + 25, y, text)
        y += 4.5
    return round(y - 2)


def choose_examples(analysis: Result, view: Span) -> list[tuple[float, str]]:
    """Return the starts and captions of the strips that tell most, in the order of time."""
    episodes = _clip(analysis.rhythm.episodes, view)
    choices = []
    if episodes:
        longest = max(episodes, key=lambda span: span.duration_s)
        if longest.start_s > view.start_s + ROW_S:
            choices.append((longest.start_s - ROW_S / 2, "Start of the longest AF episode"))
        else:
            choices.append((longest.start_s + longest.duration_s / 2, "In the longest AF episode"))
    rates = _rate_strips(analysis, view)
    if len(rates):
        choices.append(
            (rates.index.to_numpy()[rates.argmax()], f"Fastest, {rates.max():.0f} a minute")
        )
        choices.append(
            (rates.index.to_numpy()[rates.argmin()], f"Slowest, {rates.min():.0f} a minute")
        )
        for span in episodes:
            rates = rates[(rates.index + ROW_S <= span.start_s) | (rates.index >= span.end_s)]
    if len(rates):
        usual = rates.index.to_numpy()[(rates - rates.median()).abs().argmin()]
        choices.append((usual, "Usual rate outside AF" if episodes else "Usual rate"))
    if unreadable := _clip(analysis.rhythm.unreadable, view):
        worst = max(unreadable, key=lambda span: span.duration_s)
        choices.append((worst.start_s - ROW_S / 5, "Longest unreadable stretch"))
    examples: dict[float, str] = {}
    for start_s, caption in choices[:_EXAMPLES] or [(view.start_s, "Start")]:
        examples.setdefault(max(min(start_s, view.end_s - ROW_S) // 1, view.start_s), caption)
    return sorted(examples.items())


def _average_rate(analysis: Result, view: Span, step_s: float) -> pd.DataFrame:
    """Return the rate, and the seconds of RR intervals behind it, by step of the view."""
    times_s = analysis.beats["r_peak"].to_numpy(float) / analysis.recording.fs
    rr_s = analysis.beats["rr_ms"].to_numpy(float) / 1000
    used = (times_s >= view.start_s) & (times_s < view.end_s) & np.isfinite(rr_s)
    steps = pd.Series(rr_s[used]).groupby(((times_s[used] - view.start_s) // step_s).astype(int))
    return pd.DataFrame({"rate": 60 / steps.mean(), "covered_s": steps.sum()})


def _rate_strips(analysis: Result, view: Span) -> "pd.Series[float]":
    """Return the rate of each strip that is readable nearly throughout, by its start."""
    steps = _average_rate(analysis, view, ROW_S)
    rates = steps.loc[steps["covered_s"] > 0.8 * ROW_S, "rate"]
    return rates.set_axis(view.start_s + rates.index.to_numpy() * ROW_S)


def _list_totals(
    analysis: Result, view: Span, episodes: Sequence[Span], unreadable: Sequence[Span]
) -> list[tuple[str, str]]:
    def clock(time_s: float) -> str:
        return format_clock(time_s // 1, view.end_s)

    def total(spans: Sequence[Span]) -> str:
        seconds = sum(span.duration_s for span in spans)
        return f"{len(spans):,} ({format_duration(seconds)} in all)" if spans else "none"

    peaks_s = analysis.beats["r_peak"].to_numpy(float) / analysis.recording.fs
    rr_ms = analysis.beats["rr_ms"].set_axis(peaks_s).loc[view.start_s : view.end_s]
    beats = f"{len(rr_ms):,}"
    if len(rates := _rate_strips(analysis, view)):
        beats += f"; from {rates.min():.0f} to {rates.max():.0f} a minute over {ROW_S:g} s"
    if rr_ms.count():
        beats += (
            f"; longest RR {rr_ms.max():.0f} ms at {clock(rr_ms.index.to_numpy()[rr_ms.argmax()])}"
        )
    lines = [("Beats", beats), ("Unreadable", total(unreadable)), ("AF episodes", total(episodes))]
    if episodes:
        longest = sorted(episodes, key=lambda span: -span.duration_s)[:_LISTED]
        listed = (
            f"{format_duration(round(span.duration_s))} at {clock(span.start_s)}"
            for span in longest
        )
        lines.append(("Longest AF", "  ·  ".join(listed)))
    return lines


def _clip(spans: Sequence[Span], view: Span) -> list[Span]:
    cut = (Span(max(span.start_s, view.start_s), min(span.end_s, view.end_s)) for span in spans)
    return [span for span in cut if span.duration_s > 0]
