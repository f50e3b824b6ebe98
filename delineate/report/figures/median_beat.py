"""The typical beat of a recording."""

from dataclasses import dataclass

import numpy as np

from delineate.report.style import WAVE_NAMES
from delineate.result import Result

_TIMES_MS = np.arange(-360, 604, 4)  # around R: room for a long PR and a long QT
_STRETCHES = 12  # of a long recording, only so many stretches are read
_STRETCH_BEATS = 25


@dataclass(frozen=True)
class MedianBeat:
    """The median and the quartiles of `n_beats` denoised beats, and their median waves."""

    n_beats: int
    times_ms: list[int]
    lower: list[float]
    median: list[float]
    upper: list[float]
    waves_ms: dict[str, list[float]]


def find_median_beat(analysis: Result) -> MedianBeat | None:
    """Align readable beats on their R peaks. A wave that most of them lack is left out."""
    fs = analysis.recording.fs
    beats = analysis.beats
    readable = beats["readable"].to_numpy(bool)
    peaks = beats["r_peak"].to_numpy(np.int64)[readable]
    offsets = _TIMES_MS * fs / 1000
    firsts = np.arange(0, len(peaks), _STRETCH_BEATS)
    shapes = []
    for first in firsts[:: -(-len(firsts) // _STRETCHES) or 1]:
        group = peaks[first : first + _STRETCH_BEATS]
        group = group[group - group[0] < 2 * _STRETCH_BEATS * fs]  # not across a long gap
        start = max(int(group[0] + offsets[0]), 0)
        stop = min(int(group[-1] + offsets[-1]) + 2, len(analysis.recording))
        trace = analysis.denoised(start, stop)
        cut = np.interp(group[:, None] + offsets, np.arange(start, stop), trace, np.nan, np.nan)
        shapes += list(cut[np.isfinite(cut).all(axis=1)])
    if not shapes:
        return None
    waves_ms = {}
    for wave in WAVE_NAMES:
        columns = (beats[f"{wave}_{edge}"] for edge in ("onset", "offset"))
        edges = np.array([column.to_numpy(float, na_value=np.nan)[readable] for column in columns])
        from_peak = (edges - peaks)[:, np.isfinite(edges).all(axis=0)]
        if from_peak.shape[1] > len(peaks) / 2:
            waves_ms[wave] = (np.median(from_peak, axis=1) * 1000 / fs).tolist()
    lower, median, upper = (
        [float(f"{value:.4g}") for value in quartile.tolist()]
        for quartile in np.percentile(shapes, [25, 50, 75], axis=0)
    )
    return MedianBeat(len(shapes), _TIMES_MS.tolist(), lower, median, upper, waves_ms)
