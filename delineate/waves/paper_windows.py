"""Windows as Tutuko et al. (2022) cut them in a new recording: one around each detected R peak.

Their network learnt from single beats, padded with zeros. So here the detector says where the beats
are, and the network only where their waves begin and end.
"""

import numpy as np

from delineate.arrays import Floats, Ints
from delineate.preprocess.condition import Trace
from delineate.preprocess.settings import BEFORE, CLASSES, FS, ISO, PAD, QRS, WINDOW
from delineate.preprocess.windows import cut, cut_windows, propose_beats

_BEFORE_R, _AFTER_R = round(0.2 * FS), round(0.45 * FS)
_NEAR_SLOPE = 12  # samples from a complex's steepest slope, within which its peak lies
_QRS_REACH = round(0.12 * FS)  # further from the peak, what looks like a QRS is none
_QRS_CORE = 3  # samples to each side of the peak that are QRS in any case


def detect_r_peaks(trace: Trace) -> Ints:
    """Return the largest deflection beside each locally steepest slope."""
    slopes = propose_beats(trace.signal)
    near = np.abs(cut(trace.signal, slopes, 0)[:, BEFORE - _NEAR_SLOPE : BEFORE + _NEAR_SLOPE + 1])
    peaks = np.clip(slopes - _NEAR_SLOPE + near.argmax(axis=1), 0, len(trace.signal) - 1)
    recorded: Ints = peaks[trace.valid[peaks]]
    return recorded


def cut_paper_windows(signal: Floats, anchors: Ints) -> Floats:
    """Return (n, 370) windows: from 0.2 s before each peak to 0.45 s after, and then zeros."""
    beats = cut_windows(signal, anchors)[:, BEFORE - _BEFORE_R : BEFORE + _AFTER_R]
    return np.pad(beats, ((0, 0), (0, WINDOW - beats.shape[1])))


def join_paper_windows(window_classes: Floats, anchors: Ints, length: int) -> Floats:
    """Lay (n, 5, 370) probabilities end to end as (5, length), with one QRS at each peak.

    Where two windows overlap, the later one takes over, but not before halfway between their peaks.
    """
    classes = np.zeros((len(CLASSES), length), np.float32)
    classes[ISO] = 1
    halfway = np.append(0, (anchors[1:] + anchors[:-1]) // 2)
    for window, peak, earliest in zip(window_classes, anchors, halfway, strict=False):
        samples = np.arange(max(peak - _BEFORE_R, earliest), min(peak + _AFTER_R, length))
        beat, from_peak = window[:, samples - peak + _BEFORE_R], np.abs(samples - peak)
        beat[QRS, from_peak > _QRS_REACH] = 0
        beat[PAD] = 0
        beat[:, from_peak <= _QRS_CORE] = np.eye(len(CLASSES))[:, [QRS]]
        beat[ISO] += 1 - beat.sum(axis=0)
        classes[:, samples] = beat
    return classes
