"""Merging the rhythm, the events, and what is readable."""

from collections.abc import Sequence
from itertools import product
from typing import Any

from delineate.report.style import format_duration
from delineate.review.corrections.marks import MARKED_RHYTHMS, Corrections, MarkedEvent
from delineate.review.corrections.spans import (
    intersect_spans,
    join_spans,
    subtract_spans,
    total_seconds,
)
from delineate.review.merging.conflicts import Conflict, Referee, Versions
from delineate.rhythm.verdict import EVENT_NAMES, RHYTHM_NAMES, EventKind, Label, Mark, Span

Spans = tuple[Span, ...]
Layers = dict[str, Spans]  # for each kind of mark, the time that it covers

_NAMES = {"af": "AF", "unreadable": "Unreadable", "readable": "Readable"} | EVENT_NAMES
_NAMES |= {kind: RHYTHM_NAMES[kind] for kind in MARKED_RHYTHMS}
_RIVALS = [  # two marks of one group cannot hold at the same time
    {"af", EventKind.FLUTTER, EventKind.SVT, *MARKED_RHYTHMS},
    *({"unreadable", kind} for kind in ("readable", *EventKind)),
]


def merge_stretches(
    versions: Versions[Corrections], model_episodes: Sequence[Span], referee: Referee
) -> dict[str, Any]:
    """Return the merged label, episodes, events and readable and unreadable stretches."""
    layers = versions.map(lambda each: _list_layers(each, tuple(model_episodes)))
    merged = {kind: _merge_spans(Versions(*(each[kind] for each in layers))) for kind in _NAMES}
    rhythms = versions.map(lambda each: (each.label, each.episodes))
    if rhythms.clash and rhythms.earlier[0] is rhythms.later[0] is Label.AF:
        label: Label | None = Label.AF
    else:
        label, merged["af"] = referee.merge(rhythms, "The rhythm", _describe_rhythm)
    _part_rivals(merged, layers, referee)

    added = [
        MarkedEvent(kind, span.start_s, span.end_s) for kind in EventKind for span in merged[kind]
    ]
    named = [
        Mark(kind, span.start_s, span.end_s) for kind in MARKED_RHYTHMS for span in merged[kind]
    ]
    base, earlier, later = versions.map(lambda each: set(each.removed_events))
    removed = (earlier & later) | ((earlier | later) - base)
    return {
        "label": Label.OTHER if label is Label.AF and not merged["af"] else label,
        "episodes": merged["af"],
        "shelved_episodes": versions.map(lambda each: each.shelved_episodes).changed,
        "added_events": tuple(sorted(added, key=_order_event)),
        "removed_events": tuple(sorted(removed, key=_order_event)),
        "rhythms": tuple(sorted(named, key=_order_event)),
        "unreadable": merged["unreadable"],
        "readable": merged["readable"],
    }


def _list_layers(corrections: Corrections, model_episodes: Spans) -> Layers:
    layers: Layers = {
        kind: join_spans(event for event in corrections.added_events if event.kind == kind)
        for kind in EventKind
    }
    for kind in MARKED_RHYTHMS:
        layers[kind] = join_spans(mark for mark in corrections.rhythms if mark.kind == kind)
    by_model = subtract_spans(model_episodes, corrections.rhythms)
    return layers | {
        "af": by_model if corrections.label is None else corrections.episodes,
        "unreadable": corrections.unreadable,
        "readable": corrections.readable,
    }


def _merge_spans(spans: Versions[Spans]) -> Spans:
    """Keep the time that neither side took away, and add the time that either side added."""
    kept = intersect_spans(spans.earlier, spans.later)
    added = subtract_spans([*spans.earlier, *spans.later], spans.base)
    return join_spans([*kept, *added])


def _part_rivals(merged: Layers, layers: Versions[Layers], referee: Referee) -> None:
    """Where the sides gave the same time marks that rule each other out, take the loser's away."""
    for first, second in product(_NAMES, repeat=2):
        if first == second or not any({first, second} <= group for group in _RIVALS):
            continue
        by_earlier = subtract_spans(layers.earlier[first], layers.later[first])
        by_later = subtract_spans(layers.later[second], layers.earlier[second])
        both_hold = intersect_spans(merged[first], merged[second])
        for span in intersect_spans(intersect_spans(by_earlier, by_later), both_hold):
            what = f"A stretch of {format_duration(span.duration_s)}"
            conflict = Conflict(what, span.start_s, _NAMES[first], _NAMES[second])
            loser = second if referee.earlier_wins(conflict) else first
            merged[loser] = subtract_spans(merged[loser], [span])


def _describe_rhythm(rhythm: tuple[Label | None, Spans]) -> str:
    label, episodes = rhythm
    if label is Label.AF:
        return f"AF for {format_duration(total_seconds(episodes))}"
    return label or "the model's"


def _order_event(event: MarkedEvent | Mark) -> tuple[float, float, str]:
    return event.start_s, event.end_s, event.kind
