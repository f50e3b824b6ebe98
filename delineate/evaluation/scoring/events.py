"""Scores of events in long recordings, against the same definitions on the reference's beats.

The definitions are spelled out here, apart from the product's code, so that a fault in that code
cannot move the reference with it.
"""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from delineate.arrays import Bools, Floats, find_runs
from delineate.datasets.records.holter import HolterRecord
from delineate.evaluation.scoring.bootstrap import Scores, Tally, draw_totals, estimate
from delineate.evaluation.scoring.holter import overlap_s
from delineate.result import Result
from delineate.rhythm.verdict import RAPID_BPM, EventKind, Span

SCORED_KINDS = (
    EventKind.PAUSE,
    EventKind.VENTRICULAR_RUN,
    EventKind.BIGEMINY,
    EventKind.TRIGEMINY,
    EventKind.SVT,
    EventKind.VENTRICULAR_FIBRILLATION,
)
_PAUSE_S = 2.0
_IN_A_ROW = 3  # the beats that make a run, and the cycles that make bigeminy or trigeminy


def find_reference_events(record: HolterRecord, fs: float) -> dict[EventKind, list[Span]]:
    """Apply the definition of each kind of event to a record's reference beats."""
    times_s, types = record.beats / fs, record.beat_types
    is_v = types == "V"
    fast_runs = [
        span
        for span, beats in _find_beat_runs(times_s, types == "S")
        if 60 * (beats - 1) > RAPID_BPM * span.duration_s
    ]
    return {
        EventKind.PAUSE: _find_pauses(times_s, record),
        EventKind.VENTRICULAR_RUN: [span for span, _ in _find_beat_runs(times_s, is_v)],
        EventKind.BIGEMINY: _find_cycles(times_s, is_v, beats_a_cycle=2),
        EventKind.TRIGEMINY: _find_cycles(times_s, is_v, beats_a_cycle=3),
        EventKind.SVT: fast_runs,
        EventKind.VENTRICULAR_FIBRILLATION: list(record.ventricular_fibrillation),
    }


def _find_pauses(times_s: Floats, record: HolterRecord) -> list[Span]:
    """A gap between beats is no pause where the signal fibrillates or cannot be read."""
    before = np.flatnonzero(np.diff(times_s) >= _PAUSE_S)
    gaps = [Span(times_s[index], times_s[index + 1]) for index in before]
    explained = (*record.ventricular_fibrillation, *record.unreadable)
    return [gap for gap in gaps if not overlap_s([gap], explained)]


def _find_beat_runs(times_s: Floats, chosen: Bools) -> list[tuple[Span, int]]:
    """Return each run of chosen beats, from its first beat to its last, with their number."""
    return [
        (Span(times_s[start], times_s[stop - 1]), int(stop - start))
        for start, stop in zip(*find_runs(chosen), strict=True)
        if stop - start >= _IN_A_ROW
    ]


def _find_cycles(times_s: Floats, is_v: Bools, beats_a_cycle: int) -> list[Span]:
    """Return the stretches in which every second, or every third, beat is ventricular."""
    v_beats = np.flatnonzero(is_v)
    starts, stops = find_runs(np.diff(v_beats) == beats_a_cycle)
    return [
        Span(times_s[v_beats[first]], times_s[v_beats[last]])
        for first, last in zip(starts, stops, strict=True)
        if last - first + 1 >= _IN_A_ROW
    ]


def list_events(result: Result, kind: EventKind) -> list[Span]:
    """Return the stretches of a result's events of one kind."""
    events = result.rhythm.events
    return [Span(event.start_s, event.end_s) for event in events if event.kind == kind]


def tally_events(record: HolterRecord, result: Result) -> Tally:
    """Count the marked and the found events of each kind, and those that overlap the other's."""
    tally: Tally = {"hours": result.recording.duration_s / 3600}
    for kind, marked in find_reference_events(record, result.recording.fs).items():
        found = list_events(result, kind)
        tally[f"{kind}.marked"] = len(marked)
        tally[f"{kind}.detected"] = _count_overlapping(marked, found)
        tally[f"{kind}.found"] = len(found)
        tally[f"{kind}.true"] = _count_overlapping(found, marked)
    return tally


def _count_overlapping(spans: Sequence[Span], others: Sequence[Span]) -> int:
    return sum(overlap_s([span], others) > 0 for span in spans)


def score_events(title: str, table: pd.DataFrame) -> Scores:
    """Pool the records' tallies, a row each."""
    totals = draw_totals(table)
    figures = {"hours": totals["hours"]}
    for kind in SCORED_KINDS:
        marked, found = totals[f"{kind}.marked"], totals[f"{kind}.found"]
        true = totals[f"{kind}.true"]
        figures[f"{kind}.marked_count"], figures[f"{kind}.found_count"] = marked, found
        figures[f"{kind}.sensitivity"] = 100 * totals[f"{kind}.detected"] / marked
        figures[f"{kind}.precision"] = 100 * true / found
        figures[f"{kind}.false_per_hour"] = (found - true) / totals["hours"]
    return Scores(title, len(table), estimate(figures), {"records": table})
