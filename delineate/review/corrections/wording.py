"""The reasons of a corrected result: what the reviewer decided, and what the result now holds."""

import numpy as np
import pandas as pd

from delineate.report.style import format_duration, format_share
from delineate.review.corrections.marks import Corrections, MarkedEvent
from delineate.review.corrections.spans import find_inside, total_seconds
from delineate.rhythm.triage import HIGH_V_BURDEN, describe_events, measure_burden
from delineate.rhythm.verdict import Label, Rhythm


def explain_corrections(corrections: Corrections, computed: Rhythm, label: Label) -> list[str]:
    """Say who chose the label, and what else the reviewer changed."""
    sentences = []
    if corrections.label is None and label != computed.label:
        sentences.append(
            f"The rhythm is {label} because of the reviewer's events; "
            f"without them the model found {computed.label}."
        )
    elif corrections.label is not None and label != computed.label:
        sentences.append(
            f"The reviewer set the rhythm to {label}; the model found {computed.label}."
        )
    elif corrections.label is not None and corrections.episodes != computed.episodes:
        sentences.append("The reviewer set the AF episodes; the model found AF at other times.")
    elif corrections.label is not None:
        sentences.append(f"The reviewer confirmed the model's rhythm, {label}.")
    if changes := _list_changes(corrections):
        sentences.append(f"The reviewer {_join(changes)}; the result was worked out again.")
    return sentences


def explain_outcome(rhythm: Rhythm, beats: pd.DataFrame) -> list[str]:
    """Describe a rhythm that the model's own reasons no longer fit."""
    sentences = []
    if rhythm.episodes:
        sentences.append(
            f"{_count(len(rhythm.episodes), 'AF episode')}, "
            f"{format_share(rhythm.af_burden)} of the readable time."
        )
    sentences += describe_events(rhythm.events)
    if (v_burden := measure_burden(beats, "V")) >= HIGH_V_BURDEN:
        sentences.append(
            f"{format_share(v_burden)} of the beats are ventricular; "
            f"from {HIGH_V_BURDEN:.0%} a recording needs review."
        )
    return sentences


def explain_added_event(event: MarkedEvent, beats: pd.DataFrame, fs: float) -> str:
    """Give the length of a reviewer's event, and its beats and their rate where it has some."""
    measured = format_duration(event.end_s - event.start_s)
    times_s = beats["r_peak"].to_numpy(float) / fs
    times_s = times_s[find_inside(times_s, [event])]
    if len(times_s) > 2:
        rate = 60 / np.diff(times_s).mean()
        measured += f", {len(times_s):,} beats at {rate:.0f} a minute"
    return f"Marked by the reviewer: {measured}."


def _list_changes(corrections: Corrections) -> list[str]:
    changes = []
    if waves := corrections.wave_changes:
        if waves.placed:
            changes.append(f"placed or moved {_count(len(waves.placed), 'wave')}")
        if (deleted := waves.count_deleted()) > 0:
            changes.append(f"deleted {_count(deleted, 'wave')}")
    if corrections.beat_types:
        changes.append(f"set the type of {_count(len(corrections.beat_types), 'beat')}")
    if corrections.added_events:
        changes.append(f"added {_count(len(corrections.added_events), 'event')}")
    if corrections.removed_events:
        changes.append(f"removed {_count(len(corrections.removed_events), 'event')}")
    if corrections.unreadable:
        length = format_duration(total_seconds(corrections.unreadable))
        changes.append(f"marked {length} as unreadable")
    return changes


def _count(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def _join(phrases: list[str]) -> str:
    """List phrases as a sentence does.

    >>> _join(["a"]), _join(["a", "b", "c"])
    ('a', 'a, b and c')
    """
    *others, last = phrases
    return f"{', '.join(others)} and {last}" if others else last
