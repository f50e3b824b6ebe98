"""The beat waveforms and the rhythm feature of Silva et al. (2021, 2023)."""

from collections.abc import Iterator

import numpy as np

from delineate.arrays import Bools, Floats, Ints
from delineate.preprocess.settings import FS
from delineate.rhythm.methods.series import BeatSeries, Units
from delineate.rhythm.methods.upright import read_upright

BEFORE = round(0.2 * FS)  # a template runs from 200 ms before R
AFTER = round(0.4 * FS)  # to 400 ms after it
LENGTH = BEFORE + AFTER
_NEXT_Q = 0.07 * FS  # the next complex begins at most this long before its R
_DMEAN_SPREAD = 0.5  # standard deviations by which a beat's distance may exceed the mean
_DMEAN_HEIGHT = 1.5  # times the median extreme that a beat may reach


def extract(series: BeatSeries, lcsd: bool) -> Iterator[Units]:
    """Yield, a stretch at a time, the templates that are no outliers, with or without LCSD."""
    for beats in series.stretches():
        templates = cut_templates(*read_upright(series.leads[0], series.time_s[beats]))
        change = local_change(series.rr_s[beats])
        kept = np.flatnonzero(np.isfinite(change))
        if len(kept) > 1:
            kept = kept[~dmean_outliers(templates[kept])]
        features = np.column_stack([templates, change]) if lcsd else templates
        yield Units(beats[kept], features[kept].astype(np.float32))


def cut_templates(signal: Floats, peaks: Ints) -> Floats:
    """Cut a row a beat, zeroed from 70 ms before the next R peak."""
    positions = peaks[:, None] + np.arange(-BEFORE, AFTER)
    next_q = np.append(peaks[1:], np.inf) - _NEXT_Q
    return np.where(positions < next_q[:, None], signal[positions], 0.0)


def dmean_outliers(templates: Floats) -> Bools:
    """Mark the beats that are far from the mean beat by cosine, too large, or peak off R."""
    mean = templates.mean(0)
    norms = np.linalg.norm(templates, axis=1) * np.linalg.norm(mean)
    distance = 1 - templates @ mean / np.maximum(norms, np.finfo(float).tiny)
    # Rounded, so that identical beats are not told apart by floating-point error.
    excess = np.round(distance - distance.mean() - _DMEAN_SPREAD * distance.std(ddof=1), 9)
    top, depth = templates.max(1), np.abs(templates.min(1))
    outliers: Bools = (
        (excess > 0)
        | (top > _DMEAN_HEIGHT * np.median(top))
        | (depth > _DMEAN_HEIGHT * np.median(depth))
        | (templates.argmax(1) != BEFORE)
    )
    return outliers


def local_change(rr_s: Floats) -> Floats:
    """Return each beat's LCSD: how the intervals on its two sides differ, over the mean interval.

    >>> local_change(np.array([np.nan, 0.75, 1.25, 1.0]))
    array([ nan, 0.5 , 0.25,  nan])
    """
    change: Floats = np.abs(np.diff(rr_s, append=np.nan)) / np.nanmean(rr_s)
    return change
