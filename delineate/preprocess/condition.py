"""The one preprocessing path of training and analysis."""

from dataclasses import dataclass

import numpy as np
from scipy.ndimage import median_filter

from delineate.arrays import Bools, Floats, Ints
from delineate.preprocess.denoise import denoise
from delineate.preprocess.hum import remove_hum
from delineate.preprocess.settings import BLOCK, Preprocessing

_SCALE_BLOCKS = 7  # the amplitude is the median over so many seconds
_FLOOR_BLOCKS = 25  # its floor is the median over so many, which outlasts a pause of 12 s
_LARGEST = 1e3  # QRS heights; an artefact beyond this is cut off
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
    block_starts = np.arange(0, len(signal), BLOCK)
    scale = _estimate_amplitude(clean, valid, block_starts, settings.scale_floor)
    rounding_error = np.maximum.reduceat(np.abs(signal), block_starts) * _ROUNDING
    scale = np.maximum(scale, np.maximum(rounding_error, np.finfo(float).tiny))
    scaled = np.clip(clean / _spread(scale, len(signal)), -_LARGEST, _LARGEST)
    return Trace(scaled.astype(np.float32), valid, scale)


def _estimate_amplitude(clean: Floats, valid: Bools, block_starts: Ints, floor: float) -> Floats:
    """Return the usual QRS height around each block: a running median of the blocks' peaks."""
    has_signal = np.logical_or.reduceat(valid, block_starts)
    if not has_signal.any():
        return np.ones(len(block_starts))
    peaks = np.maximum.reduceat(np.abs(clean), block_starts)[has_signal]
    # Two blocks together hold a beat even at 30 a minute.
    next_peaks = np.append(peaks[1:], peaks[max(len(peaks) - 2, 0)])
    peaks = np.maximum(peaks, next_peaks)
    amplitude = median_filter(peaks, _SCALE_BLOCKS, mode="mirror")
    if floor:
        mirrored = np.pad(peaks, _FLOOR_BLOCKS // 2, "symmetric")
        wider = median_filter(mirrored, _FLOOR_BLOCKS)[_FLOOR_BLOCKS // 2 :][: len(peaks)]
        amplitude = np.maximum(amplitude, floor * wider)
    bridged: Floats = np.interp(block_starts, block_starts[has_signal], amplitude)
    return bridged


def _spread(scale: Floats, length: int) -> Floats:
    """Give each sample a scale, on straight lines between the middles of the blocks."""
    ends = np.pad(scale, 1, "edge")
    ramps = ends[:-1, None] + np.diff(ends)[:, None] * np.linspace(0, 1, BLOCK, endpoint=False)
    return ramps.ravel()[BLOCK // 2 :][:length]
