"""What a person should look at, and in which order."""

from collections.abc import Mapping, Sequence

import pandas as pd

from delineate.beats.readability import LONG_PAUSE_S
from delineate.beats.spans import total_seconds
from delineate.beats.table import BeatTable
from delineate.rhythm.interruptions import MOST
from delineate.rhythm.parts import spans_of
from delineate.rhythm.verdict import EVENT_NAMES, EVENT_OF, RHYTHM_NAMES, Event, EventKind, Part
from delineate.rhythm.verdict import RhythmKind as Kind
from delineate.time_format import format_duration

SUSTAINED_S = 30.0  # the conventional length from which an arrhythmia is called sustained
HIGH_V_BURDEN = 0.1  # from this share of the beats, ectopy can weaken the ventricles
SCRAP_S = 3.0  # a shorter rhythm is only what is left between two runs
_VERY_SLOW_BPM = 40.0  # slower than this, sinus rhythm may be a block whose P waves were missed
_PATTERNS = (EventKind.BIGEMINY, EventKind.TRIGEMINY)


def is_sustained(length_s: float, recording_s: float) -> bool:
    """Tell whether so many seconds of a rhythm are 30 s, or most of a shorter strip."""
    return length_s >= min(SUSTAINED_S, MOST * recording_s)


def make_event(
    kind: EventKind, start_s: float, end_s: float, reason: str, recording_s: float
) -> Event:
    """Return an event that knows whether it needs review.

    >>> make_event(EventKind.PAUSE, 4, 6.5, "No beat for 2.5 s.", recording_s=60).needs_review
    False
    """
    start_s, end_s = round(float(start_s), 3), round(float(end_s), 3)
    match kind:
        case EventKind.PAUSE:
            serious = end_s - start_s >= LONG_PAUSE_S
        case EventKind.SVT:
            serious = is_sustained(end_s - start_s, recording_s)
        case _:
            serious = kind not in _PATTERNS
    return Event(kind, start_s, end_s, reason, serious)


def measure_burden(beats: pd.DataFrame, beat_type: str) -> float:
    """Return the share of the readable beats that have a type, from 0 to 1."""
    types = beats["beat_type"].to_numpy(object)[beats["readable"].to_numpy(bool)]
    return float((types == beat_type).mean()) if len(types) else 0.0


def list_doubts(parts: Sequence[Part]) -> list[Kind]:
    """Return the kinds that are no events and yet need review."""
    kinds = (Kind.AF, Kind.PACED, Kind.UNCERTAIN)
    return [kind for kind in kinds if total_seconds(spans_of(parts, kind)) >= SCRAP_S]


def list_cautions(table: BeatTable, readable_share: float) -> list[str]:
    """Return a sentence for each thing that is no rhythm, and yet needs review."""
    cautions = []
    ventricular, count = int((table.beat_type == "V").sum()), max(len(table.beat_type), 1)
    if ventricular / count >= HIGH_V_BURDEN:
        cautions.append(
            f"Ventricular beats: {ventricular} of {count} ({ventricular / count:.0%}). "
            f"Under 1% is usual, and from {HIGH_V_BURDEN:.0%} they need review."
        )
    if readable_share < MOST:
        cautions.append("Most of the recording cannot be read, so the label is of the rest alone.")
    if table.heart_rate and table.heart_rate < _VERY_SLOW_BPM:
        rate = f"{int(table.heart_rate)} a minute"
        cautions.append(f"The heart rate is very slow: {rate}, where 50 to 100 is usual.")
    return cautions


def list_findings(
    parts: Sequence[Part],
    events: Sequence[Event],
    in_full: Mapping[Kind, list[str]],
    duration_s: float,
) -> list[str]:
    """Say each finding once, the most urgent first: `in_full`, or else by its longest stretch."""
    told = {*list_doubts(parts), *in_full}
    sentences = []
    for kind in map(Kind, RHYTHM_NAMES):
        found: Sequence[Part | Event] = []
        if kind in EVENT_OF:
            found = [event for event in events if event.kind == EVENT_OF[kind]]
        elif kind in told:
            found = [part for part in parts if part.kind == kind]
        sentences += in_full.get(kind) or _describe(RHYTHM_NAMES[kind], found, duration_s)
    for pattern in _PATTERNS:
        found = [event for event in events if event.kind == pattern]
        sentences += _describe(EVENT_NAMES[pattern], found, duration_s)
    return sentences


def _describe(name: str, found: Sequence[Part | Event], duration_s: float) -> list[str]:
    if not found:
        return []
    longest = max(found, key=lambda each: each.duration_s)
    extent = f"{len(found):,} times, the longest for" if len(found) > 1 else "once, for"
    extent = f"{extent} {format_duration(longest.duration_s)}"
    if longest.duration_s > duration_s - 0.01:
        extent = "throughout"
    return [f"{name}, {extent}. {longest.reason}"]
