"""The published methods know only AF. What else the rules found still holds."""

from dataclasses import replace

import pandas as pd

from delineate.beats.spans import as_spans, subtract_spans, total_seconds
from delineate.rhythm.marks import MARKED
from delineate.rhythm.parts import spans_of, stack_parts
from delineate.rhythm.urgency import HIGH_V_BURDEN, measure_burden
from delineate.rhythm.verdict import EventKind, Label, Part, Rhythm, RhythmKind, to_spans

_DECIDED_BY_METHOD = (RhythmKind.SINUS, RhythmKind.AF, RhythmKind.UNCERTAIN)
_OUTSIDE_AF = {Label.OTHER: RhythmKind.UNCERTAIN, Label.UNREADABLE: RhythmKind.UNREADABLE}


def merge_with_rules(by_method: Rhythm, by_rules: Rhythm, beats: pd.DataFrame) -> Rhythm:
    """Give a method's verdict a timeline, and the events and the warnings of the rules."""
    events = by_rules.events
    kept = [part for part in by_rules.timeline if part.kind not in _DECIDED_BY_METHOD]
    if by_method.label == Label.UNREADABLE:  # which leaves only what rests on no beats
        events = tuple(each for each in events if each.kind == EventKind.VENTRICULAR_FIBRILLATION)
        kept = [part for part in kept if part.kind == RhythmKind.VENTRICULAR_FIBRILLATION]
    if by_method.episodes:
        by_method = _yield_to_reviewer(by_method, kept)
    reason, duration_s = " ".join(by_method.reasons), by_rules.timeline[-1].end_s
    outside = Part(_OUTSIDE_AF.get(by_method.label, RhythmKind.SINUS), 0, duration_s, reason)
    af = [Part(RhythmKind.AF, span.start_s, span.end_s, reason) for span in by_method.episodes]
    cautioned = by_rules.label in (Label.NSR, Label.UNREADABLE) and by_rules.needs_review
    return replace(
        by_method,
        events=events,
        needs_review=cautioned or measure_burden(beats, "V") >= HIGH_V_BURDEN,
        timeline=stack_parts([[outside], af, kept], duration_s),
    )


def _yield_to_reviewer(by_method: Rhythm, kept: list[Part]) -> Rhythm:
    """Take a reviewer's flutter and SVT out of a method's AF."""
    marked = [part for part in kept if part.reason.startswith(MARKED)]
    found_s = as_spans(by_method.episodes)
    left_s = subtract_spans(found_s, spans_of(marked, RhythmKind.FLUTTER, RhythmKind.SVT))
    if total_seconds(left_s) == total_seconds(found_s):
        return by_method
    burden = by_method.af_burden * total_seconds(left_s) / total_seconds(found_s)
    label = Label.AF if len(left_s) else Label.OTHER
    return replace(by_method, label=label, episodes=to_spans(left_s), af_burden=burden)
