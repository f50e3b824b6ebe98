"""The signal around a stretch of beats: high-passed, upright, and free of its units."""

from functools import cache

import numpy as np

from delineate.arrays import Floats, Ints
from delineate.preprocess.resample import resample
from delineate.preprocess.settings import FS
from delineate.preprocess.time_base import TimeBase
from delineate.recording import Recording

HIGH_PASS_HZ = 0.5  # the cut-off of Silva et al.
_REACH = round(2 * FS)  # of the filter, to each side: one period of the cut-off
_HALF_QRS = round(0.06 * FS)  # the tallest and the deepest point of a complex are this near


def read_upright(recording: Recording, time_s: Floats) -> tuple[Floats, Ints]:
    """Return the 250 Hz signal around the given beats, and their R peaks in it.

    The median R wave is 1 high. Gaps are 0, and so are two seconds added at each end.
    """
    from scipy.signal import fftconvolve  # slower to import than all that the rules need

    peaks = np.rint(TimeBase.of(recording).to_grid(time_s * recording.fs)).astype(int)
    start, stop = (
        max(peaks[0] - _REACH, 0),
        min(peaks[-1] + _REACH, TimeBase.of(recording).grid_length),
    )
    signal, valid = resample(recording, int(start), int(stop))
    drift = fftconvolve(np.pad(signal, _REACH, "reflect"), _lowpass(), "valid")
    signal = np.pad((signal - drift) * valid, _REACH)
    signal, peaks = correct_inversion(signal, peaks - start + _REACH)
    return signal / (np.median(np.abs(signal[peaks])) or 1.0), peaks


def correct_inversion(signal: Floats, beats: Ints) -> tuple[Floats, Ints]:
    """Return the signal or its negative, whichever has the taller median peak, and those peaks."""
    around = beats[:, None] + np.arange(-_HALF_QRS, _HALF_QRS + 1)
    complexes = signal[around]
    sign = 1 if np.median(complexes.max(1)) >= -np.median(complexes.min(1)) else -1
    return sign * signal, around[:, 0] + (sign * complexes).argmax(1)


@cache
def _lowpass() -> Floats:
    from scipy.signal import firwin

    taps: Floats = firwin(2 * _REACH + 1, HIGH_PASS_HZ, fs=FS)
    return taps
