"""The named measurements that the rules read, for many segments at once.

Each segment is a row of a matrix of its beats, padded with NaN.
"""

import numpy as np

from delineate.arrays import Floats
from delineate.rhythm.evidence import Evidence

Measurements = dict[str, Floats]

_STEADY_PR_MS = 20.0  # about twice the error of a PR interval
_SAME_RR = 0.04  # intervals that differ by a smaller share count as equal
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
    p, fibrillation = rows(evidence.p_confidence), rows(evidence.fibrillation)
    count = np.maximum(last - first, 1)
    steady_pr = np.abs(pr - _quantile(pr)[:, None]) <= _STEADY_PR_MS
    usual = likeness >= np.minimum(_USUAL_SHAPE, _quantile(likeness, 0.3)[:, None])
    return {
        "beats": (last - first).astype(float),
        "intervals": np.isfinite(rr).sum(axis=1).astype(float),
        "heart_rate_bpm": 60_000 / _mean(rr),
        "p_wave_share": (p > 0).sum(axis=1) / count,
        "steady_pr_share": steady_pr.sum(axis=1) / count,
        "atrial_likeness": _quantile(rows(evidence.atrial_likeness)),
        "fibrillation": _mean(fibrillation),
        "fibrillation_low": _quantile(fibrillation, 0.25),
        "fibrillation_mid": _quantile(fibrillation),
        "noise": _mean(rows(evidence.noise)),
        "qrs_likeness": _quantile(likeness),
        "odd_share": (likeness < _USUAL_SHAPE).sum(axis=1) / count,
        "qrs_confidence": _mean(rows(evidence.qrs_confidence)),
    } | _measure_irregularity(rr, np.where(usual & np.roll(usual, 1, axis=1), rr, np.nan))


def _measure_irregularity(rr: Floats, usual_rr: Floats) -> Measurements:
    """`usual_rr` leaves out the intervals next to odd complexes."""
    typical = _quantile(rr)[:, None]
    rr, usual_rr = rr / typical, usual_rr / typical
    lagged = [np.abs(rr[:, lag:] - rr[:, :-lag]) for lag in (1, 2, 3)]
    changes = [_quantile(change) for change in lagged]
    usual_change = np.abs(np.diff(usual_rr))
    apart = np.abs(rr[:, :, None] - rr[:, None, :]) + np.where(
        np.eye(rr.shape[1]), np.nan, 0
    ).astype(np.float32)
    pairs_apart = np.maximum(apart[:, 1:, 1:], apart[:, :-1, :-1])
    centred = rr - _mean(rr)[:, None]
    known = np.isfinite(rr).sum(axis=1)
    return {
        "rr_change_share": changes[0],
        "rr_unpatterned_share": np.fmin.reduce(changes),
        "rr_calm_change_share": _quantile(lagged[0], 0.25),
        "rr_usual_change_share": _quantile(usual_change),
        "rr_usual_calm_share": _quantile(usual_change, 0.25),
        "rr_repeat_share": (pairs_apart < _SAME_RR).sum(axis=(1, 2))
        / np.maximum(np.isfinite(pairs_apart).sum(axis=(1, 2)), 1),
        "rr_same_share": (apart < _SAME_RR / 2).sum(axis=(1, 2))
        / np.maximum(known * (known - 1), 1),
        "rr_nearest": _quantile(np.fmin.reduce(pairs_apart, axis=2)) * np.sqrt(known),
        "rr_correlation": _mean(centred[:, 1:] * centred[:, :-1]) / (_mean(centred**2) + 1e-6),
        "rr_spread": _quantile(np.abs(rr - 1)),
        "rr_evenness": _quantile(lagged[0], 0.35) / (_quantile(lagged[0], 0.85) + 0.01),
        "rr_skew": (_quantile(rr, 0.9) + _quantile(rr, 0.1) - 2)
        / (_quantile(rr, 0.9) - _quantile(rr, 0.1) + 0.01),
    }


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
