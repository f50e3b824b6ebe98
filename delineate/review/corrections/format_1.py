"""Which waves a reviewer changed, for corrections of format 1, which do not tell."""

import math
from dataclasses import replace

import pandas as pd

from delineate.review.corrections.marks import Corrections
from delineate.review.corrections.wave_rows import (
    WaveRow,
    compare_waves,
    find_overlapping,
    has_counterpart,
    in_order,
    list_rows,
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
