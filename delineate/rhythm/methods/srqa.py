"""The symbolic recurrence quantification of Pérez-Valero et al. (2020), called ReAD-AF."""

from collections.abc import Iterator
from itertools import permutations

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from delineate.arrays import Bools, Floats, Ints, find_runs
from delineate.rhythm.methods.series import BeatSeries, Units

DIMENSION = 3
PATTERNS = tuple(permutations(range(DIMENSION)))  # the increasing one first, the decreasing last
_MIN_LINE = 2  # a lone point is no line


def extract(series: BeatSeries, recurrence_rates: bool) -> Iterator[Units]:
    """Yield one window a stretch: its RR statistics and its symbolic measures."""
    for beats in series.stretches():
        rr_s = series.rr_s[beats][np.isfinite(series.rr_s[beats])]
        symbols = symbolise(rr_s)
        measures = rr_statistics(rr_s) | line_measures(symbols)
        row = [*measures.values(), *(symbol_rates(symbols) if recurrence_rates else ())]
        yield Units(beats[[len(beats) // 2]], np.array([row], np.float32))


def symbolise(rr: Floats) -> Ints:
    """Return the index in `PATTERNS` of the order of each three intervals; ties keep their order.

    >>> [PATTERNS[symbol] for symbol in symbolise(np.array([0.55, 0.65, 0.60, 0.70]))]
    [(0, 2, 1), (1, 0, 2)]
    """
    order = np.argsort(sliding_window_view(rr, DIMENSION), kind="stable")
    symbols: Ints = (order[:, None] == np.array(PATTERNS)).all(2).argmax(1)
    return symbols


def recurrence_matrix(symbols: Ints) -> Ints:
    """Return the symbolic recurrence plot: 1 + the symbol where two times share it, otherwise 0."""
    return np.where(symbols[:, None] == symbols, symbols + 1, 0)


def symbol_rates(symbols: Ints) -> Floats:
    """Return the share of the plot that each symbol fills."""
    return np.square(np.bincount(symbols, minlength=len(PATTERNS)) / len(symbols))


def line_measures(symbols: Ints) -> dict[str, float]:
    """Measure the plot's diagonal lines, and the vertical ones of the two monotonic symbols."""
    # The plot is symmetric, and its main diagonal says nothing: the upper triangle is enough.
    upper = np.triu(recurrence_matrix(symbols) > 0, 1)
    # In rows of one more element, each diagonal becomes a column.
    sheared = np.pad(upper.ravel(), (0, len(upper))).reshape(len(upper), -1)
    diagonals = _line_lengths(sheared.T.ravel())
    measures = {
        "determinism": diagonals.sum() / max(upper.sum(), 1),
        "diagonal_entropy": _entropy(diagonals),
    }
    for name, symbol in (("increasing", 0), ("decreasing", len(PATTERNS) - 1)):
        # Every column of a symbol holds the same vertical lines: that symbol's runs.
        verticals = _line_lengths(symbols == symbol)
        measures[f"{name}_entropy"] = _entropy(verticals)
        measures[f"{name}_length"] = verticals.sum() / max(len(verticals), 1)
    return measures


def rr_statistics(rr_s: Floats) -> dict[str, float]:
    """Return the mean and the median, and the dispersion about each as a share of it."""
    mean, median = float(rr_s.mean()), float(np.median(rr_s))
    return {
        "mean_s": mean,
        "median_s": median,
        "variation": float(rr_s.std(ddof=1)) / mean,
        "median_variation": float(np.abs(rr_s - median).mean()) / median,
    }


def _line_lengths(points: Bools) -> Ints:
    starts, ends = find_runs(points)
    lengths = ends - starts
    return lengths[lengths >= _MIN_LINE]


def _entropy(lengths: Ints) -> float:
    shares = np.unique(lengths, return_counts=True)[1] / max(len(lengths), 1)
    return float(-(shares * np.log(shares)).sum())
