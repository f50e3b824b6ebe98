"""Waves grouped into beats, with their intervals."""

import numpy as np
import pandas as pd

from delineate.arrays import Bools, Floats, Ints
from delineate.waves.select import MAX_PR_S, MAX_ST_S

BEAT_COLUMNS = (
    *("p_onset", "p_peak", "p_offset", "qrs_onset", "r_peak", "qrs_offset"),
    *("t_onset", "t_peak", "t_offset", "rr_ms", "pr_ms", "qrs_ms", "qt_ms", "qtc_ms"),
    *("confidence", "readable", "beat_type", "nn_ms", "r_time_s"),
    *("p_mv", "r_mv", "t_mv", "st_mv", "qtc_fridericia_ms", "p_ms", "qrs_shape"),
)


def measure_beats(waves: pd.DataFrame, fs: float, gaps: Floats, unreadable: Floats) -> pd.DataFrame:
    """Return a row for each QRS. No interval spans a gap, and no RR an unreadable stretch.

    Both are (n, 2) starts and ends in seconds, in order and apart.
    """
    kinds = np.append(waves["wave"].to_numpy(object), "")  # so that no row has a neighbour at -1
    points = np.vstack([waves[["onset", "peak", "offset"]].to_numpy(np.int64), [0, 0, 0]])
    rows = np.flatnonzero(kinds == "qrs")
    p, qrs = points[rows - 1], points[rows]
    has_p = (kinds[rows - 1] == "p") & (qrs[:, 0] - p[:, 0] <= MAX_PR_S * fs)
    # A P wave that was not conducted can fall between a QRS and its T.
    t_rows = np.minimum(rows + 1 + (kinds[rows + 1] == "p"), len(waves))
    t = points[t_rows]
    has_t = (kinds[t_rows] == "t") & (t[:, 0] - qrs[:, 2] <= MAX_ST_S * fs)
    has_p &= ~overlaps(gaps, p[:, 2] / fs, qrs[:, 0] / fs)
    has_t &= ~overlaps(gaps, qrs[:, 2] / fs, t[:, 0] / fs)
    time_s = qrs[:, 1] / fs
    previous_s = np.append(np.nan, time_s)[:-1]

    def interval_ms(start: Ints, end: Ints, known: Bools) -> Floats:
        """A wave that touches a gap or an end of the recording may have been cut short."""
        cut = overlaps(gaps, (start - 2) / fs, (end + 2) / fs)
        return np.where(known & ~cut, (end - start) * 1000 / fs, np.nan)

    everywhere = np.ones(len(rows), bool)
    columns: dict[str, object] = {}
    for names, places, known in (
        (("p_onset", "p_peak", "p_offset"), p, has_p),
        (("qrs_onset", "r_peak", "qrs_offset"), qrs, everywhere),
        (("t_onset", "t_peak", "t_offset"), t, has_t),
    ):
        for name, column in zip(names, places.T, strict=True):
            columns[name] = pd.arrays.IntegerArray(column.copy(), ~known)
    rr_ms = np.where(overlaps(unreadable, previous_s, time_s), np.nan, (time_s - previous_s) * 1000)
    qt_ms = interval_ms(qrs[:, 0], t[:, 2], has_t)
    columns |= {
        "rr_ms": rr_ms,
        "pr_ms": interval_ms(p[:, 0], qrs[:, 0], has_p),
        "qrs_ms": interval_ms(qrs[:, 0], qrs[:, 2], everywhere),
        "qt_ms": qt_ms,
        "qtc_ms": correct_qt(qt_ms, rr_ms),
        "confidence": waves["confidence"].to_numpy(float)[rows],
        "readable": ~overlaps(unreadable, time_s, time_s),
        "r_time_s": time_s,
        "qtc_fridericia_ms": correct_qt_fridericia(qt_ms, rr_ms),
        "p_ms": interval_ms(p[:, 0], p[:, 2], has_p),
    }
    return pd.DataFrame(columns, copy=False)


def correct_qt(qt_ms: Floats, rr_ms: Floats) -> Floats:
    """Return QT at 60 beats a minute, by Bazett's formula.

    >>> correct_qt(np.array([360.0]), np.array([640.0]))
    array([450.])
    """
    return qt_ms / np.sqrt(rr_ms / 1000)


def correct_qt_fridericia(qt_ms: Floats, rr_ms: Floats) -> Floats:
    """Return QT at 60 beats a minute, by Fridericia's formula, which suits high rates better.

    >>> correct_qt_fridericia(np.array([320.0]), np.array([512.0])).round()
    array([400.])
    """
    return qt_ms / np.cbrt(rr_ms / 1000)


def overlaps(spans: Floats, starts: Floats, ends: Floats) -> Bools:
    """Tell which of the intervals from `starts` to `ends` meet one of the ordered spans."""
    met: Bools = np.searchsorted(spans[:, 0], ends, "right") > np.searchsorted(
        spans[:, 1], starts, "right"
    )
    return met
