"""Ventricular flutter and fibrillation, told from asystole and from tachycardia with beats."""

import numpy as np

from delineate.arrays import Floats
from delineate.beats.spans import NO_SPANS, merge_spans, overlaps
from delineate.preprocess.resample import resample
from delineate.preprocess.settings import FS
from delineate.preprocess.time_base import TimeBase
from delineate.recording import Recording
from delineate.waves.judgements import Judgements
from delineate.waves.wave_table import Waves

_SMOOTHING_S = 4.0
_EDGE = 0.7  # it lasts while its probability stays above this share of the limit
_BRIDGE_S = 8.0  # it seldom stops and starts again within so long
_SHORTEST_S = 4.0
_LONGEST_HIDDEN_S = 300.0  # it is taken to go on through noise for at most so long
_RATE_BPM = (150, 600)
_RATE_S = 10.0  # so much of a stretch's start shows its rate


def find_cardiac_arrest(
    recording: Recording, waves: Waves, judgements: Judgements, limit: float
) -> tuple[Floats, Floats]:
    """Return the stretches of ventricular fibrillation, and those of asystole beside them."""
    duration_s = recording.duration_s
    probability = judgements.of("ventricular_fibrillation", _SMOOTHING_S)
    if not (probability > limit).any():
        return NO_SPANS, NO_SPANS
    sure = judgements.spans_where(probability > limit, duration_s)
    possible = judgements.spans_where(probability > _EDGE * limit, duration_s)
    possible = merge_spans(possible, _BRIDGE_S)
    long = np.diff(possible)[:, 0] >= min(_SHORTEST_S, duration_s / 2)
    spans = possible[long & overlaps(sure, *possible.T)]

    unclear = probability + judgements.of("noise", _SMOOTHING_S) > _EDGE * limit
    unclear_s = merge_spans(judgements.spans_where(unclear, duration_s), _BRIDGE_S)
    around = np.searchsorted(unclear_s[:, 0], spans[:, 0], "right") - 1
    spans[:, 1] = np.minimum(unclear_s[around, 1], spans[:, 1] + _LONGEST_HIDDEN_S)
    return merge_spans(spans), NO_SPANS


def measure_swing_rate(recording: Recording, start_s: float, end_s: float) -> float:
    """Return the dominant frequency of the trace at the start of a stretch, in swings a minute."""
    time_base = TimeBase.of(recording)
    edges = np.array([start_s, min(end_s, start_s + _RATE_S)]) * time_base.fs
    start, stop = np.minimum(time_base.to_grid(edges).astype(int), time_base.grid_length)
    if stop - start < FS:
        return np.nan
    slope = np.diff(resample(recording, int(start), int(stop))[0])
    by_bpm = np.abs(np.fft.rfft(slope * np.hanning(len(slope)), 60 * FS))
    return float(_RATE_BPM[0] + by_bpm[slice(*_RATE_BPM)].argmax())
