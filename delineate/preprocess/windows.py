"""Beat windows: where they go, and what the labeler sees in them."""

from typing import TypeVar

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray
from scipy.ndimage import maximum_filter1d

from delineate.arrays import Floats, Ints
from delineate.preprocess.condition import Trace
from delineate.preprocess.settings import BEFORE, WINDOW

_STEP = 5  # samples; proposals need no finer grid
_APART = 15  # steps, 300 ms: a nearer beat is well inside its neighbour's window
_RIVAL = 25  # steps, 500 ms: a much steeper slope this near makes a candidate a P or T wave
_MIN_SHARE = 0.2  # of that rival's slope energy
_MIN_ENERGY = 0.02
_CELL = 200  # samples; fast rhythms and noise get no more windows than 75 beats a minute
_MAX_STRIDE = 290  # samples between windows, so that neighbours always overlap

_Value = TypeVar("_Value", bound=np.generic)


def propose_beats(signal: Floats) -> Ints:
    """Find the locally steepest places. Each depends only on the half second around it."""
    slope = np.zeros(-(-len(signal) // _STEP) * _STEP + 2 * _STEP, np.float32)
    slope[_STEP + 2 :][: max(len(signal) - 4, 0)] = np.square(signal[4:] - signal[:-4])
    energy = np.convolve(np.einsum("ns->n", slope.reshape(-1, _STEP)), [0.7, 1, 0.7], "valid")
    steepest = energy == maximum_filter1d(energy, 2 * _APART + 1)
    strong = energy > np.maximum(_MIN_SHARE * maximum_filter1d(energy, 2 * _RIVAL + 1), _MIN_ENERGY)
    return np.minimum(np.flatnonzero(steepest & strong) * _STEP + _STEP // 2, len(signal) - 1)


def place_windows(trace: Trace) -> Ints:
    """Return each window's anchor: the proposed beats, and fillers in long stretches without."""
    beats = _thin(propose_beats(trace.signal))
    if not len(beats):
        beats = np.array([0])
    # Fillers count on from the beat before them, so they too depend on nothing far away.
    first = beats[0] - _MAX_STRIDE * -(-max(beats[0] - BEFORE, 0) // _MAX_STRIDE)
    origins = np.append(first, beats)
    end = len(trace.signal) - (WINDOW - BEFORE) + _MAX_STRIDE
    lengths = np.diff(origins, append=max(end, beats[-1] + 1))
    counts = -(-lengths // _MAX_STRIDE)
    strides = np.where((counts == 2) & (origins != origins[-1]), lengths // 2, _MAX_STRIDE)
    steps = np.arange(counts.sum()) - np.repeat(np.cumsum(counts) - counts, counts)
    anchors: Ints = np.repeat(origins, counts) + steps * np.repeat(strides, counts)
    return anchors if trace.valid.all() else anchors[cut(trace.valid, anchors, False).any(axis=1)]


def _thin(beats: Ints) -> Ints:
    """Keep the beat nearest to the middle of each cell; its window covers the others."""
    cells = beats // _CELL
    order = np.lexsort((np.abs(beats % _CELL - _CELL // 2), cells))
    return beats[order[np.unique(cells[order], return_index=True)[1]]]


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
    skew = np.einsum("nw,nw->n", windows * windows, windows)
    windows *= np.where(skew < 0, np.float32(-5), np.float32(5))[:, None]
    compressed: Floats = np.arcsinh(windows, out=windows)
    return compressed
