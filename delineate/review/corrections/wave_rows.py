"""Waves as the rows of a corrections file, and how a reviewer's differ from the model's."""

from bisect import bisect_left
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise
from operator import itemgetter
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from delineate.report.style import WAVE_NAMES

_POINTS = ["onset", "peak", "offset"]
_BLOCK_SAMPLES = 1 << 20


class WaveRow(NamedTuple):
    wave: str
    onset: int
    peak: int
    offset: int
    confidence: float

    @property
    def place(self) -> tuple[str, int, int, int]:
        """What makes two rows the same wave."""
        return self.wave, self.onset, self.peak, self.offset


@dataclass(frozen=True)
class WaveChanges:
    """The waves that the reviewer placed, and those of the model that are gone.

    A wave that was moved is in both: in `removed` as it was, and in `placed` as it is.
    """

    placed: tuple[WaveRow, ...] = ()
    removed: tuple[WaveRow, ...] = ()

    def reverse(self) -> "WaveChanges":
        return WaveChanges(placed=self.removed, removed=self.placed)

    def count_deleted(self) -> int:
        """Count the removed waves that were not just moved."""
        placed = in_order(self.placed)
        return sum(not has_counterpart(placed, row) for row in self.removed)


def in_order(rows: Iterable[WaveRow]) -> list[WaveRow]:
    return sorted(rows, key=lambda row: row.onset)


def find_overlapping(ordered: Sequence[WaveRow], row: WaveRow) -> Sequence[WaveRow]:
    """Return those of the ordered waves that share a sample with a wave."""
    first = bisect_left(ordered, row.onset, key=lambda other: other.offset)
    stop = bisect_left(ordered, row.offset + 1, key=lambda other: other.onset)
    return ordered[first:stop]


def has_counterpart(ordered: Sequence[WaveRow], row: WaveRow) -> bool:
    """Tell whether one of the ordered waves is of a wave's kind, and overlaps it."""
    return any(other.wave == row.wave for other in find_overlapping(ordered, row))


def list_rows(waves: pd.DataFrame) -> list[WaveRow]:
    points = [waves[point].to_numpy(np.int64).tolist() for point in _POINTS]
    confidences = waves["confidence"].to_numpy(float).round(3).tolist()
    return list(map(WaveRow, waves["wave"].tolist(), *points, confidences))


def format_rows(waves: pd.DataFrame) -> str:
    """Return the waves as the items of a JSON list, each on a new line."""
    kinds, numbers = waves["wave"].tolist(), waves[[*_POINTS, "confidence"]].to_numpy(float)
    firsts = np.flatnonzero(np.diff(numbers[:, 0] // _BLOCK_SAMPLES, prepend=-1)).tolist()
    return ",".join(
        _format_block(" ".join(kinds[first:stop]), numbers[first:stop].tobytes())
        for first, stop in pairwise([*firsts, len(kinds)])
    )


@lru_cache(maxsize=256)  # each edit saves all the waves again, and changes few of their blocks
def _format_block(kinds: str, numbers: bytes) -> str:
    rows = zip(kinds.split(), np.frombuffer(numbers).reshape(-1, 4).tolist(), strict=True)
    return ",".join(
        f'\n    ["{kind}",{onset:.0f},{peak:.0f},{offset:.0f},{round(confidence, 3)}]'
        for kind, (onset, peak, offset, confidence) in rows
    )


def have_same_places(first: pd.DataFrame, second: pd.DataFrame) -> bool:
    columns = ["wave", *_POINTS]
    return all(np.array_equal(first[name].to_numpy(), second[name].to_numpy()) for name in columns)


def compare_waves(before: Sequence[WaveRow], after: Sequence[WaveRow]) -> WaveChanges:
    places_before = {row.place for row in before}
    places_after = {row.place for row in after}
    return WaveChanges(
        placed=tuple(row for row in after if row.place not in places_before),
        removed=tuple(row for row in before if row.place not in places_after),
    )


def apply_changes(waves: pd.DataFrame, changes: WaveChanges) -> pd.DataFrame:
    """Return the waves with changes made, which may have been made to another model's.

    A placed wave displaces whatever it overlaps, and a removed one takes those of its kind along.
    """
    if changes == WaveChanges():
        return waves
    onsets, offsets = waves["onset"].to_numpy(np.int64), waves["offset"].to_numpy(np.int64)

    def find_rows(row: WaveRow) -> slice:
        return slice(offsets.searchsorted(row.onset), onsets.searchsorted(row.offset, "right"))

    kinds, gone = waves["wave"].to_numpy(object), np.zeros(len(waves), bool)
    for row in changes.removed:
        gone[find_rows(row)] |= kinds[find_rows(row)] == row.wave
    for row in changes.placed:
        gone[find_rows(row)] = True
    kept = waves[~gone]
    if not changes.placed:
        return kept.reset_index(drop=True)
    placed = pd.DataFrame(changes.placed, columns=list(WaveRow._fields))
    return pd.concat([kept, placed]).sort_values("onset", kind="stable", ignore_index=True)


def parse_waves(rows: list[Any], n_samples: int) -> pd.DataFrame:
    """Return rows as a table of waves. A ValueError names the first that is wrong."""
    if not isinstance(rows, list) or any(len(row) != len(WaveRow._fields) for row in rows):
        raise ValueError("a wave is not [wave, onset, peak, offset, confidence]")
    waves = pd.DataFrame(rows, columns=list(WaveRow._fields))
    waves = waves.astype({"wave": str} | dict.fromkeys([*_POINTS, "confidence"], float))
    points = waves[_POINTS].to_numpy()
    faults = {
        "is not p, qrs or t": ~waves["wave"].isin(WAVE_NAMES).to_numpy(),
        "lies outside the recording": ~((points >= 0) & (points < n_samples)).all(axis=1),
        "lies between samples": (points != np.floor(points)).any(axis=1),
        "has its points out of order": (points[:, 1:] < points[:, :-1]).any(axis=1),
        "overlaps the one before": points[:, 0] <= np.append(-1, points[:, 2])[:-1],
        "has no confidence from 0 to 1": ~waves["confidence"].between(0, 1).to_numpy(),
    }
    for fault, found in faults.items():
        if found.any():
            raise ValueError(f"wave {found.argmax() + 1} {fault}")
    return waves.astype(dict.fromkeys(_POINTS, np.int64))


def parse_changes(changes: dict[str, Any] | None, n_samples: int) -> WaveChanges | None:
    if changes is None:
        return None

    def parse_rows(rows: list[Any]) -> tuple[WaveRow, ...]:
        return tuple(list_rows(parse_waves(rows, n_samples))) if rows else ()

    # Merged files of format 2 can list as removed the same wave of two models, which overlap.
    removed = (
        WaveRow(str(wave), int(onset), int(peak), int(offset), float(confidence))
        for wave, onset, peak, offset, confidence in changes["removed"]
    )
    return WaveChanges(
        placed=parse_rows(sorted(changes["placed"], key=itemgetter(1))), removed=tuple(removed)
    )
