"""Candidate waves in the labeler's probabilities."""

import numpy as np
from numpy.typing import NDArray

from delineate.arrays import Floats, Ints, find_runs
from delineate.preprocess.settings import FS, QRS, P, T
from delineate.waves.labelling import Labelled

# Positions are on the 250 Hz grid, to a fraction of a sample. A wave has two possible peaks:
# its highest and its lowest point, with their distances from the baseline.
CANDIDATE = np.dtype(
    [("kind", "i1")]
    + [(name, "f8") for name in ("onset", "offset", "top", "bottom")]
    + [(name, "f4") for name in ("confidence", "rise", "fall")]
)
Candidates = NDArray[np.void]

_FAINTEST = 0.08  # the probability from which a wave is a candidate
_CRACK = 0.03 * FS  # pieces of one class that are closer than this are one wave
_SHORTEST = 0.02 * FS
_LONGEST = int(0.5 * FS)  # a peak is sought no further from the onset
_INSIDE = 0.3  # samples; a boundary lies this far inside the probability's half-way point


def find_candidates(labelled: Labelled) -> Candidates:
    """Return every wave that the labeler thinks possible, by onset."""
    found = np.concatenate([_find_kind(labelled, kind) for kind in (P, QRS, T)])
    for field in ("onset", "offset", "top", "bottom"):
        found[field] += labelled.origin
    return found[np.argsort(found["onset"], kind="stable")]


def _find_kind(labelled: Labelled, kind: int) -> Candidates:
    """A wave reaches as far as its probability stays above half of its highest."""
    chance = np.concatenate([[0], labelled.classes[kind], [0]], dtype=np.float32)
    hills, _ = find_runs(chance > _FAINTEST)
    if not len(hills):
        return np.empty(0, CANDIDATE)
    half = np.maximum(np.maximum.reduceat(chance, hills) / 2, _FAINTEST)
    level = np.repeat(half, np.diff(np.append(hills[1:], len(chance)), prepend=0))
    starts, ends = find_runs(chance > level)
    apart = starts[1:] - ends[:-1] > _CRACK
    starts, ends = starts[np.append(True, apart)], ends[np.append(apart, True)]
    starts, ends = starts[ends - starts >= _SHORTEST], ends[ends - starts >= _SHORTEST]
    found = np.zeros(len(starts), CANDIDATE)
    if not len(found):
        return found

    def overshoot(inner: Ints, outer: Ints) -> Floats:
        drop = np.maximum(chance[inner] - chance[outer], 1e-6)
        beyond: Floats = np.minimum((chance[inner] - level[inner]) / drop, 1) - _INSIDE
        return beyond

    found["kind"] = kind
    found["confidence"] = np.maximum.reduceat(chance, np.column_stack([starts, ends]).ravel())[::2]
    found["onset"] = starts - 1 - overshoot(starts, starts - 1)
    found["offset"] = ends - 2 + overshoot(ends - 1, ends)
    _find_peaks(found, labelled.trace.signal, starts - 1, ends - 2, level_ends=kind != QRS)
    return found


def _find_peaks(
    found: Candidates, signal: Floats, first: Ints, last: Ints, level_ends: bool
) -> None:
    """Measure from the onset's level, or from the line that joins a wave's two ends."""
    steps = np.minimum(np.arange(min((last - first).max(), _LONGEST) + 1), (last - first)[:, None])
    waves = signal[first[:, None] + steps] - signal[first, None]
    if level_ends:
        slope = (signal[last] - signal[first]) / (last - first).astype(np.float32)
        waves -= slope[:, None] * steps.astype(np.float32)
    rows = np.arange(len(waves))
    for place, size, index in (
        ("top", "rise", waves.argmax(1)),
        ("bottom", "fall", waves.argmin(1)),
    ):
        before, at, after = (
            waves[rows, np.clip(index + step, 0, waves.shape[1] - 1)] for step in (-1, 0, 1)
        )
        bend = before - 2 * at + after  # a parabola through three samples places the peak between
        found[place] = first + index + (before - after) / np.where(bend, 2 * bend, np.inf)
        found[size] = np.abs(at)
