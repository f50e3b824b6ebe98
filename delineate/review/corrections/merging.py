"""Two sets of corrections to one recording as one, so that neither is lost."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import replace

import pandas as pd

from delineate.review.corrections.marks import Corrections, MarkedEvent
from delineate.review.corrections.spans import join_spans, overlap
from delineate.review.corrections.wave_rows import (
    WaveChanges,
    WaveRow,
    compare_waves,
    find_overlapping,
    has_counterpart,
    in_order,
    list_rows,
    parse_waves,
)

_MOST_PLACED = 0.25  # a reviewer moves a smaller share of the waves; another model moves more


def infer_wave_changes(
    first: Corrections, second: Corrections, proposed: pd.DataFrame
) -> tuple[Corrections, Corrections]:
    """Fill in the `wave_changes` that format 1 lacks, from the waves that the model finds now."""
    original = list_rows(proposed)
    rows = [list_rows(first.waves), list_rows(second.waves)]
    if any(len(compare_waves(original, each).placed) > _MOST_PLACED * len(each) for each in rows):
        original = _guess_original(rows[0], rows[1], original)
    first, second = (
        replace(each, wave_changes=each.wave_changes or compare_waves(original, waves))
        for each, waves in zip((first, second), rows, strict=True)
    )
    return first, second


def _guess_original(
    first: list[WaveRow], second: list[WaveRow], proposed: list[WaveRow]
) -> list[WaveRow]:
    """Guess the waves of an earlier model, from which two sets of corrections started.

    Where the sets differ, the one that is nearer to today's model is taken to be unchanged.
    """

    def measure_distance(row: WaveRow) -> float:
        distances = (
            abs(row.onset - own.onset) + abs(row.peak - own.peak) + abs(row.offset - own.offset)
            for own in find_overlapping(proposed, row)
            if own.wave == row.wave
        )
        return min(distances, default=math.inf)

    original = []
    for rows, others in ((first, second), (second, first)):
        for row in rows:
            rivals = [other for other in find_overlapping(others, row) if other.wave == row.wave]
            if rivals:
                unchanged = measure_distance(row) <= min(map(measure_distance, rivals))
            else:
                unchanged = has_counterpart(proposed, row)
            if unchanged:
                original.append(row)
    return in_order({row.place: row for row in original}.values())


def merge_corrections(earlier: Corrections, later: Corrections) -> Corrections:
    """Keep the edits of both. Where both changed the same thing, the later one stands.

    A set that does not know its `wave_changes` counts as having changed no wave.
    """
    waves, changes = _merge_waves(earlier, later)
    r_peaks = {row.peak for row in waves if row.wave == "qrs"}
    beat_types = _carry_beat_types(earlier, waves) | _carry_beat_types(later, waves)
    ruling = earlier if later.label is None else later
    openings = {*earlier.edit_counts, *later.edit_counts}
    redecided = (*later.added_events, *later.removed_events)
    return replace(
        later,
        waves=parse_waves(waves, later.n_samples),
        wave_changes=changes,
        beat_types={peak: beat_types[peak] for peak in r_peaks & beat_types.keys()},
        label=ruling.label,
        episodes=ruling.episodes,
        shelved_episodes=ruling.shelved_episodes,
        added_events=_keep_others(earlier.added_events, redecided) + later.added_events,
        removed_events=_keep_others(earlier.removed_events, redecided) + later.removed_events,
        unreadable=join_spans([*earlier.unreadable, *later.unreadable]),
        reviewed_at=later.reviewed_at or earlier.reviewed_at,
        edit_counts={
            opening: max(earlier.edit_counts.get(opening, 0), later.edit_counts.get(opening, 0))
            for opening in sorted(openings)
        },
    )


def _merge_waves(earlier: Corrections, later: Corrections) -> tuple[list[WaveRow], WaveChanges]:
    """Start from the later waves, and redo each earlier change that they did not touch."""
    first, second = earlier.wave_changes or WaveChanges(), later.wave_changes or WaveChanges()
    later_placed, later_removed = in_order(second.placed), in_order(second.removed)
    later_places = {row.place for row in later_placed}

    def was_changed_again(row: WaveRow) -> bool:
        return has_counterpart(later_removed, row) or bool(find_overlapping(later_placed, row))

    placed = in_order(row for row in first.placed if not was_changed_again(row))
    earlier_removed = in_order(first.removed)
    kept, removed = [], list(later_removed)
    for row in list_rows(later.waves):
        displaced = has_counterpart(earlier_removed, row) or find_overlapping(placed, row)
        if displaced and row.place not in later_places:
            removed.append(row)
        else:
            kept.append(row)
    changes = WaveChanges(tuple(in_order([*placed, *later_placed])), tuple(in_order(removed)))
    return in_order([*kept, *placed]), changes


def _carry_beat_types(corrections: Corrections, waves: Sequence[WaveRow]) -> dict[int, str]:
    """Key the types by the R peaks of the merged waves, which the other set may have moved."""
    carried = {}
    for peak, beat_type in corrections.beat_types.items():
        for row in find_overlapping(waves, WaveRow("qrs", peak, peak, peak, 1)):
            carried[row.peak] = beat_type
    return carried


def _keep_others(
    events: Iterable[MarkedEvent], redecided: Sequence[MarkedEvent]
) -> tuple[MarkedEvent, ...]:
    return tuple(
        event
        for event in events
        if not any(event.kind == other.kind and overlap(event, other) for other in redecided)
    )
