"""Removal of mains hum."""

import numpy as np
from scipy.ndimage import median_filter

from delineate.arrays import Floats
from delineate.preprocess.settings import FS

PERIOD = 25  # samples: a tenth of a second holds whole cycles of 50 Hz and of 60 Hz
_MAINS_HZ = (50, 60)
_SPAN = 7  # periods; a QRS complex spoils one or two, which the median ignores

_TIME = np.arange(PERIOD)
_WAVES = np.array([f(2 * np.pi * hz / FS * _TIME) for hz in _MAINS_HZ for f in (np.sin, np.cos)])
_TREND = np.vander(np.linspace(-1, 1, PERIOD), 4).T  # fitted too, so that slopes are not hum
_FIT = np.linalg.pinv(np.vstack([_WAVES, _TREND]))[:, : len(_WAVES)]


def remove_hum(signal: Floats) -> Floats:
    """Subtract the local 50 and 60 Hz sinusoids. Unlike a notch, this does not ring on a QRS."""
    periods = len(signal) // PERIOD
    if periods < _SPAN:
        return signal
    fitted = np.einsum("np,pk->kn", signal[: periods * PERIOD].reshape(periods, PERIOD), _FIT)
    steady = np.array([median_filter(row, _SPAN, mode="mirror") for row in fitted])
    hum = np.einsum("kn,kp->np", np.column_stack([steady, steady[:, -1]]), _WAVES)
    clean: Floats = signal - hum.ravel()[: len(signal)]
    return clean
