"""One-to-one pairing of found points with marked ones."""

import numpy as np

from delineate.arrays import Floats, Ints

TOLERANCE_MS = 150.0  # the matching window of ANSI/AAMI EC57


def pair_points(found: Floats, marked: Floats, tolerance: float) -> Ints:
    """Give each marked point the index of its found point, or -1. The nearest pair goes first.

    Points may come in any order. NaN pairs with nothing.

    >>> pair_points(np.array([14.0, 90.0]), np.array([10.0, 15.0, 50.0]), tolerance=20)
    array([-1,  0, -1])
    """
    order = np.argsort(found)[: np.count_nonzero(~np.isnan(found))]
    first = np.searchsorted(found[order], marked - tolerance, "left")
    last = np.searchsorted(found[order], marked + tolerance, "right")
    candidates = sorted(
        (abs(found[index] - point), mark, index)
        for mark, point in enumerate(marked)
        for index in order[first[mark] : last[mark]]
    )
    partners = np.full(len(marked), -1)
    taken = set()
    for _, mark, index in candidates:
        if partners[mark] < 0 and index not in taken:
            partners[mark] = index
            taken.add(index)
    return partners
