"""The named measurements that the rules read, for many segments at once.

Each segment is a row of a matrix of its beats, padded with NaN.
"""

import numpy as np

from delineate.arrays import Bools, Floats
from delineate.rhythm.evidence import Evidence

Measurements = dict[str, Floats]

_STEADY_PR_MS = 25.0  # about twice the error of a PR interval
_SAME_RR = 0.035  # intervals that differ by a smaller share count as equal
_USUAL_SHAPE = 0.75  # a complex that correlates less with its neighbours is ectopic or false
_BLOCK = 128  # segments at a time, which bounds the memory of comparing all pairs of beats


def measure_segments(evidence: Evidence, starts_s: Floats, ends_s: Floats) -> Measurements:
    """Measure the readable beats of each segment. What cannot be measured is NaN."""
    blocks = [
        _measure(evidence, starts_s[first : first + _BLOCK], ends_s[first : first + _BLOCK])
        for first in range(0, len(starts_s), _BLOCK)
    ]
    measured = {name: np.concatenate([block[name] for block in blocks]) for name in blocks[0]}
    lost_s = lost_before(evidence.unreadable, ends_s) - lost_before(evidence.unreadable, starts_s)
    return measured | {"readable_share": 1 - lost_s / (ends_s - starts_s)}


def lost_before(unreadable: Floats, times_s: Floats) -> Floats:
    """Return the unreadable seconds before each time."""
    totals = np.repeat(np.append(0, np.cumsum(np.diff(unreadable))), 2)[:-1]
    lost_s: Floats = np.interp(times_s, np.append(0, unreadable), totals)
    return lost_s


def _measure(evidence: Evidence, starts_s: Floats, ends_s: Floats) -> Measurements:
    first, last = np.searchsorted(evidence.time_s, [starts_s, ends_s])
    low, high = first.min(), last.max()
    index = first[:, None] + np.arange(max((last - first).max(), 6))
    index = np.where(index < last[:, None], index - low, -1)

    def rows(values: Floats) -> Floats:
        return np.append(values[low:high], np.nan).astype(np.float32)[index]

    rr, pr, likeness = rows(evidence.rr_ms), rows(evidence.pr_ms), rows(evidence.qrs_likeness)
    fibrillation = rows(evidence.fibrillation)
    count = np.maximum(last - first, 1)
    steady_pr = np.abs(pr - _quantile(pr)[:, None]) <= _STEADY_PR_MS
    usual = likeness >= np.minimum(_USUAL_SHAPE, _quantile(likeness, 0.3)[:, None])
    return {
        "beats": (last - first).astype(float),
        "intervals": np.isfinite(rr).sum(axis=1).astype(float),
        "heart_rate_bpm": 60_000 / _mean(rr),
        "p_wave_share": np.isfinite(pr).sum(axis=1) / count,
        "steady_pr_share": steady_pr.sum(axis=1) / count,
        "atrial_likeness": _quantile(rows(evidence.atrial_likeness)),
        "fibrillation": _mean(fibrillation),
        "least_fibrillation": _quantile(fibrillation, 0.2),
        "noise": _mean(rows(evidence.noise)),
        "qrs_likeness": _quantile(likeness),
        "odd_qrs_share": (likeness < _USUAL_SHAPE).sum(axis=1) / count,
    } | _measure_irregularity(rr / _quantile(rr)[:, None], usual & np.roll(usual, 1, axis=1))


def _measure_irregularity(rr: Floats, usual: Bools) -> Measurements:
    """`rr` is in median intervals. `usual` marks those with no odd complex at either end."""
    lagged = [np.abs(rr[:, lag:] - rr[:, :-lag]) for lag in (1, 2, 3)]
    changes = [_quantile(change) for change in lagged]
    first, second = np.triu_indices(rr.shape[1] - 1, 1)
    pairs_apart = np.maximum(
        np.abs(rr[:, first] - rr[:, second]), np.abs(rr[:, first + 1] - rr[:, second + 1])
    )
    centred = rr - _mean(rr)[:, None]
    return {
        "rr_change_share": changes[0],
        "rr_unpatterned_share": np.fmin.reduce(changes),
        "rr_calm_change_share": _quantile(np.abs(np.diff(np.where(usual, rr, np.nan))), 0.25),
        "rr_steady_share": _share_below(lagged[0], _SAME_RR),
        "rr_repeat_share": _share_below(pairs_apart, _SAME_RR),
        "rr_correlation": _mean(centred[:, 1:] * centred[:, :-1]) / (_mean(centred**2) + 1e-6),
    }


def _share_below(rows: Floats, limit: float) -> Floats:
    count = np.count_nonzero(np.isfinite(rows), axis=1)
    share: Floats = np.count_nonzero(rows < limit, axis=1) / np.where(count, count, np.nan)
    return share


def _quantile(rows: Floats, share: float = 0.5) -> Floats:
    """Ignore NaN, as `np.nanquantile` does at a hundredth of the speed."""
    ordered = np.sort(rows, axis=1)
    place = np.maximum(np.isfinite(rows).sum(axis=1) - 1, 0) * share
    each, below = np.arange(len(rows)), place.astype(int)
    low, high = ordered[each, below], ordered[each, np.ceil(place).astype(int)]
    quantile: Floats = low + (high - low) * (place - below)
    return quantile


def _mean(rows: Floats) -> Floats:
    known = np.isfinite(rows)
    count = known.sum(axis=1)
    mean: Floats = np.where(known, rows, 0).sum(axis=1) / np.where(count, count, np.nan)
    return mean
