"""Arithmetic on stretches of time. page/state/spans.js does the same in the browser."""

from collections.abc import Iterable, Sequence
from typing import Protocol

import numpy as np

from delineate.arrays import Bools, Floats
from delineate.rhythm.verdict import Span


class Timed(Protocol):
    """A span or an event."""

    @property
    def start_s(self) -> float: ...

    @property
    def end_s(self) -> float: ...


def overlap(first: Timed, second: Timed) -> bool:
    return first.start_s < second.end_s and second.start_s < first.end_s


def join_spans(spans: Iterable[Timed]) -> tuple[Span, ...]:
    """Put spans in order, and make one of those that touch.

    >>> join_spans([Span(4, 6), Span(1, 4)])
    (Span(start_s=1, end_s=6),)
    """
    joined: list[Span] = []
    for span in sorted(spans, key=lambda span: span.start_s):
        if joined and span.start_s <= joined[-1].end_s:
            joined[-1] = Span(joined[-1].start_s, max(joined[-1].end_s, span.end_s))
        else:
            joined.append(Span(span.start_s, span.end_s))
    return tuple(joined)


def subtract_spans(spans: Iterable[Timed], holes: Iterable[Timed]) -> tuple[Span, ...]:
    """Return what is left of spans outside the holes.

    >>> subtract_spans([Span(0, 9)], [Span(0, 2), Span(5, 12)])
    (Span(start_s=2, end_s=5),)
    """
    holes = join_spans(holes)
    left = []
    for span in spans:
        start_s = span.start_s
        for hole in holes:
            if overlap(span, hole):
                left.append(Span(start_s, hole.start_s))
                start_s = hole.end_s
        left.append(Span(start_s, span.end_s))
    return tuple(span for span in left if span.duration_s > 0)


def total_seconds(spans: Iterable[Timed]) -> float:
    return sum(span.end_s - span.start_s for span in spans)


def lies_mostly_in(span: Timed, others: Sequence[Timed]) -> bool:
    return total_seconds(subtract_spans([span], others)) < total_seconds([span]) / 2


def find_inside(times_s: Floats, spans: Iterable[Timed]) -> Bools:
    """Tell which times lie in a span."""
    edges_s = [edge for span in join_spans(spans) for edge in (span.start_s, span.end_s)]
    inside: Bools = np.searchsorted(edges_s, times_s, "right") % 2 == 1
    return inside
