"""The one smoothing of the timeline: the cheapest path through the table's answers (Viterbi).

A change of rhythm costs 1/2, and to overrule the table costs 1 for each `shortest_s` of its row.
So between two stretches of one rhythm, another is kept if it lasts as long as its row asks.
"""

import numpy as np

from delineate.arrays import Floats, Ints

_CHANGE = 0.5
_TIE_BREAK = 1e-3


def smooth(kinds: Ints, costs: Floats) -> Ints:
    """Return the kind of each step, given the cost of overruling it. A tie goes to kind 0.

    >>> smooth(np.array([0, 0, 1, 0, 0, 2, 2, 0]), np.full(8, 0.6))
    array([0, 0, 0, 0, 0, 2, 2, 0])
    """
    # The cheapest path changes only where the table's answer does, so runs stand in for steps.
    starts = np.flatnonzero(np.diff(kinds, prepend=-1))
    options = np.arange(kinds.max() + 1)
    overruling = (options != kinds[starts, None]) * (1 + _TIE_BREAK * (options > 0))
    totals, came_from = np.zeros(len(options)), []
    for run_costs in overruling * np.add.reduceat(costs, starts)[:, None]:
        changed = totals.min() + _CHANGE
        came_from.append(np.where(totals <= changed, options, totals.argmin()))
        totals = np.minimum(totals, changed) + run_costs
    path = [totals.argmin()]
    for previous in came_from[:0:-1]:
        path.append(previous[path[-1]])
    return np.repeat(path[::-1], np.diff(starts, append=len(kinds)))
