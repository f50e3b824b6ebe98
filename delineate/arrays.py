"""Array types, and the runs of a mask."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.floating[Any]]
Ints = NDArray[np.integer[Any]]
Bools = NDArray[np.bool_]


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
