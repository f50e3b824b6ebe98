"""Regular waves between the beats, and whether the QRS complexes keep step with them.

The QRST is taken out of the trace's slope. The QRS is blanked. The ST-T wave is the mean over the
beats, smoothed over about one flutter cycle: a plain mean would take the flutter waves out too
where the block is fixed, since they then lie alike after every beat.
"""

from collections.abc import Sequence

import numpy as np

from delineate.arrays import Bools, Floats, running_mean
from delineate.beats.intervals import Beats
from delineate.recording import Recording

COLUMNS = ("atrial_bpm", "atrial_regularity", "in_step")

_BLOCK_S = 10.0  # over so long, flutter keeps its rate
_FEWEST_BEATS = 4
_MAINS_HZ = (50, 60)  # the trace is averaged over a cycle of each, and thinned to the second
_FLUTTER_BPM = np.arange(180, 366)  # typically 240 to 350; drugs slow it, and f waves are faster
_ALL_BPM = slice(150, 800)  # what the peak is compared with
_BEFORE_QRS_S, _AFTER_QRS_S = 0.02, 0.03
_ST_T_S = 0.5  # from the R peak
_CYCLE_S = 0.21
_CLEAREST = 0.75  # flutter waves are plain in a few leads, but one lead alone may have a tremor
_SHORT_RECORDING = 6  # blocks; of a longer one, every third block is enough


def measure_flutter_waves(
    leads: Sequence[Recording], beats: Beats, suspect: Bools
) -> dict[str, Floats]:
    """Measure each 10 s that holds a suspect beat. The other beats get NaN.

    Returns:
        atrial_bpm: The rate of the strongest waves.
        atrial_regularity: Their share of the power; of several leads, the upper quartile.
        in_step: How alike their phase is at each R peak, from 0 to 1 (the resultant length).
    """
    times_s, duration_s = beats["r_time_s"], leads[0].duration_s
    measured = np.full((len(COLUMNS), len(times_s)), np.nan, np.float32)
    count = max(round(duration_s / _BLOCK_S), 1)
    edges_s = np.append(np.arange(count) * _BLOCK_S, duration_s)
    firsts = np.searchsorted(times_s, edges_s)
    for block in np.unique(np.searchsorted(edges_s, times_s[suspect], "right") - 1):
        rows = slice(firsts[block], firsts[block + 1])
        is_due = count <= _SHORT_RECORDING or block % 3 == 0
        if is_due and rows.stop - rows.start >= _FEWEST_BEATS:
            around = slice(max(rows.start - 1, 0), rows.stop + 1)
            slopes, rate_hz = _take_out_qrst(leads, edges_s[block : block + 2], beats, around)
            measured[:, rows] = np.array(_measure(slopes, rate_hz, times_s[rows]))[:, None]
    return dict(zip(COLUMNS, measured, strict=True))


def _take_out_qrst(
    leads: Sequence[Recording], span_s: Floats, beats: Beats, rows: slice
) -> tuple[Floats, float]:
    """Return the (leads, samples) slope of what is left of a stretch, and its sampling rate."""
    fs = leads[0].fs
    width, step = (max(round(fs / hz), 1) for hz in _MAINS_HZ)
    rate_hz = fs / step
    start, stop = np.minimum(span_s * fs, len(leads[0])).astype(int).tolist()
    stop -= (stop - start) % step
    signals = np.array([lead.read(start, stop) for lead in leads], float)
    signals[np.isinf(signals)] = np.nan
    rises = running_mean(np.nan_to_num(np.gradient(signals, axis=1)).T, width).T
    slopes: Floats = rises.reshape(len(leads), -1, step).mean(axis=2)

    times_s = (np.arange(start, stop, step) + (step - 1) / 2) / fs
    beat = np.searchsorted(beats["qrs_onset"][rows] / fs - _BEFORE_QRS_S, times_s) - 1
    in_qrs = (beat >= 0) & (times_s < beats["qrs_offset"][rows][beat] / fs + _AFTER_QRS_S)
    slopes[:, in_qrs] = 0
    lags = np.rint((times_s - beats["r_time_s"][rows][beat]) * rate_hz).astype(int)
    length = round(_ST_T_S * rate_hz)
    in_st_t = ~in_qrs & (lags >= 0) & (lags < length)
    lags = lags[in_st_t]
    counts = np.maximum(np.bincount(lags, minlength=length), 1)
    for slope in slopes:
        mean_st_t = np.bincount(lags, slope[in_st_t], length) / counts
        slope[in_st_t] -= running_mean(mean_st_t, round(_CYCLE_S * rate_hz))[lags]
    return slopes, rate_hz


def _measure(slopes: Floats, rate_hz: float, beats_s: Floats) -> tuple[float, float, float]:
    """Find the peak of the spectrum. Its second harmonic counts, as flutter waves are no sines."""
    by_bpm = np.abs(np.fft.rfft(slopes, round(60 * rate_hz))) ** 2
    by_bpm /= by_bpm[:, _ALL_BPM].sum(axis=1, keepdims=True) + 1e-30
    pooled = by_bpm.mean(axis=0)
    bpm = _FLUTTER_BPM[np.argmax(pooled[_FLUTTER_BPM] + pooled[2 * _FLUTTER_BPM] / 2)]
    resolution_bpm = int(60 * rate_hz / slopes.shape[1])
    peak = np.arange(-resolution_bpm, resolution_bpm + 1)
    regularity = (by_bpm[:, bpm + peak] + by_bpm[:, 2 * bpm + peak]).sum(axis=1)
    in_step = np.abs(np.exp(2j * np.pi * bpm / 60 * beats_s).mean())
    return float(bpm), float(np.quantile(regularity, _CLEAREST)), float(in_step)
