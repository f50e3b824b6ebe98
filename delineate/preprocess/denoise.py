"""Wavelet soft-threshold denoising with a local noise level."""

import numpy as np
import pywt

from delineate.arrays import Floats
from delineate.preprocess.settings import BLOCK, LEVELS, Preprocessing

_MAD_TO_SD = 1 / 0.6745  # from the median size of Gaussian noise to its standard deviation
_UNIVERSAL = float(np.sqrt(2 * np.log(BLOCK)))  # Donoho and Johnstone's factor for a block
_EDGE_BLOCKS = 4  # at least; mirrored at both ends, so that the circular transform joins none


def denoise(signal: Floats, settings: Preprocessing) -> Floats:
    """Remove baseline wander and noise from a 250 Hz signal, which keeps its units.

    The approximation of a discrete wavelet transform is the wander, and is dropped. The details
    are shrunk towards 0 by a threshold that each block, of about a second, has for itself.
    """
    edge = BLOCK * max(_EDGE_BLOCKS, pywt.Wavelet(settings.wavelet).dec_len // 2 - 1)
    to_whole_block = -len(signal) % BLOCK
    padded = np.pad(signal, (edge, edge + to_whole_block), "symmetric")
    wander, *details = pywt.wavedec(padded, settings.wavelet, "periodization", LEVELS)
    # The approximation has one coefficient a block. Give each level of detail a row a block.
    details = [level.reshape(len(wander), -1) for level in details]
    if settings.threshold:
        limit = _estimate_thresholds(details[-1], settings.threshold)
        details = [level - np.clip(level, -limit, limit) for level in details]
    levels = [np.zeros_like(wander), *(level.ravel() for level in details)]
    clean: Floats = pywt.waverec(levels, settings.wavelet, "periodization")
    return clean[edge : edge + len(signal)]


def _estimate_thresholds(finest: Floats, share: float) -> Floats:
    """Return a (blocks, 1) share of the universal threshold, from each block's finest details.

    Those lie above 62 Hz, where an ECG has little but noise, so their median size measures it.
    """
    middle = finest.shape[1] // 2
    median_size = np.sort(np.abs(finest), axis=1)[:, [middle]]
    thresholds: Floats = median_size * (_MAD_TO_SD * _UNIVERSAL * share)
    return thresholds
