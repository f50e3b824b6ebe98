"""The one preprocessing path of training and analysis."""

from dataclasses import dataclass

import numpy as np
from scipy.ndimage import median_filter

from delineate.arrays import Bools, Floats
from delineate.preprocess.denoise import denoise
from delineate.preprocess.hum import remove_hum
from delineate.preprocess.settings import BLOCK, Preprocessing

_SCALE_BLOCKS = 7  # the amplitude is the median over so many seconds
_ROUNDING = 1e-6  # what is this much smaller than the raw signal is rounding error


@dataclass(frozen=True)
class Trace:
    """A denoised stretch at the labeler's rate.

    Attributes:
        signal: Scaled so that a usual QRS complex is about 1 high; 0 where not valid.
        valid: False in gaps and flat stretches.
        scale: What each block of the signal was divided by, in the input's units.
    """

    signal: Floats
    valid: Bools
    scale: Floats

    def unscaled(self) -> Floats:
        """Return the denoised signal in the input's units, NaN where not valid."""
        return np.where(self.valid, self.signal * _spread(self.scale, len(self.signal)), np.nan)


def condition(signal: Floats, valid: Bools, settings: Preprocessing) -> Trace:
    """Remove hum, drift and noise from a 250 Hz signal, and scale it by its local amplitude."""
    clean = denoise(remove_hum(signal), settings) * valid
    starts = np.arange(0, len(signal), BLOCK)
    height = np.maximum.reduceat(np.abs(clean), starts)
    live = np.logical_or.reduceat(valid, starts)
    scale = np.ones(len(starts))
    if live.any():
        height = height[live]
        # Two blocks together hold a beat even at 30 a minute.
        height = np.maximum(height, np.append(height[1:], height[max(len(height) - 2, 0)]))
        local = median_filter(height, _SCALE_BLOCKS, mode="mirror")
        scale = np.interp(starts, starts[live], local)
    floor = np.maximum.reduceat(np.abs(signal), starts) * _ROUNDING
    scale = np.maximum(scale, np.maximum(floor, np.finfo(float).tiny))
    scaled = np.clip(clean / _spread(scale, len(signal)), -1e3, 1e3)
    return Trace(scaled.astype(np.float32), valid, scale)


def _spread(scale: Floats, length: int) -> Floats:
    """Give each sample a scale, on straight lines between the middles of the blocks."""
    ends = np.pad(scale, 1, "edge")
    ramps = ends[:-1, None] + np.diff(ends)[:, None] * np.linspace(0, 1, BLOCK, endpoint=False)
    return ramps.ravel()[BLOCK // 2 :][:length]
