"""*Flags*: intervals beyond their conventional limits, and a QT that cannot be relied on."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from enum import StrEnum

import numpy as np
import pandas as pd

from delineate.arrays import Bools
from delineate.intervals.dominant_beats import MeasuredBeats, Origin, find_rhythm_kinds
from delineate.intervals.t_wave_ends import TWaveEnds, examine_t_waves
from delineate.recording import Recording
from delineate.rhythm.verdict import WIDE_MS, Rhythm, RhythmKind

LONG_QTC_MS = 460.0  # the conventional limit for women; that for men is 10 ms lower
LONG_PR_MS = 200.0
_USUAL_QRS_MS = 100.0  # what a wide QRS has beyond this lengthens QT, and is not repolarisation
_FAST_RR_MS = 667.0  # from 90 a minute Bazett's formula makes a normal QT long
# Several leads' waves reach from the first onset to the last offset, so each lead's error adds to
# their length. The limits of QRS and QTc allow for that.
_JOINED_MARGIN_MS = 5.0

# Beyond each of these, one lead's QT is several times as often 45 ms from that of all leads.
_FLAT_T_SHARE, _FLAT_T_MV = 0.1, 0.1
_NOISY_T_RATIO = 6.0
_WIDE_SPREAD_MS = 22.0
_FEWEST_T_SHARE = 0.5


class FlagKind(StrEnum):
    LONG_QT = "long_qt"
    WIDE_QRS = "wide_qrs"
    LONG_PR = "long_pr"
    QT_UNCERTAIN = "qt_uncertain"


FLAG_NAMES: dict[str, str] = {
    FlagKind.LONG_QT: "Long QT",
    FlagKind.WIDE_QRS: "Wide QRS",
    FlagKind.LONG_PR: "Long PR",
    FlagKind.QT_UNCERTAIN: "QT uncertain",
}


@dataclass(frozen=True)
class Flag:
    """Something about the intervals that a person should know. `reason` gives the figure."""

    kind: FlagKind
    reason: str


Intervals = Mapping[str, float | None]


def raise_flags(
    intervals: Intervals,
    measured: MeasuredBeats,
    beats: pd.DataFrame,
    dominant: Bools,
    rhythm: Rhythm,
    leads: Sequence[Recording],
    more_leads: bool,
) -> tuple[Flag, ...]:
    """Return the flags of a result's intervals.

    Args:
        dominant: Which of the beats are the measured ones.
        leads: Those that the beats were found in.
        more_leads: Whether the file has leads that were not read.
    """
    if not dominant.any():
        return ()
    joined = len(leads) > 1
    # In a block of the second or third degree, the event says what PR does.
    blocked = (find_rhythm_kinds(beats, rhythm) == RhythmKind.AV_BLOCK)[dominant].mean() > 0.5
    after_v = np.roll(beats["beat_type"].to_numpy(str) == "V", 1)
    bigeminy = measured.origin == Origin.CONDUCTED and bool(after_v[dominant].mean() > 0.5)
    flags = (
        flag_long_qt(intervals, measured, joined),
        flag_wide_qrs(intervals, measured, joined),
        None if blocked else flag_long_pr(intervals),
        flag_uncertain_qt(examine_t_waves(leads, beats[dominant]), more_leads, bigeminy),
    )
    return tuple(flag for flag in flags if flag)


def flag_long_qt(intervals: Intervals, beats: MeasuredBeats, joined: bool) -> Flag | None:
    """Flag a long QTc, after allowing for a wide QRS and for a fast rate."""
    qt_ms, qtc_ms, rr_ms = intervals["qt_ms"], intervals["qtc_ms"], intervals["rr_ms"]
    if qt_ms is None or qtc_ms is None or rr_ms is None or beats.origin == Origin.VENTRICULAR:
        return None
    allowed_ms, allowances = qtc_ms, []
    qrs_ms = intervals["qrs_ms"]
    if qrs_ms is not None and _is_wide(qrs_ms, joined):
        allowed_ms *= 1 - (qrs_ms - _USUAL_QRS_MS) / qt_ms
        allowances.append("the wide QRS")
    if rr_ms < _FAST_RR_MS:
        allowed_ms *= (rr_ms / _FAST_RR_MS) ** (1 / 2 - 1 / 3)  # Fridericia's formula from there on
        allowances.append("the fast rate")
    limit_ms = LONG_QTC_MS + _JOINED_MARGIN_MS * joined
    if allowed_ms < limit_ms:
        return None
    reason = f"QTc is {qtc_ms:.0f} ms"
    if allowances:
        reason += f", or {allowed_ms:.0f} ms allowing for {' and '.join(allowances)}"
    return Flag(FlagKind.LONG_QT, f"{reason}; it is long from {limit_ms:.0f} ms.")


def flag_wide_qrs(intervals: Intervals, beats: MeasuredBeats, joined: bool) -> Flag | None:
    qrs_ms = intervals["qrs_ms"]
    if qrs_ms is None or not _is_wide(qrs_ms, joined):
        return None
    limit_ms = WIDE_MS + _JOINED_MARGIN_MS * joined
    reason = (
        f"The {beats.origin} beats' QRS lasts {qrs_ms:.0f} ms; it is wide from {limit_ms:.0f} ms."
    )
    return Flag(FlagKind.WIDE_QRS, reason)


def flag_long_pr(intervals: Intervals) -> Flag | None:
    pr_ms = intervals["pr_ms"]
    if pr_ms is None or round(pr_ms) <= LONG_PR_MS:
        return None
    return Flag(FlagKind.LONG_PR, f"PR is {pr_ms:.0f} ms; it is long above {LONG_PR_MS:.0f} ms.")


def flag_uncertain_qt(ends: TWaveEnds, more_leads: bool, bigeminy: bool = False) -> Flag | None:
    """Flag T waves that are too flat or too noisy to end, or whose ends disagree.

    Args:
        more_leads: Whether the file has leads that were not read.
        bigeminy: Whether most of the measured beats follow a ventricular one.
    """
    if ends.found_share < _FEWEST_T_SHARE:
        cause = f"A whole T wave was found after only {ends.found_share:.0%} of the beats"
    elif ends.height_share < _FLAT_T_SHARE:
        cause = f"The T waves are flat, at {ends.height_share:.0%} of the QRS complex's height"
    elif ends.height_mv < _FLAT_T_MV:
        cause = f"The T waves are flat, at {ends.height_mv:.2f} mV"
    elif ends.over_noise < _NOISY_T_RATIO:
        cause = f"The T waves are only {ends.over_noise:.1f} times as high as the noise"
    elif ends.spread_ms > _WIDE_SPREAD_MS:
        cause = f"The middle half of the beats' QT intervals spreads over {ends.spread_ms:.0f} ms"
    elif bigeminy:
        reason = (
            "The beats follow ventricular ones, so QTc is at the mean rate, and may be too long."
        )
        return Flag(FlagKind.QT_UNCERTAIN, reason)
    else:
        return None
    remedy = " Other leads may show it better: use --lead all." if more_leads else ""
    return Flag(FlagKind.QT_UNCERTAIN, f"{cause}, so QT may be far off.{remedy}")


def _is_wide(qrs_ms: float, joined: bool) -> bool:
    return round(qrs_ms) >= WIDE_MS + _JOINED_MARGIN_MS * joined
