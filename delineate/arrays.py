"""Array types, and small tools for series: running statistics, neighbours and runs."""

from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.floating[Any]]
Ints = NDArray[np.integer[Any]]
Bools = NDArray[np.bool_]
Strings = NDArray[np.str_]

_Count = TypeVar("_Count", int, Ints)


def divide_up(count: _Count, size: int) -> _Count:
    """Divide whole numbers, rounding up.

    >>> divide_up(10, 5), divide_up(11, 5)
    (2, 3)
    """
    quotient: _Count = -(-count // size)
    return quotient


def running_mean(values: Floats, count: int) -> Floats:
    """Return the mean of the `count` rows around each row, mirrored at the ends."""
    from scipy.ndimage import uniform_filter1d

    means: Floats = uniform_filter1d(values, count, axis=0) if len(values) else values
    return means


def running_quantile(values: Floats, count: int, share: float = 0.5) -> Floats:
    """Return a quantile of the `count` known values around each value. NaN is unknown.

    >>> running_quantile(np.array([np.nan, 1, 9, 2, 3]), 3)
    array([1., 1., 2., 3., 3.])
    """
    from scipy.ndimage import rank_filter

    known = np.flatnonzero(np.isfinite(values))
    if not len(known):
        return np.full(len(values), np.nan)
    if len(known) <= count:
        return np.full(len(values), np.sort(values[known])[round(share * (len(known) - 1))])
    quantiles = rank_filter(values[known], round(share * (count - 1)), count, mode="reflect")
    spread: Floats = np.interp(np.arange(len(values)), known, quantiles)
    return spread


def row_quantile(rows: Floats, share: float = 0.5) -> Floats:
    """Return a quantile of each row, ignoring NaN, as `np.nanquantile` does far more slowly.

    >>> row_quantile(np.array([[3, np.nan, 1], [np.nan, np.nan, np.nan]]))
    array([ 2., nan])
    """
    ordered = np.sort(rows, axis=1)
    place = np.maximum(np.isfinite(rows).sum(axis=1) - 1, 0) * share
    each, below = np.arange(len(rows)), place.astype(int)
    low, high = ordered[each, below], ordered[each, np.ceil(place).astype(int)]
    quantile: Floats = low + (high - low) * (place - below)
    return quantile


def find_nearest(ordered: Floats, wanted: Floats) -> Ints:
    """Return the index of the nearest of the `ordered` values, which may not be empty, to each."""
    return np.searchsorted((ordered[1:] + ordered[:-1]) / 2, wanted)


def find_runs(mask: Bools) -> tuple[Ints, Ints]:
    """Return the starts and the exclusive ends of the runs of True.

    >>> find_runs(np.array([True, True, False, True]))
    (array([0, 3]), array([2, 4]))
    """
    edges = np.flatnonzero(np.diff(mask, prepend=False, append=False))
    return edges[::2], edges[1::2]


def fill_runs(starts: Ints, ends: Ints, length: int) -> Bools:
    """Return a mask that is True inside the given runs, which may overlap or overhang.

    >>> fill_runs(np.array([0, 3]), np.array([2, 9]), 4)
    array([ True,  True, False,  True])
    """
    steps = np.zeros(length + 1, np.int32)
    np.add.at(steps, np.clip(starts, 0, length), 1)
    np.add.at(steps, np.clip(ends, 0, length), -1)
    return np.cumsum(steps[:-1]) > 0
