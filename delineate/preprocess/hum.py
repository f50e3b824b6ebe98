"""Removal of mains hum."""

import numpy as np
from scipy.ndimage import median_filter

from delineate.arrays import Floats
from delineate.preprocess.settings import FS

PERIOD = 25  # samples: a tenth of a second holds whole cycles of 50 Hz and of 60 Hz
_MAINS_HZ = (50, 60)
_SPAN = 7  # periods; a QRS complex spoils one or two, which the median ignores


def _draw_sinusoids() -> Floats:
    """Return (4, 25): the sine and the cosine of each mains frequency, over one period."""
    phases = [2 * np.pi * hz / FS * np.arange(PERIOD) for hz in _MAINS_HZ]
    return np.array([wave(phase) for phase in phases for wave in (np.sin, np.cos)])


_SINUSOIDS = _draw_sinusoids()
_CUBIC = np.vander(np.linspace(-1, 1, PERIOD), 4).T  # fitted too, so that slopes are not hum
# A period's samples times this (25, 4) matrix are the least-squares amplitudes of the sinusoids.
_FIT = np.linalg.pinv(np.vstack([_SINUSOIDS, _CUBIC]))[:, : len(_SINUSOIDS)]


def remove_hum(signal: Floats) -> Floats:
    """Subtract the local 50 and 60 Hz sinusoids from a 250 Hz signal.

    They are fitted to each tenth of a second, and their amplitudes smoothed by a running median.
    Unlike a notch filter, this does not ring on a QRS.
    """
    count = len(signal) // PERIOD
    if count < _SPAN:
        return signal
    periods = signal[: count * PERIOD].reshape(count, PERIOD)
    amplitudes = np.einsum("np,pk->kn", periods, _FIT)  # a row a sinusoid, a column a period
    steady = np.array([median_filter(row, _SPAN, mode="mirror") for row in amplitudes])
    steady = np.column_stack([steady, steady[:, -1]])  # for the last, incomplete period
    hum = np.einsum("kn,kp->np", steady, _SINUSOIDS)
    clean: Floats = signal - hum.ravel()[: len(signal)]
    return clean
