"""Heart rate variability, as the 1996 Task Force of the ESC and NASPE defines it.

An NN interval is the time between two successive normal beats. Every other interval is NaN here,
so that no difference is ever taken across an ectopic beat or a gap.
"""

from collections.abc import Callable
from typing import Any

import numpy as np
from scipy.ndimage import map_coordinates, median_filter

from delineate.arrays import Bools, Floats

FIGURES = (
    "mean_nn_ms",
    "sdnn_ms",
    "rmssd_ms",
    "pnn50_percent",
    "sd1_ms",
    "sd2_ms",
    "lf_ms2",
    "hf_ms2",
)
_MIN_COUNT = 5  # of intervals or of their differences; one odd beat would decide a figure of fewer
_MIN_SPREAD_S = 20.0  # SDNN, SD2 and pNN50 need a few breaths
# The sinus node does not halve its rate for one beat: so long an interval hides a beat, or a gap.
_MAX_STRETCH = 1.8
_NEIGHBOURS = 11  # intervals, whose median an interval is compared with
_NN50_MS = 50.0
# Each band's limits, and the time that the Task Force asks for it: ten of its slowest cycles.
_BANDS_HZ = {"lf_ms2": (0.04, 0.15), "hf_ms2": (0.15, 0.4)}
_BAND_NEEDS_S = {"lf_ms2": 120.0, "hf_ms2": 60.0}
_SEGMENT_S = 300.0  # the standard length of a short-term spectrum
_MIN_COVERAGE = 0.85  # of a segment by NN intervals; more interpolation would flatten its spectrum
_TACHOGRAM_HZ = 4.0


def measure_hrv(nn_ms: Floats, times_s: Floats) -> dict[str, Any]:
    """Return the figures of `FIGURES`, `n_intervals`, and `reasons` for each figure that is None.

    Args:
        nn_ms: For each beat, the NN interval that ends at it, or NaN.
        times_s: The time of each beat.

    >>> nn_ms = np.tile([800.0, 860.0], 20)
    >>> hrv = measure_hrv(nn_ms, np.cumsum(nn_ms) / 1000)
    >>> hrv["mean_nn_ms"], hrv["rmssd_ms"], hrv["lf_ms2"]
    (830.0, 60.0, None)
    >>> hrv["reasons"]["lf_ms2"]
    'It needs 120 s of NN intervals with few beats left out; there are 33 s in all.'
    """
    known = _find_plausible(nn_ms)
    intervals_ms = nn_ms[known]
    successive = known[1:] & known[:-1]
    earlier_ms, later_ms = nn_ms[:-1][successive], nn_ms[1:][successive]
    changes_ms = later_ms - earlier_ms
    total_s = float(intervals_ms.sum()) / 1000

    few = few_pairs = short = ""
    if len(intervals_ms) < _MIN_COUNT:
        few = f"It needs {_MIN_COUNT} NN intervals; there are {len(intervals_ms)}."
    if len(changes_ms) < _MIN_COUNT:
        few_pairs = f"It needs {_MIN_COUNT} pairs of NN intervals; there are {len(changes_ms)}."
    if total_s < _MIN_SPREAD_S:
        short = f"It needs {_MIN_SPREAD_S:g} s of NN intervals; there are {int(total_s)} s."

    def count_nn50() -> int:
        """Rounding keeps a change of exactly 50 ms from counting by a floating-point error."""
        return int((np.abs(changes_ms).round(6) > _NN50_MS).sum())

    formulas: dict[str, tuple[str, Callable[[], Any]]] = {
        "mean_nn_ms": (few, intervals_ms.mean),
        "sdnn_ms": (few or short, lambda: intervals_ms.std(ddof=1)),
        "rmssd_ms": (few_pairs, lambda: np.sqrt(np.mean(changes_ms**2))),
        "pnn50_percent": (few_pairs or short, lambda: 100 * count_nn50() / len(intervals_ms)),
        "sd1_ms": (few_pairs, lambda: changes_ms.std(ddof=1) / np.sqrt(2)),
        "sd2_ms": (few_pairs or short, lambda: (earlier_ms + later_ms).std(ddof=1) / np.sqrt(2)),
    }
    figures = {name: formula() for name, (lack, formula) in formulas.items() if not lack}
    reasons = {name: lack for name, (lack, _) in formulas.items() if lack}

    figures |= _measure_bands(intervals_ms, times_s[known])
    for name, needed_s in _BAND_NEEDS_S.items():
        if name not in figures:
            reasons[name] = (
                f"It needs {needed_s:g} s of NN intervals with few beats left out; "
                f"there are {int(total_s)} s in all."
            )
    rounded = {name: round(float(value), 4) for name, value in figures.items()}
    return dict.fromkeys(FIGURES) | rounded | {"n_intervals": len(intervals_ms), "reasons": reasons}


def withhold_hrv(reason: str) -> dict[str, Any]:
    """Return what `measure_hrv` does, with every figure None for one reason."""
    return dict.fromkeys(FIGURES) | {"n_intervals": 0, "reasons": dict.fromkeys(FIGURES, reason)}


def _find_plausible(nn_ms: Floats) -> Bools:
    """Tell which intervals are known, and not so long that a beat must be missing from them."""
    plausible: Bools = np.isfinite(nn_ms)
    known_ms = nn_ms[plausible]
    if len(known_ms):
        usual_ms = median_filter(known_ms, min(_NEIGHBOURS, len(known_ms)), mode="mirror")
        plausible[np.flatnonzero(plausible)] = known_ms < _MAX_STRETCH * usual_ms
    return plausible


def _measure_bands(intervals_ms: Floats, times_s: Floats) -> dict[str, float]:
    """Average the power of each band over the segments, of about five minutes, that can show it."""
    if not len(times_s):
        return {}
    n_segments = max(round((times_s[-1] - times_s[0]) / _SEGMENT_S), 1)
    edges_s = np.linspace(times_s[0], times_s[-1], n_segments + 1)
    powers: dict[str, list[float]] = {name: [] for name in _BANDS_HZ}
    for rows in np.split(np.arange(len(times_s)), np.searchsorted(times_s, edges_s[1:-1])):
        covered_s = intervals_ms[rows].sum() / 1000
        bands = [name for name in _BANDS_HZ if covered_s >= _MIN_COVERAGE * _BAND_NEEDS_S[name]]
        if not bands or len(rows) < _MIN_COUNT or covered_s < _MIN_COVERAGE * np.ptp(times_s[rows]):
            continue
        frequencies_hz, spectrum_ms2 = _take_spectrum(intervals_ms[rows], times_s[rows])
        for name in bands:
            low_hz, high_hz = _BANDS_HZ[name]
            inside = (frequencies_hz >= low_hz) & (frequencies_hz < high_hz)
            powers[name].append(float(spectrum_ms2[inside].sum()))
    return {name: float(np.mean(values)) for name, values in powers.items() if values}


def _take_spectrum(intervals_ms: Floats, times_s: Floats) -> tuple[Floats, Floats]:
    """Return frequencies and the power at each: a Hann periodogram of the detrended tachogram.

    The tachogram is a cubic spline through the intervals. Straight lines would lose a third of
    the power of breathing.
    """
    grid_s = np.arange(times_s[0], times_s[-1], 1 / _TACHOGRAM_HZ)
    beat_numbers = np.interp(grid_s, times_s, np.arange(len(times_s)))
    tachogram_ms = map_coordinates(intervals_ms, [beat_numbers], order=3, mode="mirror")
    from_middle_s = grid_s - grid_s.mean()
    trend_ms = np.polyval(np.polyfit(from_middle_s, tachogram_ms, 1), from_middle_s)
    window = np.hanning(len(grid_s))
    amplitudes = np.abs(np.fft.rfft((tachogram_ms - trend_ms) * window))
    spectrum_ms2 = 2 * amplitudes**2 / (len(window) * np.sum(window**2))
    return np.fft.rfftfreq(len(window), 1 / _TACHOGRAM_HZ), spectrum_ms2
