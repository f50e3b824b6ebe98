"""Tools for the parts of a timeline."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np

from delineate.arrays import Floats, Strings
from delineate.beats.spans import as_spans, contains
from delineate.rhythm.verdict import Part, RhythmKind


def stack_parts(layers: Iterable[Sequence[Part]], duration_s: float) -> tuple[Part, ...]:
    """Return what is seen from above, to the millisecond. The first layer covers all the time.

    Neighbours of one kind become one part, with the reason of the longest.
    """
    parts = [part for layer in layers for part in layer]
    spans_s = np.clip([(part.start_s, part.end_s) for part in parts], 0, duration_s).round(3)
    edges_s = np.unique(spans_s)
    owners = np.zeros(len(edges_s) - 1, int)
    for index, (first, stop) in enumerate(np.searchsorted(edges_s, spans_s).tolist()):
        owners[first:stop] = index
    seen: list[Part] = []
    longest_s = 0.0
    for owner, start_s, end_s in zip(owners, edges_s.tolist(), edges_s[1:].tolist(), strict=False):
        kind, reason = parts[owner].kind, parts[owner].reason
        if not seen or seen[-1].kind != kind:
            seen.append(Part(kind, start_s, end_s, reason))
            longest_s = end_s - start_s
        else:
            reason = reason if end_s - start_s > longest_s else seen[-1].reason
            seen[-1] = replace(seen[-1], end_s=end_s, reason=reason)
            longest_s = max(longest_s, end_s - start_s)
    return tuple(seen) or (parts[-1],)


def kinds_at(parts: Sequence[Part], times_s: Floats) -> Strings:
    """Return the kind of a timeline at each time."""
    changes_s = [part.start_s for part in parts[1:]]
    return np.array([part.kind for part in parts])[np.searchsorted(changes_s, times_s, "right")]


def spans_of(parts: Iterable[Part], *kinds: RhythmKind) -> Floats:
    """Return the (n, 2) stretches that have one of the kinds."""
    return as_spans(part for part in parts if part.kind in kinds)


def keep_within(parts: Sequence[Part], spans_s: Floats) -> list[Part]:
    """Return the parts whose middles lie in the spans."""
    inside = contains(spans_s, np.array([(part.start_s + part.end_s) / 2 for part in parts]))
    return [part for part, is_inside in zip(parts, inside, strict=True) if is_inside]
