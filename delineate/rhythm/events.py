"""The events of a timeline: its arrhythmias other than AF, and the patterns of ectopic beats."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from delineate.arrays import find_runs
from delineate.beats.spans import as_spans, subtract_spans
from delineate.beats.table import BeatTable
from delineate.rhythm.interruptions import IN_A_ROW, find_pauses
from delineate.rhythm.marks import Marks, explain_mark
from delineate.rhythm.parts import keep_within, spans_of
from delineate.rhythm.urgency import make_event
from delineate.rhythm.verdict import EVENT_OF, Event, EventKind, Mark, Part
from delineate.rhythm.verdict import RhythmKind as Kind
from delineate.rhythm.wording import MAY_BE_VENTRICULAR

_PATTERNS = ((EventKind.BIGEMINY, 2, "second"), (EventKind.TRIGEMINY, 3, "third"))


def list_events(parts: Sequence[Part], table: BeatTable, marks: Marks) -> tuple[Event, ...]:
    """Return the events by their start."""
    events = []
    for part in _split_pauses(parts, table, marks):
        if kind := EVENT_OF.get(part.kind):
            event = make_event(kind, part.start_s, part.end_s, part.reason, table.duration_s)
            is_wide = MAY_BE_VENTRICULAR in part.reason
            events.append(replace(event, needs_review=True) if is_wide else event)
    readable_s = spans_of(parts, *(kind for kind in Kind if kind != Kind.UNREADABLE))
    for kind, period, ordinal in _PATTERNS if len(readable_s) else ():
        for found in marks.drop_ruled_out(kind, _find_pattern(kind, period, table)):
            cycles = (table.beat_type[table.rows_between(found.start_s, found.end_s)] == "V").sum()
            reason = f"Every {ordinal} beat is ventricular, {cycles} times in a row."
            events.append(make_event(kind, found.start_s, found.end_s, reason, table.duration_s))
        for mark in (mark for mark in marks.marked if mark.kind == kind):
            reason = explain_mark(mark, table)
            events.append(make_event(kind, mark.start_s, mark.end_s, reason, table.duration_s))
    return tuple(sorted(events, key=lambda event: event.start_s))


def _split_pauses(parts: Sequence[Part], table: BeatTable, marks: Marks) -> list[Part]:
    """Make each long RR interval a pause of its own: also one of several, or one in a block."""
    slow_s = spans_of(parts, Kind.PAUSE, Kind.AV_BLOCK, Kind.VENTRICULAR)
    if not len(slow_s):
        return list(parts)
    pauses = keep_within(marks.drop_ruled_out(Kind.PAUSE, find_pauses(table)), slow_s)
    unsplit = keep_within(parts, subtract_spans(spans_of(parts, Kind.PAUSE), as_spans(pauses)))
    return [*(part for part in parts if part.kind != Kind.PAUSE), *unsplit, *pauses]


def _find_pattern(kind: EventKind, period: int, table: BeatTable) -> list[Mark]:
    """Find three or more ventricular beats that are each the second, or each the third, beat."""
    ventricular = np.flatnonzero(table.beat_type == "V")
    unbroken = np.diff(np.cumsum(np.isnan(table.rr_ms))[ventricular]) == 0
    return [
        Mark(kind, *table.time_s[ventricular[[first, last]]].tolist())
        for first, last in zip(*find_runs((np.diff(ventricular) == period) & unbroken), strict=True)
        if last - first + 1 >= IN_A_ROW
    ]
