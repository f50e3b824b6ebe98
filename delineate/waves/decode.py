"""Candidate waves in the labeler's probabilities.

A *candidate* is any stretch where the probability of P, QRS or T rises. `select.py` then decides
which of them are waves.
"""

import numpy as np
from numpy.typing import NDArray

from delineate.arrays import Floats, Ints, find_runs
from delineate.preprocess.settings import FS, QRS, P, T
from delineate.waves.labelling import Labelled

# Positions are on the 250 Hz grid, to a fraction of a sample. A wave has two possible peaks:
# its highest point (`top`) and its lowest (`bottom`). `rise` and `fall` are their distances from
# the baseline, in usual QRS heights. `confidence` is the wave's highest probability.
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
    """Return the candidates of one class. Each reaches as far as half its highest probability."""
    # With a 0 at each end, every wave has a sample outside it. Indices into this are 1 too high.
    probability = np.concatenate([[0], labelled.classes[kind], [0]], dtype=np.float32)
    hill_starts, _ = find_runs(probability > _FAINTEST)
    if not len(hill_starts):
        return np.empty(0, CANDIDATE)
    level = _find_half_heights(probability, hill_starts)
    starts, ends = _tidy_runs(*find_runs(probability > level))
    found = np.zeros(len(starts), CANDIDATE)
    if not len(found):
        return found

    def overshoot(inner: Ints, outer: Ints) -> Floats:
        """Return how far a boundary lies beyond a wave's outermost sample, by interpolation."""
        drop = np.maximum(probability[inner] - probability[outer], 1e-6)
        to_level = np.minimum((probability[inner] - level[inner]) / drop, 1)
        beyond: Floats = to_level - _INSIDE
        return beyond

    first, last = starts - 1, ends - 2  # each wave's outermost samples in the trace
    edges = np.column_stack([starts, ends]).ravel()
    found["kind"] = kind
    found["confidence"] = np.maximum.reduceat(probability, edges)[::2]  # not those between waves
    found["onset"] = first - overshoot(starts, starts - 1)
    found["offset"] = last + overshoot(ends - 1, ends)
    deflections = _cut_deflections(labelled.trace.signal, first, last, level_ends=kind != QRS)
    found["top"], found["rise"] = _locate_peaks(deflections, first, deflections.argmax(axis=1))
    found["bottom"], found["fall"] = _locate_peaks(deflections, first, deflections.argmin(axis=1))
    return found


def _find_half_heights(probability: Floats, hill_starts: Ints) -> Floats:
    """Return, for each sample, half the highest probability of the hill that began last."""
    heights = np.maximum.reduceat(probability, hill_starts)
    lengths = np.diff(np.append(hill_starts[1:], len(probability)), prepend=0)
    return np.repeat(np.maximum(heights / 2, _FAINTEST), lengths)


def _tidy_runs(starts: Ints, ends: Ints) -> tuple[Ints, Ints]:
    """Join runs that only a crack parts, and drop those that are too short for a wave."""
    apart = starts[1:] - ends[:-1] > _CRACK
    starts, ends = starts[np.append(True, apart)], ends[np.append(apart, True)]
    long = ends - starts >= _SHORTEST
    return starts[long], ends[long]


def _cut_deflections(signal: Floats, first: Ints, last: Ints, level_ends: bool) -> Floats:
    """Return a row a wave: its samples less its baseline. A short wave repeats its last one.

    The baseline is the onset's level, or with `level_ends` the line that joins the two ends.
    """
    lengths = last - first
    columns = np.arange(min(lengths.max(), _LONGEST) + 1)
    steps = np.minimum(columns, lengths[:, None])
    deflections: Floats = signal[first[:, None] + steps] - signal[first, None]
    if level_ends:
        slope = (signal[last] - signal[first]) / lengths.astype(np.float32)
        deflections -= slope[:, None] * steps.astype(np.float32)
    return deflections


def _locate_peaks(deflections: Floats, first: Ints, columns: Ints) -> tuple[Floats, Floats]:
    """Return the place and the size of the peak that each row has at its column.

    A parabola through three samples places it to a fraction of a sample.
    """
    rows, last_column = np.arange(len(deflections)), deflections.shape[1] - 1
    before = deflections[rows, np.maximum(columns - 1, 0)]
    at = deflections[rows, columns]
    after = deflections[rows, np.minimum(columns + 1, last_column)]
    bend = before - 2 * at + after
    shift = (before - after) / np.where(bend, 2 * bend, np.inf)
    return first + columns + shift, np.abs(at)
