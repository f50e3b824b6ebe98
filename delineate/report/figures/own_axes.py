"""The trace and its marks on a user's own matplotlib axes, in seconds and the input's units."""

from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from delineate.arrays import Floats
from delineate.report.figures.ecg_paper import SHADE, list_edges, span_reference
from delineate.report.style import COLOURS, WAVE_NAMES
from delineate.result import Result
from delineate.rhythm.verdict import EVENT_NAMES, Span

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MAX_POINTS = 200_000  # beyond this, a trace is drawn as the envelope of its samples
_CHUNK = 1 << 19  # samples read at a time
_HEADROOM = 0.2  # of the trace's height, for the types and the events above it
_MAX_MARKED_S = 600.0  # in a longer view no single wave can be seen


def draw_on_axes(ax: "Axes", analysis: Result, view: Span, reference: pd.DataFrame | None) -> None:
    """Draw the denoised trace, its waves, its ectopic beats and the rhythm."""
    recording, rhythm = analysis.recording, analysis.rhythm

    def shade(
        spans_s: Floats, low: float, high: float, colour: str, alpha: float, name: str
    ) -> None:
        """Heights are shares of the axes' own."""
        spans_s = spans_s.reshape(-1, 2)
        seen = spans_s[(spans_s[:, 1] > view.start_s) & (spans_s[:, 0] < view.end_s)]
        if len(seen):
            ranges = [(start_s, end_s - start_s) for start_s, end_s in seen]
            bars = ax.broken_barh(ranges, (low, high - low), transform=ax.get_xaxis_transform())
            bars.set(facecolor=COLOURS[colour], alpha=alpha, linewidth=0, label=name)

    ax.plot(*_read_trace(analysis, view), color=COLOURS["ink"], linewidth=0.8, label="Denoised")
    lowest, highest = ax.get_ylim()
    limits = lowest, highest + _HEADROOM * (highest - lowest)
    if view.duration_s <= _MAX_MARKED_S:
        for wave, name in WAVE_NAMES.items():
            waves = analysis.waves.loc[analysis.waves["wave"] == wave, ["onset", "offset"]]
            shade(waves.to_numpy(float) / recording.fs, 0, 1, wave, SHADE, name)
            if reference is not None:
                marked = span_reference(reference[reference["wave"] == wave], recording.fs)
                shade(marked, 0, 0.04, wave, 1, f"_reference {name}")
        times_s = analysis.beats["r_peak"].to_numpy(float) / recording.fs
        in_view = (times_s >= view.start_s) & (times_s <= view.end_s)
        for beat_type in "SV":
            for time_s in times_s[in_view & (analysis.beats["beat_type"] == beat_type)]:
                letter = ax.text(time_s, 0.92, beat_type, transform=ax.get_xaxis_transform())
                letter.set(color=COLOURS[beat_type.lower()], weight="bold", ha="center", va="top")

    shade(list_edges(rhythm.unreadable), 0, 1, "unreadable", SHADE, "Unreadable")
    shade(list_edges(rhythm.episodes), 0.97, 1, "af", 1, "AF episode")
    for kind, name in EVENT_NAMES.items():
        events = [event for event in rhythm.events if event.kind == kind]
        colour = "review" if any(event.needs_review for event in events) else "event"
        shade(list_edges(events), 0.94, 0.97, colour, 1, name)
    ax.set(xlim=(view.start_s, view.end_s), ylim=limits, xlabel="Time (s)")
    ax.set_ylabel(recording.units or "Amplitude")


def _read_trace(analysis: Result, view: Span) -> tuple[Floats, Floats]:
    """Return times and samples. Of a long view, the lowest and highest of each few samples."""
    fs = analysis.recording.fs
    start = round(view.start_s * fs)
    stop = min(round(view.end_s * fs) + 1, len(analysis.recording))
    if stop - start <= _MAX_POINTS:
        return np.arange(start, stop) / fs, analysis.denoised(start, stop)
    stride = 2 * (stop - start) // _MAX_POINTS + 1
    step = max(_CHUNK // stride, 1) * stride
    extremes = []
    for first in range(start, stop, step):
        samples = analysis.denoised(first, min(first + step, stop))
        edges = np.arange(0, len(samples), stride)
        lows, highs = np.fmin.reduceat(samples, edges), np.fmax.reduceat(samples, edges)
        extremes.append(np.column_stack([lows, highs]).ravel())
    return np.arange(start, stop, stride).repeat(2) / fs, np.concatenate(extremes)
