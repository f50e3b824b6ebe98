"""What events and ventricular beats mean for a recording: whether it needs review."""

from collections.abc import Sequence

import pandas as pd

from delineate.rhythm.verdict import Event, EventKind, Label

SUSTAINED_S = 30.0  # the conventional length from which an arrhythmia is called sustained
MOST_OF_A_STRIP = 0.5
LONG_PAUSE_S = 3.0  # the usual limit from which a Holter report lists a pause as significant
HIGH_V_BURDEN = 0.1  # from this share of the beats, ectopy can weaken the ventricles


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
