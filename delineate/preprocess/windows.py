"""Beat windows: where they go, and what the labeler sees in them.

A window is 370 samples at 250 Hz. Its *anchor* is its sample 150, which is put on a likely beat.
These *proposals* only place the windows: it is the labeler that finds the beats.
"""

from typing import TypeVar

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray
from scipy.ndimage import maximum_filter1d

from delineate.arrays import Floats, Ints, divide_up
from delineate.preprocess.condition import Trace
from delineate.preprocess.settings import BEFORE, WINDOW

_STEP = 5  # samples; proposals need no finer grid
_APART = 15  # steps, 300 ms: a nearer beat is well inside its neighbour's window
_RIVAL = 25  # steps, 500 ms: a much steeper slope this near makes a candidate a P or T wave
_MIN_SHARE = 0.2  # of that rival's slope energy
_MIN_ENERGY = 0.02  # in squared QRS heights; less is a quiet baseline
_SLOPE_SPAN = 4  # samples, 16 ms: about the upstroke of an R wave
_SMOOTHING = (0.7, 1, 0.7)  # the weights of three steps, which together span a QRS
_CELL = 200  # samples; fast rhythms and noise get no more windows than 75 beats a minute
_MAX_STRIDE = 290  # samples between windows, so that neighbours always overlap
_SPARSE_STRIDES = (265, 335)  # the shortest and the longest step from a sparse window to the next
CHAIN = 3200  # samples; sparse windows start afresh so often, and so depend on nothing far away
_COMPRESSION = np.float32(5)  # arcsinh(5x) is linear up to about the height of a P wave

_Value = TypeVar("_Value", bound=np.generic)


def propose_beats(signal: Floats) -> Ints:
    """Find the locally steepest samples. Each depends only on the half second around it."""
    energy = _measure_slope_energy(signal)
    steepest = energy == maximum_filter1d(energy, 2 * _APART + 1)
    rival_energy = maximum_filter1d(energy, 2 * _RIVAL + 1)
    strong = energy > np.maximum(_MIN_SHARE * rival_energy, _MIN_ENERGY)
    middles = np.flatnonzero(steepest & strong) * _STEP + _STEP // 2
    return np.minimum(middles, len(signal) - 1)


def _measure_slope_energy(signal: Floats) -> Floats:
    """Return the squared slope, summed over each step and smoothed over its two neighbours."""
    squares = np.square(signal[_SLOPE_SPAN:] - signal[:-_SLOPE_SPAN])
    steps = divide_up(len(signal), _STEP) + 2  # an empty one at each end, for the smoothing
    padded = np.zeros(steps * _STEP, np.float32)
    first = _STEP + _SLOPE_SPAN // 2
    padded[first : first + len(squares)] = squares
    sums = np.einsum("ns->n", padded.reshape(steps, _STEP))
    return np.convolve(sums, _SMOOTHING, "valid")


def place_windows(trace: Trace, sparse: bool = False) -> Ints:
    """Return each window's anchor: proposed beats, and fillers where no beat is within reach."""
    beats, length = propose_beats(trace.signal), len(trace.signal)
    if sparse:
        anchors = _chain_windows(beats, length)
    else:
        anchors = _add_fillers(_thin(beats) if len(beats) else np.array([0]), length)
    if trace.valid.all():
        return anchors
    has_signal = cut(trace.valid, anchors, False).any(axis=1)
    kept: Ints = anchors[has_signal]
    return kept


def _chain_windows(beats: Ints, length: int) -> Ints:
    """Step from each anchor to the furthest beat that keeps the windows overlapping.

    Where no beat lies so far ahead, the step is the longest one. All chains advance together.
    """
    shortest, longest = _SPARSE_STRIDES
    beats = np.append(-WINDOW, beats)

    def last_beat_up_to(limits: Ints, reach: int) -> Ints:
        """Return the last beat within `reach` before each limit, or else the limit itself."""
        found = beats[np.searchsorted(beats, limits, "right") - 1]
        return np.where(found >= limits - reach, found, limits)

    current = last_beat_up_to(np.arange(0, max(length - BEFORE, 1), CHAIN) + BEFORE, BEFORE)
    # A chain stops a step short of the next one. The last stops when it covers the signal's end.
    goals = np.append(current[1:] - longest, length - (WINDOW - BEFORE))
    anchors = [current]
    while (going := current < goals).any():
        goals = goals[going]
        current = last_beat_up_to(current[going] + longest, longest - shortest)
        anchors.append(current)
    return np.sort(np.concatenate(anchors))


def _add_fillers(beats: Ints, length: int) -> Ints:
    """Return the beats, and as many more anchors as it takes to cover `length` samples.

    Fillers count on from the beat before them, so they too depend on nothing far away.
    """
    uncovered_start = max(beats[0] - BEFORE, 0)
    first = beats[0] - _MAX_STRIDE * divide_up(uncovered_start, _MAX_STRIDE)
    end = max(length - (WINDOW - BEFORE) + _MAX_STRIDE, beats[-1] + 1)
    # A stretch runs from each origin to the next, and gets `counts` anchors, `strides` apart.
    origins = np.append(first, beats)
    lengths = np.diff(origins, append=end)
    counts = divide_up(lengths, _MAX_STRIDE)
    one_filler = (counts == 2) & (origins != origins[-1])  # it goes half way to the next beat
    strides = np.where(one_filler, lengths // 2, _MAX_STRIDE)
    anchors_before = np.cumsum(counts) - counts
    index_in_stretch = np.arange(counts.sum()) - np.repeat(anchors_before, counts)
    anchors: Ints = np.repeat(origins, counts) + index_in_stretch * np.repeat(strides, counts)
    return anchors


def _thin(beats: Ints) -> Ints:
    """Keep the beat nearest to the middle of each 0.8 s cell; its window covers the others."""
    cells = beats // _CELL
    from_middle = np.abs(beats % _CELL - _CELL // 2)
    nearest_first = np.lexsort((from_middle, cells))
    _, first_of_each_cell = np.unique(cells[nearest_first], return_index=True)
    return beats[nearest_first[first_of_each_cell]]


def cut(values: NDArray[_Value], anchors: Ints, fill: float) -> NDArray[_Value]:
    """Return a window of `values` at each anchor, with `fill` beyond the ends."""
    padded = np.pad(values, 2 * WINDOW, constant_values=fill)
    windows: NDArray[_Value] = sliding_window_view(padded, WINDOW)[anchors - BEFORE + 2 * WINDOW]
    return windows


def cut_windows(signal: Floats, anchors: Ints) -> Floats:
    """Return the labeler's input, (n, 370): upright, and compressed so that P waves stand out.

    Each window is turned so that its taller side is up, which makes an inverted lead look the same.
    """
    windows = cut(signal, anchors, 0)
    skew = np.einsum("nw,nw->n", windows * windows, windows)  # the sum of cubes
    windows *= np.where(skew < 0, -_COMPRESSION, _COMPRESSION)[:, None]
    compressed: Floats = np.arcsinh(windows, out=windows)
    return compressed
