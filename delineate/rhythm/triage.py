"""What events and ventricular beats mean for a recording: its label, and its need of review."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from delineate.arrays import Strings
from delineate.beats.spans import as_spans
from delineate.rhythm.rules import TABLE
from delineate.rhythm.verdict import EVENT_NAMES, Event, EventKind, Label, Rhythm
from delineate.time_format import format_time

SUSTAINED_S = 30.0  # the conventional length from which an arrhythmia is called sustained
MOST_OF_A_STRIP = 0.5
LONG_PAUSE_S = 3.0  # the usual limit from which a Holter report lists a pause as significant
HIGH_V_BURDEN = 0.1  # from this share of the beats, ectopy can weaken the ventricles

_CONCLUSIONS = {row.meaning for row in TABLE}
_FIBRILLATION = EventKind.VENTRICULAR_FIBRILLATION
_OTHER_RHYTHMS = (EventKind.FLUTTER, EventKind.SVT, EventKind.AV_BLOCK, EventKind.VENTRICULAR_RUN)


def is_sustained(length_s: float, recording_s: float) -> bool:
    """Tell whether so many seconds of a rhythm are 30 s, or most of a shorter strip."""
    return length_s >= min(SUSTAINED_S, MOST_OF_A_STRIP * recording_s)


def make_event(
    kind: EventKind, start_s: float, end_s: float, reason: str, recording_s: float
) -> Event:
    """Return an event that knows whether it needs review.

    >>> make_event(EventKind.PAUSE, 4, 6.5, "No beat for 2.5 s.", recording_s=60).needs_review
    False
    """
    start_s, end_s = round(float(start_s), 3), round(float(end_s), 3)
    match kind:
        case EventKind.BIGEMINY | EventKind.TRIGEMINY:
            serious = False
        case EventKind.PAUSE:
            serious = end_s - start_s >= LONG_PAUSE_S
        case EventKind.SVT:
            serious = is_sustained(end_s - start_s, recording_s)
        case _:
            serious = True
    return Event(kind, start_s, end_s, reason, serious)


def measure_burden(beats: pd.DataFrame, beat_type: str) -> float:
    """Return the share of the readable beats that have a type, from 0 to 1."""
    types = beats["beat_type"].to_numpy(object)[beats["readable"].to_numpy(bool)]
    return float((types == beat_type).mean()) if len(types) else 0.0


def needs_review(label: Label, events: Sequence[Event], beats: pd.DataFrame) -> bool:
    """Tell whether a person should look: at all but sinus rhythm without a serious finding."""
    serious_event = any(event.needs_review for event in events)
    return label != Label.NSR or serious_event or measure_burden(beats, "V") >= HIGH_V_BURDEN


def overrides_sinus(events: Sequence[Event], recording_s: float) -> bool:
    """Tell whether events make a recording without AF `OTHER`.

    Any ventricular fibrillation does. So do flutter, SVT, block and ventricular runs that together
    fill 30 s or most of a strip.
    """
    if any(event.kind == _FIBRILLATION for event in events):
        return True
    filled = as_spans(event for event in events if event.kind in _OTHER_RHYTHMS)
    return is_sustained(float(np.diff(filled).sum()), recording_s)


def add_events(
    rhythm: Rhythm, events: Sequence[Event], beat_types: Strings, recording_s: float
) -> Rhythm:
    """Put events and ventricular beats into a verdict: its label, reasons and need of review.

    Args:
        beat_types: Those of the readable beats.
    """
    found = describe_events(events)
    if rhythm.label != Label.AF and overrides_sinus(events, recording_s):
        kinds = {event.kind for event in events} & {*_OTHER_RHYTHMS, _FIBRILLATION}
        causes = "; ".join(name for kind, name in EVENT_NAMES.items() if kind in kinds)
        rhythm = overrule(rhythm, f"The label is OTHER because of: {causes}.")
    reasons = [*found, *rhythm.reasons]
    ventricular, count = int((beat_types == "V").sum()), max(len(beat_types), 1)
    high_burden = ventricular / count >= HIGH_V_BURDEN
    if high_burden:
        reasons.append(
            f"Ventricular beats: {ventricular} of {count} ({ventricular / count:.0%}). "
            f"Under 1% is usual, and from {HIGH_V_BURDEN:.0%} they need review."
        )
    review = rhythm.needs_review or high_burden
    return replace(rhythm, reasons=tuple(reasons), events=tuple(events), needs_review=review)


def overrule(rhythm: Rhythm, reason: str) -> Rhythm:
    """Make a verdict `OTHER`, with `reason` in place of its own conclusion."""
    measured = [sentence for sentence in rhythm.reasons if sentence not in _CONCLUSIONS]
    return replace(rhythm, label=Label.OTHER, reasons=(reason, *measured))


def describe_events(events: Sequence[Event]) -> list[str]:
    """Name the kinds of event found in one sentence, or in none if there are none."""
    kinds = []
    for kind, name in EVENT_NAMES.items():
        starts_s = [event.start_s for event in events if event.kind == kind]
        if starts_s:
            when = "at" if len(starts_s) == 1 else f"{len(starts_s)} times, first at"
            kinds.append(f"{name} ({when} {format_time(starts_s[0])})")
    return [f"Found: {'; '.join(kinds)}."] if kinds else []
