"""Scores of wave onsets and offsets, and of the intervals between them."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from delineate.arrays import Bools, Floats
from delineate.evaluation.scoring.bootstrap import (
    Tally,
    detection_rates,
    error_figures,
    tally_errors,
)
from delineate.evaluation.scoring.pairing import TOLERANCE_MS, pair_points

STRICT_MS = {
    "p_onset": 50.0,
    "p_offset": 50.0,
    "qrs_onset": 40.0,
    "qrs_offset": 40.0,
    "t_onset": 50.0,
    "t_offset": 100.0,
}
POINTS = tuple(STRICT_MS)
# The CSE working party's limits on the SD of the error, from how far cardiologists disagree.
CSE_LIMIT_MS = {
    "p_onset": 10.2,
    "p_offset": 12.7,
    "qrs_onset": 6.5,
    "qrs_offset": 11.6,
    "t_offset": 30.6,
}
# Each interval's first point, its last, and how many waves later the last one comes.
INTERVALS = {
    "pr": ("p_onset", "qrs_onset", 1),
    "qrs": ("qrs_onset", "qrs_offset", 0),
    "qt": ("qrs_onset", "t_offset", 1),
}


def wave_middles(waves: pd.DataFrame) -> Floats:
    """Return the middle of each wave, or its one known end."""
    onsets, offsets = waves["onset"].to_numpy(float), waves["offset"].to_numpy(float)
    middles: Floats = (np.fmin(onsets, offsets) + np.fmax(onsets, offsets)) / 2
    return middles


def within(positions: Floats, spans: Floats) -> Bools:
    """Say which positions lie in one of the (n, 2) inclusive spans."""
    inside = (positions[:, None] >= spans[:, 0]) & (positions[:, None] <= spans[:, 1])
    return np.asarray(inside.any(axis=1))


def tally_points(
    found: pd.DataFrame, marked: pd.DataFrame, spans: Mapping[str, Floats], fs: float
) -> tuple[Tally, dict[str, Floats]]:
    """Count a lead's hits, misses and false waves; also return each point's errors in ms.

    An unpaired wave is false where its middle lies in one of `spans[wave]`.
    """
    tally: Tally = {}
    errors: dict[str, Floats] = {}  # a value for each row of `marked`, NaN where it has no pair
    found_kind, marked_kind = found["wave"].to_numpy(), marked["wave"].to_numpy()
    middles = wave_middles(found)
    for point, strict_ms in STRICT_MS.items():
        wave, end = point.split("_")
        ours = found[end].to_numpy(float)[found_kind == wave]
        theirs = np.where(marked_kind == wave, marked[end].to_numpy(float), np.nan)
        partners = pair_points(ours, theirs, TOLERANCE_MS * fs / 1000)
        errors[point] = (np.append(ours, np.nan)[partners] - theirs) * 1000 / fs
        scored = within(middles[found_kind == wave], spans[wave]) & ~np.isnan(ours)
        # The nearest pairs were made first, so a tighter tolerance only drops the last ones.
        for prefix, tolerance_ms in (("", TOLERANCE_MS), ("strict_", strict_ms)):
            paired = partners[np.abs(errors[point]) <= tolerance_ms]
            tally[f"{point}.{prefix}hits"] = len(paired)
            tally[f"{point}.{prefix}misses"] = int(np.isfinite(theirs).sum()) - len(paired)
            tally[f"{point}.{prefix}false"] = int(scored.sum() - scored[paired].sum())
    for interval, (first, last, later) in INTERVALS.items():
        errors[interval] = errors[last][later:] - errors[first][: len(marked) - later]
    errors = {name: values[~np.isnan(values)] for name, values in errors.items()}
    for name, values in errors.items():
        tally |= tally_errors(f"{name}.", values)
    return tally, errors


def point_figures(totals: pd.DataFrame, points: Sequence[str]) -> dict[str, pd.Series]:
    """Compute F1, strict F1 and errors from summed tallies. The headlines average the points."""
    figures: dict[str, pd.Series] = {}
    for prefix in ("", "strict_"):
        for point in points:
            counts = (totals[f"{point}.{prefix}{count}"] for count in ("hits", "misses", "false"))
            figures |= detection_rates(f"{point}.{prefix}", *counts)
        by_point = pd.DataFrame({point: figures[f"{point}.{prefix}f1"] for point in points})
        figures[f"{prefix}f1"] = by_point.mean(axis=1)
    for name in (*points, *INTERVALS):
        figures |= error_figures(f"{name}.", totals)
    return figures


def count_beats_with_p(found: pd.DataFrame, spans: Floats) -> tuple[int, int]:
    """Count the found beats in the spans that come right after a P wave, and all of them."""
    middles = wave_middles(found)
    order = np.argsort(middles)
    kinds = found["wave"].to_numpy()[order]
    beats = (kinds == "qrs") & within(middles[order], spans)
    return int((beats[1:] & (kinds[:-1] == "p")).sum()), int(beats.sum())
