"""The medians of RR, PR, QRS, QT, QTc and the P duration over the dominant beats."""

import numpy as np
import pandas as pd

from delineate.arrays import Bools, Floats
from delineate.beats.intervals import correct_qt
from delineate.beats.spans import as_spans, contains
from delineate.intervals.dominant_beats import find_rhythm_kinds
from delineate.rhythm.verdict import Rhythm, RhythmKind

_MIN_P_SHARE = 0.25  # P waves before fewer beats than this may be noise
_MEAN_OF = 12  # RR intervals, which hold whole cycles of bigeminy, trigeminy and quadrigeminy
_WITHOUT_P = (RhythmKind.AF, RhythmKind.FLUTTER)


def measure_medians(
    beats: pd.DataFrame, dominant: Bools, rhythm: Rhythm
) -> dict[str, float | None]:
    """Return the medians in ms.

    PR and P come from outside AF and flutter, and only if enough beats there have a P wave.
    """
    uneven = np.isin(find_rhythm_kinds(beats, rhythm), _WITHOUT_P)
    uneven |= contains(as_spans(rhythm.episodes), beats["r_time_s"].to_numpy(float))
    pr_ms, qrs_ms, qt_ms, p_ms = beats[["pr_ms", "qrs_ms", "qt_ms", "p_ms"]].to_numpy(float).T
    rr_ms = _find_prevailing_rr(beats, uneven)
    return {
        "rr_ms": _take_median(rr_ms[dominant]),
        "pr_ms": _take_median(pr_ms[dominant & ~uneven], _MIN_P_SHARE),
        "qrs_ms": _take_median(qrs_ms[dominant]),
        "qt_ms": _take_median(qt_ms[dominant]),
        "qtc_ms": _take_median(correct_qt(qt_ms, rr_ms)[dominant]),
        "p_ms": _take_median(p_ms[dominant & ~uneven], _MIN_P_SHARE),
    }


def _find_prevailing_rr(beats: pd.DataFrame, uneven: Bools) -> Floats:
    """Return the RR interval that each beat's QT has adapted to, in ms.

    That is its own between two normal beats. Beside an ectopic beat and in AF it is the mean of
    those around it, since QT follows the rate over many beats.
    """
    mean_ms = beats["rr_ms"].rolling(_MEAN_OF, min_periods=1, center=True).mean().to_numpy(float)
    nn_ms = beats["nn_ms"].to_numpy(float)
    return np.where(uneven | np.isnan(nn_ms), mean_ms, nn_ms)


def _take_median(values: Floats, least_share: float = 0) -> float | None:
    known = values[np.isfinite(values)]
    return round(float(np.median(known)), 4) if len(known) > least_share * len(values) else None
