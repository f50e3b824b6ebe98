"""A few beats of each QRS shape, laid over each other, so that a reviewer can type them at once."""

from typing import Any

import numpy as np

from delineate.arrays import Floats
from delineate.result import Result

MAX_SHAPES = 12  # the commonest; rarer ones are reached beat by beat
_EXAMPLES = 8  # of each shape, spread over the recording
_TIMES_S = np.arange(-0.24, 0.4, 0.008)  # around R: from a P wave to the end of most T waves
_HEIGHT = 100  # what the tallest beat reaches


def sample_shapes(analysis: Result) -> list[dict[str, Any]]:
    """Return each shape's number and examples, as whole numbers on one scale."""
    readable = analysis.beats["readable"].to_numpy(bool)
    peaks = analysis.beats["r_peak"].to_numpy(np.int64)[readable]
    shapes = analysis.beats["qrs_shape"].to_numpy(np.int64)[readable]
    numbers, counts = np.unique(shapes, return_counts=True)
    examples = {}
    for number in numbers[np.argsort(-counts, kind="stable")][:MAX_SHAPES].tolist():
        members = peaks[shapes == number]
        spread = np.linspace(0, len(members) - 1, min(len(members), _EXAMPLES)).astype(int)
        examples[number] = np.array([_cut_beat(analysis, peak) for peak in members[spread]])
    heights = [np.median(np.abs(beats).max(axis=1)) for beats in examples.values()]
    scale = _HEIGHT / (max(heights, default=0) or 1)
    return [
        {"shape": number, "examples": np.rint(beats * scale).astype(int).tolist()}
        for number, beats in examples.items()
    ]


def _cut_beat(analysis: Result, peak: int) -> Floats:
    """Return the recorded beat around its own median, which stands in for the baseline."""
    recording = analysis.recording
    places = peak + _TIMES_S * recording.fs
    start = max(int(places[0]), 0)
    samples = recording.read(start, int(places[-1]) + 2)
    known = np.isfinite(samples)
    if not known.any():
        return np.zeros(len(places))
    beat: Floats = np.interp(places, start + np.flatnonzero(known), samples[known])
    return beat - float(np.median(beat))
