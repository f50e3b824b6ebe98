"""Merging the waves and the beat types."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import partial
from typing import Any

from delineate.report.style import WAVE_NAMES
from delineate.review.corrections.document import change_waves
from delineate.review.corrections.marks import Corrections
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
from delineate.review.merging.conflicts import Conflict, Referee, Versions

Rows = list[WaveRow]


def merge_waves(versions: Versions[Corrections], referee: Referee) -> dict[str, Any]:
    """Return the merged `waves`, `wave_changes` and `beat_types`.

    The sets may be of different models, so each one's changes are made to the later one's waves.
    """
    later = versions.later
    rows = versions.map(
        lambda each: list_rows(change_waves(later, each.wave_changes or WaveChanges()))
    )
    types = Versions(*map(_key_types, versions, rows))
    merged = _merge_rows(rows, types, later.fs, referee)
    return {
        "waves": parse_waves(merged, later.n_samples),
        "wave_changes": compare_waves(list_rows(change_waves(later, WaveChanges())), merged),
        "beat_types": _merge_types(types, merged, later.fs, referee),
    }


def _key_types(corrections: Corrections, rows: Rows) -> dict[WaveRow, str]:
    """Key the beat types by the QRS complex that holds each R peak."""
    return {
        row: beat_type
        for peak, beat_type in corrections.beat_types.items()
        for row in find_overlapping(rows, WaveRow("qrs", peak, peak, peak, 1))
        if row.wave == "qrs"
    }


def _merge_rows(
    rows: Versions[Rows], types: Versions[dict[WaveRow, str]], fs: float, referee: Referee
) -> Rows:
    """Take each place that was touched from one side, whole, so that no waves can overlap."""
    touched = []
    for side in (rows.earlier, rows.later):
        changes = compare_waves(rows.base, side)
        touched += [*changes.placed, *changes.removed]
    merged = set(rows.base)
    for place in _join_overlapping(touched):
        found = rows.map(partial(_find_rows, place=place))
        chosen = found.changed
        typed = Versions(*map(_attach_types, found, types))
        # A type goes with a beat that the other side moved, but needs the beat to be there.
        loses_beat = any(
            row.wave == "qrs" and not has_counterpart(chosen, row) for row in found.base
        )
        if found.clash or (loses_beat and typed.clash):
            describe = partial(_describe_waves, fs=fs)
            chosen = [
                row for row, _ in referee.merge(typed, "The waves", describe, place.onset / fs)
            ]
        merged.difference_update(found.base)
        merged.update(chosen)
    return in_order(merged)


def _join_overlapping(rows: Rows) -> Iterator[WaveRow]:
    """Yield a stand-in for each chain of waves that overlap, from its first sample to its last."""
    place = None
    for row in in_order(rows):
        if place and row.onset <= place.offset:
            place = place._replace(offset=max(place.offset, row.offset))
            continue
        if place:
            yield place
        place = row
    if place:
        yield place


def _find_rows(rows: Rows, place: WaveRow) -> Rows:
    return list(find_overlapping(rows, place))


def _attach_types(rows: Rows, types: dict[WaveRow, str]) -> list[tuple[WaveRow, str | None]]:
    return [(row, types.get(row)) for row in rows]


def _describe_waves(typed: Sequence[tuple[WaveRow, str | None]], fs: float) -> str:
    words = [
        f"{WAVE_NAMES[row.wave]} from {row.onset / fs:.3f} to {row.offset / fs:.3f} s"
        + (f", typed {beat_type}" if beat_type else "")
        for row, beat_type in typed
    ]
    return "; ".join(words) or "deleted"


def _merge_types(
    types: Versions[dict[WaveRow, str]], merged: Rows, fs: float, referee: Referee
) -> dict[int, str]:
    """Beats that the two sides typed in the same two ways make one conflict, however many."""

    def key_by_merged_peak(typed: dict[WaveRow, str]) -> dict[int, str]:
        carried = {}
        for row, beat_type in typed.items():
            beats = [other for other in find_overlapping(merged, row) if other.wave == "qrs"]
            if beats:
                carried[min((abs(beat.peak - row.peak), beat.peak) for beat in beats)[1]] = (
                    beat_type
                )
        return carried

    by_peak = types.map(key_by_merged_peak)
    chosen: dict[int, str | None] = {}
    clashes = defaultdict(list)
    for peak in sorted({*by_peak.earlier, *by_peak.later}):
        versions = Versions(*(each.get(peak) for each in by_peak))
        chosen[peak] = versions.changed
        if versions.clash:
            clashes[versions.earlier, versions.later].append(peak)
    for (earlier, later), peaks in clashes.items():
        what = "The type of a beat" if len(peaks) == 1 else f"The type of {len(peaks):,} beats"
        conflict = Conflict(what, peaks[0] / fs, earlier or "the model's", later or "the model's")
        chosen |= dict.fromkeys(peaks, earlier if referee.earlier_wins(conflict) else later)
    return {peak: beat_type for peak, beat_type in chosen.items() if beat_type}
