"""The reasons of a corrected result: what the reviewer decided."""

from delineate.report.style import format_duration
from delineate.review.corrections.marks import Corrections
from delineate.review.corrections.spans import total_seconds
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
    if corrections.readable:
        changes.append(f"made {format_duration(total_seconds(corrections.readable))} readable")
    if corrections.rhythms:
        changes.append(f"named the rhythm of {format_duration(total_seconds(corrections.rhythms))}")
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
