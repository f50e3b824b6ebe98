"""How surely the T waves of the dominant beats can be ended."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.ndimage import uniform_filter1d

from delineate.intervals.samples import cut_waves
from delineate.recording import Recording

_SMOOTHING_S = 0.04  # a T wave hardly changes within this, so what does is noise


@dataclass(frozen=True)
class TWaveEnds:
    """The evidence for a QT interval.

    Attributes:
        found_share: Of the beats, those with a whole T wave.
        spread_ms: The interquartile range of their QT, less what the heart rate explains.
        height_share: The T wave's height over the QRS complex's, in the lead where that is most.
        over_noise: Its height over the noise on it, in the lead where that is most.
        height_mv: Its distance from the baseline. NaN of several leads, or in unknown units.
    """

    found_share: float
    spread_ms: float
    height_share: float
    over_noise: float
    height_mv: float = np.nan


def examine_t_waves(leads: Sequence[Recording], beats: pd.DataFrame) -> TWaveEnds:
    """Measure the T waves of some beats."""
    qt_ms = beats["qt_ms"].dropna()
    if qt_ms.empty:
        return TWaveEnds(0.0, 0.0, 0.0, 0.0)
    # Over hours QT follows the rate, so each is compared with those around it.
    from_usual_ms = qt_ms - qt_ms.rolling(31, min_periods=1, center=True).median()
    lower_ms, upper_ms = from_usual_ms.quantile([0.25, 0.75])
    height_share, over_noise = np.max([_measure_height(lead, beats) for lead in leads], axis=0)
    heights_mv = beats["t_mv"].dropna().abs()
    height_mv = heights_mv.median() if len(leads) == 1 and len(heights_mv) else np.nan
    found_share = len(qt_ms) / len(beats)
    return TWaveEnds(found_share, upper_ms - lower_ms, height_share, over_noise, height_mv)


def _measure_height(lead: Recording, beats: pd.DataFrame) -> tuple[float, float]:
    """Return a lead's median T height over its QRS height, and over its noise."""
    heights, noises = [], []
    for wave in cut_waves(lead, beats, "t_onset", "t_offset"):
        smooth = uniform_filter1d(wave, max(round(_SMOOTHING_S * lead.fs), 2), mode="nearest")
        heights.append(np.ptp(smooth - np.linspace(smooth[0], smooth[-1], len(smooth))))
        noises.append(np.std(wave - smooth))
    qrs_heights = [np.ptp(qrs) for qrs in cut_waves(lead, beats, "qrs_onset", "qrs_offset")]
    if not heights or not qrs_heights or not np.median(heights):
        return 0.0, 0.0
    height, qrs_height, noise = (float(np.median(each)) for each in (heights, qrs_heights, noises))
    return height / max(qrs_height, height), height / noise if noise else np.inf
