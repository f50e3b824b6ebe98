"""Regular waves between the beats, and whether the QRS complexes keep step with them.

The QRST is taken out of the trace's slope. The QRS is blanked. The ST-T wave is the mean over the
beats, smoothed over about one flutter cycle: a plain mean would take the flutter waves out too
where the block is fixed, since they then lie alike after every beat.
"""

from collections.abc import Sequence

import numpy as np

from delineate.arrays import Bools, Floats, running_mean
from delineate.beats.intervals import Beats
from delineate.preprocess.resample import resample
from delineate.preprocess.settings import FS
from delineate.preprocess.time_base import TimeBase
from delineate.recording import Recording

COLUMNS = ("atrial_bpm", "atrial_regularity", "in_step")

_BLOCK_S = 10.0  # over so long, flutter keeps its rate
_FEWEST_BEATS = 4
_DECIMATION = 4
_RATE = FS / _DECIMATION  # Hz
_FLUTTER_BPM = np.arange(180, 400)  # typically 240 to 350; drugs slow it
_ALL_BPM = slice(150, 800)  # what the peak is compared with
_BEFORE_QRS_S, _AFTER_QRS_S = 0.02, 0.03
_ST_T = round(0.5 * _RATE)  # samples from the R peak
_CYCLE = round(0.21 * _RATE)


def measure_flutter_waves(
    leads: Sequence[Recording], beats: Beats, suspect: Bools
) -> dict[str, Floats]:
    """Measure each 10 s that holds a suspect beat. The other beats get NaN.

    Returns:
        atrial_bpm: The rate of the strongest waves.
        atrial_regularity: Their share of the power; of several leads the median, as a tremor is
            absent from most.
        in_step: How alike their phase is at each R peak, from 0 to 1 (the resultant length).
    """
    times_s, duration_s = beats["r_time_s"], leads[0].duration_s
    measured = np.full((len(COLUMNS), len(times_s)), np.nan, np.float32)
    count = max(round(duration_s / _BLOCK_S), 1)
    edges_s = np.append(np.arange(count) * _BLOCK_S, duration_s)
    firsts = np.searchsorted(times_s, edges_s)
    for block in np.unique(np.searchsorted(edges_s, times_s[suspect], "right") - 1):
        rows = slice(firsts[block], firsts[block + 1])
        if rows.stop - rows.start >= _FEWEST_BEATS:
            around = slice(max(rows.start - 1, 0), rows.stop + 1)
            slopes = _take_out_qrst(leads, edges_s[block : block + 2], beats, around)
            measured[:, rows] = np.array(_measure(slopes, times_s[rows]))[:, None]
    return dict(zip(COLUMNS, measured, strict=True))


def _take_out_qrst(leads: Sequence[Recording], span_s: Floats, beats: Beats, rows: slice) -> Floats:
    """Return the (leads, samples) slope of what is left of a stretch."""
    time_base, fs = TimeBase.of(leads[0]), leads[0].fs
    start, stop = np.minimum(time_base.to_grid(span_s * fs).astype(int), time_base.grid_length)
    stop -= (stop - start) % _DECIMATION
    signals = np.array([resample(lead, int(start), int(stop))[0] for lead in leads])
    slopes: Floats = np.gradient(signals.reshape(len(leads), -1, _DECIMATION).mean(axis=2), axis=1)

    times_s = time_base.to_seconds(np.arange(start, stop, _DECIMATION) + (_DECIMATION - 1) / 2)
    beat = np.searchsorted(beats["qrs_onset"][rows] / fs - _BEFORE_QRS_S, times_s) - 1
    in_qrs = (beat >= 0) & (times_s < beats["qrs_offset"][rows][beat] / fs + _AFTER_QRS_S)
    slopes[:, in_qrs] = 0
    lags = np.rint((times_s - beats["r_time_s"][rows][beat]) * _RATE).astype(int)
    in_st_t = ~in_qrs & (lags >= 0) & (lags < _ST_T)
    lags = lags[in_st_t]
    counts = np.maximum(np.bincount(lags, minlength=_ST_T), 1)
    for slope in slopes:
        mean_st_t = np.bincount(lags, slope[in_st_t], _ST_T) / counts
        slope[in_st_t] -= running_mean(mean_st_t, _CYCLE)[lags]
    return slopes


def _measure(slopes: Floats, beats_s: Floats) -> tuple[float, float, float]:
    """Find the peak of the spectrum. Its second harmonic counts, as flutter waves are no sines."""
    by_bpm = np.abs(np.fft.rfft(slopes, round(60 * _RATE))) ** 2
    by_bpm /= by_bpm[:, _ALL_BPM].sum(axis=1, keepdims=True) + 1e-30
    pooled = by_bpm.mean(axis=0)
    bpm = _FLUTTER_BPM[np.argmax(pooled[_FLUTTER_BPM] + pooled[2 * _FLUTTER_BPM] / 2)]
    resolution_bpm = int(60 * _RATE / slopes.shape[1])
    peak = np.arange(-resolution_bpm, resolution_bpm + 1)
    regularity = (by_bpm[:, bpm + peak] + by_bpm[:, 2 * bpm + peak]).sum(axis=1)
    in_step = np.abs(np.exp(2j * np.pi * bpm / 60 * beats_s).mean())
    return float(bpm), float(np.median(regularity)), float(in_step)
