"""Wavelet soft-threshold denoising with a local noise level."""

import numpy as np
import pywt

from delineate.arrays import Floats
from delineate.preprocess.settings import BLOCK, LEVELS, Preprocessing

_MAD_TO_SD = 1 / 0.6745  # for Gaussian noise
_UNIVERSAL = float(np.sqrt(2 * np.log(BLOCK)))  # Donoho and Johnstone's factor for a block
_EDGE = 4 * BLOCK  # mirrored at both ends, so that the circular transform does not join them


def denoise(signal: Floats, settings: Preprocessing) -> Floats:
    """Remove the approximation, and shrink the details by each block's own threshold."""
    padded = np.pad(signal, (_EDGE, _EDGE + -len(signal) % BLOCK), "symmetric")
    drift, *details = pywt.wavedec(padded, settings.wavelet, "periodization", LEVELS)
    blocks = [level.reshape(len(drift), -1) for level in details]
    if settings.threshold:
        finest = np.sort(np.abs(blocks[-1]), axis=1)
        limit = finest[:, [BLOCK // 4]] * (_MAD_TO_SD * _UNIVERSAL * settings.threshold)
        blocks = [level - np.clip(level, -limit, limit) for level in blocks]
    levels = [np.zeros_like(drift), *(level.ravel() for level in blocks)]
    clean: Floats = pywt.waverec(levels, settings.wavelet, "periodization")
    return clean[_EDGE : _EDGE + len(signal)]
