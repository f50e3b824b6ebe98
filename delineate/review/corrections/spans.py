"""The arithmetic of `beats.spans`, for the `Span`s and events of a verdict."""

from collections.abc import Iterable, Sequence

from delineate.arrays import Bools, Floats
from delineate.beats import spans as arithmetic
from delineate.beats.spans import Timed, as_spans
from delineate.rhythm.verdict import Span


def overlap(first: Timed, second: Timed) -> bool:
    return first.start_s < second.end_s and second.start_s < first.end_s


def join_spans(spans: Iterable[Timed]) -> tuple[Span, ...]:
    """Put spans in order, and make one of those that touch."""
    return subtract_spans(spans, ())


def subtract_spans(spans: Iterable[Timed], holes: Iterable[Timed]) -> tuple[Span, ...]:
    """Return what is left of spans outside the holes.

    >>> subtract_spans([Span(4, 9), Span(0, 4)], [Span(0, 2), Span(5, 12)])
    (Span(start_s=2.0, end_s=5.0),)
    """
    left = arithmetic.subtract_spans(as_spans(spans), as_spans(holes))
    return tuple(Span(start_s, end_s) for start_s, end_s in left.tolist() if end_s > start_s)


def intersect_spans(first: Sequence[Timed], second: Sequence[Timed]) -> tuple[Span, ...]:
    return subtract_spans(first, subtract_spans(first, second))


def total_seconds(spans: Iterable[Timed]) -> float:
    return sum(span.end_s - span.start_s for span in spans)


def find_inside(times_s: Floats, spans: Iterable[Timed]) -> Bools:
    """Tell which times lie in a span."""
    return arithmetic.contains(as_spans(spans), times_s)
