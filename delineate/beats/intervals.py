"""Waves grouped into beats, with their intervals."""

from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from delineate.arrays import Floats
from delineate.beats.spans import contains, overlaps
from delineate.preprocess.settings import ISO, QRS, P, T
from delineate.waves.select import MAX_PR_S, MAX_ST_S
from delineate.waves.wave_table import Waves

# Named columns with a row a beat. A position is a sample index, NaN where the wave is missing.
Beats = dict[str, NDArray[Any]]

BEAT_COLUMNS = (
    *("p_onset", "p_peak", "p_offset", "qrs_onset", "r_peak", "qrs_offset"),
    *("t_onset", "t_peak", "t_offset", "rr_ms", "pr_ms", "qrs_ms", "qt_ms", "qtc_ms"),
    *("confidence", "readable", "beat_type", "nn_ms", "r_time_s"),
    *("p_mv", "r_mv", "t_mv", "st_mv", "qtc_fridericia_ms", "p_ms", "qrs_shape"),
)
_POSITIONS = BEAT_COLUMNS[:9]
_CUT_SAMPLES = 2  # a wave that ends this near a gap may have been cut short by it


def measure_beats(waves: Waves, fs: float, gaps_s: Floats, unreadable_s: Floats) -> Beats:
    """Return a row for each QRS. No interval spans a gap, and no RR an unreadable stretch."""
    # One more row, of no wave, is the neighbour of the first wave and of the last.
    kinds = np.append(waves.kind, ISO)
    points = np.full((3, len(kinds)), np.nan)
    points[:, :-1] = waves.onset, waves.peak, waves.offset
    rows = np.flatnonzero(kinds == QRS)
    qrs_onset, r_peak, qrs_offset = points[:, rows]

    p = points[:, rows - 1]
    has_p = (kinds[rows - 1] == P) & (qrs_onset - p[0] <= MAX_PR_S * fs)
    has_p &= ~overlaps(gaps_s, p[2] / fs, qrs_onset / fs)
    p_onset, p_peak, p_offset = np.where(has_p, p, np.nan)

    # A P wave that was not conducted can fall between a QRS and its T.
    t_rows = np.minimum(rows + 1 + (kinds[rows + 1] == P), len(kinds) - 1)
    t = points[:, t_rows]
    has_t = (kinds[t_rows] == T) & (t[0] - qrs_offset <= MAX_ST_S * fs)
    has_t &= ~overlaps(gaps_s, qrs_offset / fs, t[0] / fs)
    t_onset, t_peak, t_offset = np.where(has_t, t, np.nan)

    def interval_ms(start: Floats, end: Floats) -> Floats:
        cut = overlaps(gaps_s, (start - _CUT_SAMPLES) / fs, (end + _CUT_SAMPLES) / fs)
        return np.where(cut, np.nan, (end - start) * 1000 / fs)

    time_s = r_peak / fs
    previous_s = np.append(np.nan, time_s)[:-1]
    broken = overlaps(unreadable_s, previous_s, time_s)
    positions = (
        p_onset,
        p_peak,
        p_offset,
        qrs_onset,
        r_peak,
        qrs_offset,
        t_onset,
        t_peak,
        t_offset,
    )
    return dict(zip(_POSITIONS, positions, strict=True)) | {
        "rr_ms": np.where(broken, np.nan, (time_s - previous_s) * 1000),
        "pr_ms": interval_ms(p_onset, qrs_onset),
        "qrs_ms": interval_ms(qrs_onset, qrs_offset),
        "qt_ms": interval_ms(qrs_onset, t_offset),
        "p_ms": interval_ms(p_onset, p_offset),
        "confidence": waves.confidence[rows],
        "readable": ~contains(unreadable_s, time_s),
        "r_time_s": time_s,
    }


def find_nn_intervals(rr_ms: Floats, beat_types: NDArray[np.str_]) -> Floats:
    """Return the RR intervals between two N beats, and NaN for the others."""
    normal = beat_types == "N"
    return np.where(normal & np.roll(normal, 1), rr_ms, np.nan)


def tabulate_beats(beats: Beats) -> pd.DataFrame:
    """Return the user's table, with the columns that follow from the others."""
    # A complex that a gap cuts short may have lost its peak, and so gives no NN interval.
    whole_types = np.where(np.isnan(beats["qrs_ms"]), "Q", beats["beat_type"])
    columns: dict[str, Any] = beats | {
        "nn_ms": find_nn_intervals(beats["rr_ms"], whole_types),
        "qtc_ms": correct_qt(beats["qt_ms"], beats["rr_ms"]),
        "qtc_fridericia_ms": correct_qt_fridericia(beats["qt_ms"], beats["rr_ms"]),
    }
    for name in _POSITIONS:
        missing = np.isnan(beats[name])
        samples = np.where(missing, 0, beats[name]).astype(np.int64)
        columns[name] = pd.arrays.IntegerArray(samples, missing)
    return pd.DataFrame({name: columns[name] for name in BEAT_COLUMNS}, copy=False)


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
