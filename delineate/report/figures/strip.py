"""A few seconds of a recording, levelled for display."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
from scipy.ndimage import uniform_filter1d

from delineate.arrays import Floats
from delineate.result import Result

ROW_S = 10.0
_DRIFT_S = 0.6  # slower than this, what denoising took away is baseline drift


@dataclass(frozen=True)
class Strip:
    """A row's samples, around a level baseline."""

    start_s: float
    end_s: float
    times_s: Floats
    recorded: Floats
    denoised: Floats
    caption: str


def read_strip(analysis: Result, start_s: float, end_s: float, caption: str = "") -> Strip:
    recording = analysis.recording
    start = min(round(start_s * recording.fs), len(recording) - 1)
    stop = min(round(end_s * recording.fs) + 1, len(recording))
    recorded = np.asarray(recording.read(start, stop), float)
    denoised = np.asarray(analysis.denoised(start, stop), float)
    known = np.isfinite(recorded)
    removed = np.where(known, recorded - np.nan_to_num(denoised), 0)
    width = round(_DRIFT_S * recording.fs)
    weight = uniform_filter1d(known.astype(float), width)
    drift = uniform_filter1d(removed, width) / np.maximum(weight, 1 / width)
    level = np.where(known, recorded - drift, np.nan)
    return Strip(start_s, end_s, np.arange(start, stop) / recording.fs, level, denoised, caption)


def measure_extent(traces: Iterable[Floats], fs: float) -> tuple[float, float]:
    """Return how far the usual beat reaches below and above zero, whatever an artefact does."""
    pieces = [
        piece[np.isfinite(piece)]
        for trace in traces
        for piece in np.array_split(trace, max(round(len(trace) / fs / 2), 1))
    ]
    reach = [(-piece.min(), piece.max()) for piece in pieces if len(piece)]
    below, above = np.percentile(reach, 70, axis=0) if reach else (0, 0)
    return max(float(below), 0), max(float(above), 0)
