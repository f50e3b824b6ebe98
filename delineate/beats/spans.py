"""Stretches of a recording, as (n, 2) arrays of starts and ends in seconds, in order and apart."""

from collections.abc import Iterable, Sequence
from typing import Protocol

import numpy as np

from delineate.arrays import Bools, Floats

NO_SPANS: Floats = np.empty((0, 2))


class Timed(Protocol):
    @property
    def start_s(self) -> float: ...

    @property
    def end_s(self) -> float: ...


def as_spans(stretches: Iterable[Timed]) -> Floats:
    """Return the time that episodes, events or the like cover."""
    return merge_spans(np.reshape([(each.start_s, each.end_s) for each in stretches], (-1, 2)))


def merge_spans(spans: Floats, bridge_s: float = 0) -> Floats:
    """Order any spans, and join those that touch or are at most `bridge_s` apart.

    >>> merge_spans(np.array([[4, 5], [0, 3], [1, 2], [3, 3.5]])).tolist()
    [[0.0, 3.5], [4.0, 5.0]]
    """
    if len(spans) < 2:
        return spans
    starts, ends = spans[np.argsort(spans[:, 0])].T
    ends = np.maximum.accumulate(ends)
    apart = starts[1:] > ends[:-1] + bridge_s
    return np.column_stack([starts[np.append(True, apart)], ends[np.append(apart, True)]])


def subtract_spans(spans: Floats, removed: Floats) -> Floats:
    """Return what is left of `spans` outside `removed`.

    >>> subtract_spans(np.array([[0, 9.0]]), np.array([[2, 3.0], [8, 10.0]])).tolist()
    [[0.0, 2.0], [3.0, 8.0]]
    """
    if not len(spans) or not len(removed):
        return spans
    between = np.concatenate([[-np.inf], removed.ravel(), [np.inf]]).reshape(-1, 2)
    return intersect_spans([spans, between])


def intersect_spans(all_spans: Sequence[Floats]) -> Floats:
    """Return the time that every one of several sets of spans covers."""
    edges = np.concatenate(all_spans).ravel()
    steps = np.tile([1, -1], len(edges) // 2)
    order = np.lexsort((steps, edges))
    covered = np.flatnonzero(np.cumsum(steps[order]) == len(all_spans))
    return np.column_stack([edges[order][covered], edges[order][covered + 1]])


def overlaps(spans: Floats, starts: Floats, ends: Floats) -> Bools:
    """Tell which of the intervals from `starts` to `ends` meet one of the spans."""
    begun = np.searchsorted(spans[:, 0], ends, "right")
    ended = np.searchsorted(spans[:, 1], starts, "right")
    met: Bools = begun > ended
    return met


def contains(spans: Floats, times_s: Floats) -> Bools:
    """Tell which times lie in one of the spans."""
    return overlaps(spans, times_s, times_s)


def seconds_before(spans: Floats, times_s: Floats) -> Floats:
    """Return how many seconds of the spans lie before each time."""
    totals_s = np.append(0, np.cumsum(np.diff(spans)))
    at_edges_s = np.repeat(totals_s, 2)[:-1]  # at 0, and at each start and end
    seconds: Floats = np.interp(times_s, np.append(0, spans), at_edges_s)
    return seconds


def total_seconds(spans: Floats) -> float:
    """Return the time that spans cover."""
    return float((spans[:, 1] - spans[:, 0]).sum())
