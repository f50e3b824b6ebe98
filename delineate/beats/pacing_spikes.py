"""Pacemaker spikes in the recorded samples, which resampling to 250 Hz blurs."""

import numpy as np
from scipy.ndimage import median_filter

from delineate.arrays import Floats
from delineate.memo import remembered
from delineate.recording import Recording

_LOWEST_FS = 240.0  # below this, a sharp R wave is as narrow as a spike
_BLOCK_S = 300.0
_BEATS, _BEATS_OF_BLOCK = 16, 6  # so many are looked at: of a short recording, and of each block
_FEWEST_BEATS = 4
_SPIKE_S = 0.01  # a running median over so long removes a spike, and keeps a QRS complex
# Seconds from the QRS onset: a spike in either chamber comes before the second of these.
_EARLIEST_S, _LATEST_S, _END_S = -0.35, 0.02, 0.14
_SHARPER = 3.0  # a spike stands out so many times more than anything in the complex after it
_ABOVE_NOISE = 6.0  # and than nine tenths of the trace before it
_SMALLEST = 0.08  # as a share of the complex's height
_SAME_PLACE_S = 0.016  # a pacemaker keeps its distance from the beats that it starts


def measure_spike_shares(recording: Recording, qrs_onsets: Floats) -> Floats:
    """Return for each beat the share of those in its five minutes that follow a pacing spike."""
    last_block = max(round(recording.duration_s / _BLOCK_S) - 1, 0)
    blocks = np.minimum(qrs_onsets // (_BLOCK_S * recording.fs), last_block)
    groups = np.split(qrs_onsets, np.flatnonzero(np.diff(blocks)) + 1)
    count = _BEATS_OF_BLOCK if last_block else _BEATS
    shares = [_measure_spike_share(recording, onsets, count) for onsets in groups]
    return np.repeat(shares, [len(onsets) for onsets in groups])


@remembered
def _measure_spike_share(recording: Recording, qrs_onsets: Floats, count: int) -> float:
    """Return the share of beats with a pacing spike at one distance before them, from 0 to 1."""
    fs = recording.fs
    before, latest, after = (round(abs(time_s) * fs) for time_s in (_EARLIEST_S, _LATEST_S, _END_S))
    onsets = qrs_onsets[(qrs_onsets >= before) & (qrs_onsets + after <= len(recording))].astype(int)
    if fs < _LOWEST_FS or len(onsets) < _FEWEST_BEATS:
        return 0.0
    onsets = onsets[:: -(-len(onsets) // count)]
    beats = np.nan_to_num([recording.read(onset - before, onset + after) for onset in onsets])

    width = 2 * round(_SPIKE_S * fs / 2) + 1
    smooth = median_filter(beats.ravel(), width).reshape(beats.shape)
    sharpness = np.abs(beats - smooth)[:, width:-width]
    leading, in_complex = np.hsplit(sharpness, [before + latest - width])
    limit = np.maximum.reduce(
        [
            _SHARPER * in_complex.max(axis=1),
            _ABOVE_NOISE * np.sort(leading, axis=1)[:, int(0.9 * leading.shape[1])],
            _SMALLEST * np.ptp(smooth[:, before:], axis=1),
        ]
    )
    places = leading.argmax(axis=1)[leading.max(axis=1) > limit]
    together = np.abs(places[:, None] - places) <= _SAME_PLACE_S * fs
    return float(together.sum(axis=1).max(initial=0) / len(beats))
