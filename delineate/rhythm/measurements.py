"""The named measurements that the rules read, for many segments of a recording at once.

Each segment is a row of a matrix of its beats, padded with NaN. A name that ends in `_share` is a
fraction: of the segment's beats, or of its median RR interval.
"""

import numpy as np

from delineate.arrays import Bools, Floats, row_quantile
from delineate.beats.spans import seconds_before
from delineate.beats.table import BeatTable
from delineate.memo import remembered

Measurements = dict[str, Floats]

MIN_INTERVALS = 4  # the fewest RR intervals that can show a rhythm
STEADY_PR_MS = 25.0  # about twice the error of a PR interval
SAME_RR = 0.035  # intervals that differ by a smaller share count as equal
_USUAL_SHAPE = 0.75  # a complex that correlates less with its neighbours is ectopic or false
_AVERAGED = ("paced", "noise", "qrs_ms", "spike_share", "atrial_regularity", "in_step")
_FEWEST_COLUMNS = 6  # so that every lag below exists
_BLOCK = 128  # segments at a time, which bounds the memory of comparing all pairs of beats


def measure_segments(table: BeatTable, starts_s: Floats, ends_s: Floats) -> Measurements:
    """Measure the readable beats of each segment. What cannot be measured is NaN."""
    blocks = []
    for first in range(0, len(starts_s), _BLOCK):
        starts, ends = starts_s[first : first + _BLOCK], ends_s[first : first + _BLOCK]
        blocks.append(_measure(table.cut(starts.min(), ends.max()), starts, ends))
    measured = {name: np.concatenate([block[name] for block in blocks]) for name in blocks[0]}
    lost_s = np.diff(seconds_before(table.beatless_s, np.array([starts_s, ends_s])), axis=0)[0]
    return measured | {"readable_share": 1 - lost_s / (ends_s - starts_s)}


@remembered
def _measure(table: BeatTable, starts_s: Floats, ends_s: Floats) -> Measurements:
    first, last = np.searchsorted(table.time_s, [starts_s, ends_s])
    beats = slice(first.min(), last.max())
    index = first[:, None] + np.arange(max((last - first).max(), _FEWEST_COLUMNS))
    index = np.where(index < last[:, None], index - beats.start, -1)  # -1 picks the padding

    def by_segment(values: Floats | Bools) -> Floats:
        return np.append(values, np.nan).astype(np.float32)[index]

    rr_ms, pr_ms = by_segment(table.rr_ms[beats]), by_segment(table.pr_ms[beats])
    qrs_likeness = by_segment(table.qrs_likeness[beats])
    ventricular = by_segment(table.beat_type[beats] == "V") == 1
    ectopic = ventricular | (by_segment(table.beat_type[beats] == "S") == 1)
    count = np.maximum(last - first, 1)
    # A ventricular beat hides the atria, so they are judged at the other beats, if there are any.
    hidden = ventricular & (ventricular.sum(axis=1) < count)[:, None]
    atrial = [by_segment(each[beats]) for each in (table.fibrillation, table.flutter, table.svt)]
    fibrillation, flutter, svt = np.where(hidden, np.nan, atrial)
    normal_count = np.maximum(count - ectopic.sum(axis=1), MIN_INTERVALS)

    steady_pr = np.abs(pr_ms - row_quantile(pr_ms)[:, None]) <= STEADY_PR_MS
    # In a noisy segment few complexes reach the usual likeness, so the best 70% count as usual.
    usual = qrs_likeness >= np.minimum(_USUAL_SHAPE, row_quantile(qrs_likeness, 0.3)[:, None])
    rr = rr_ms / row_quantile(rr_ms)[:, None]
    return {
        "beats": (last - first).astype(float),
        "intervals": np.isfinite(rr_ms).sum(axis=1).astype(float),
        "heart_rate_bpm": 60_000 / _mean(rr_ms),
        "p_wave_share": np.isfinite(pr_ms).sum(axis=1) / count,
        "steady_pr_share": steady_pr.sum(axis=1) / count,
        "normal_steady_pr_share": (steady_pr & ~ectopic).sum(axis=1) / normal_count,
        "atrial_likeness": row_quantile(by_segment(table.atrial_likeness[beats])),
        "fibrillation": _mean(fibrillation),
        "least_fibrillation": row_quantile(fibrillation, 0.2),
        "flutter": _mean(flutter),
        "svt": _mean(svt),
        **{name: _mean(by_segment(getattr(table, name)[beats])) for name in _AVERAGED},
        "most_paced": row_quantile(by_segment(table.paced[beats]), 0.9),
        "atrial_bpm": row_quantile(by_segment(table.atrial_bpm[beats])),
        "qrs_likeness": row_quantile(qrs_likeness),
        "odd_qrs_share": (qrs_likeness < _USUAL_SHAPE).sum(axis=1) / count,
        "ventricular_share": ventricular.sum(axis=1) / count,
        "supraventricular_share": (ectopic & ~ventricular).sum(axis=1) / count,
        "ectopic_share": ectopic.sum(axis=1) / count,
        **_measure_rr(rr, usual & np.roll(usual, 1, axis=1)),
        **_measure_nn(np.where(ectopic | np.roll(ectopic, 1, axis=1), np.nan, rr)),
    }


def _measure_rr(rr: Floats, between_usual: Bools) -> Measurements:
    """Measure the irregularity of all intervals, which are given in median intervals.

    Args:
        between_usual: The intervals that have no odd complex at either end.
    """
    changes = [np.abs(rr[:, lag:] - rr[:, :-lag]) for lag in (1, 2, 3)]
    median_changes = [row_quantile(change) for change in changes]
    calm_changes = np.abs(np.diff(np.where(between_usual, rr, np.nan)))
    centred = rr - _mean(rr)[:, None]
    return {
        "rr_change_share": median_changes[0],
        # Bigeminy and trigeminy repeat after two and three beats; AF never does.
        "rr_unpatterned_share": np.fmin.reduce(median_changes),
        "rr_calm_change_share": row_quantile(calm_changes, 0.25),
        "rr_steady_share": _share_below(changes[0], SAME_RR),
        "rr_repeat_share": _share_repeating(rr),
        # Near 1 where the rate swings with breathing, near -1 where it alternates.
        "rr_correlation": _mean(centred[:, 1:] * centred[:, :-1]) / (_mean(centred**2) + 1e-6),
    }


def _share_repeating(rr: Floats) -> Floats:
    """Return how often two successive intervals recur elsewhere, as sample entropy counts it."""
    distances = rr[:, :, None] - rr[:, None, :]
    same = np.abs(distances, out=distances) < SAME_RR
    matches = (same[:, 1:, 1:] & same[:, :-1, :-1]).reshape(len(rr), -1).sum(axis=1, dtype=np.int32)
    pairs = np.count_nonzero(np.isfinite(rr[:, 1:] + rr[:, :-1]), axis=1)  # each matches itself
    share: Floats = (matches - pairs) / np.where(pairs > 1, pairs * (pairs - 1), np.nan)
    return share


def _measure_nn(nn: Floats) -> Measurements:
    """Measure the irregularity between conducted beats, with ectopic ones and their pauses NaN."""
    known_first = np.argsort(np.isnan(nn), axis=1, kind="stable")
    changes = np.abs(np.diff(np.take_along_axis(nn, known_first, axis=1)))
    return {
        "nn_change_share": row_quantile(changes),
        "nn_steady_share": _share_below(changes, SAME_RR),
    }


def _share_below(rows: Floats, limit: float) -> Floats:
    count = np.count_nonzero(np.isfinite(rows), axis=1)
    share: Floats = np.count_nonzero(rows < limit, axis=1) / np.where(count, count, np.nan)
    return share


def _mean(rows: Floats) -> Floats:
    known = np.isfinite(rows)
    count = known.sum(axis=1)
    mean: Floats = np.where(known, rows, 0).sum(axis=1) / np.where(count, count, np.nan)
    return mean
