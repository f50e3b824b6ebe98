"""The rate of a continuous oscillation in the trace: flutter waves, or ventricular fibrillation."""

import numpy as np

from delineate.arrays import Floats, fill_runs
from delineate.beats.observation import Observation
from delineate.preprocess.resample import resample
from delineate.preprocess.settings import FS, QRS
from delineate.preprocess.time_base import TimeBase

_LONGEST_S = 10.0  # so much of an event's start is measured
_SPECTRUM_POINTS = 8192  # which gives steps of under 2 a minute
_QRS_MARGIN_S = 0.02


def measure_oscillation(
    observation: Observation, start_s: float, end_s: float, limits_bpm: tuple[float, float]
) -> float:
    """Return the dominant frequency of the trace's slope within limits, in waves a minute.

    QRS complexes are blanked, and the second harmonic counts too, as flutter waves are no sines.
    """
    time_base = TimeBase.of(observation.recording)
    edges = np.array([start_s, min(end_s, start_s + _LONGEST_S)]) * time_base.fs
    start, stop = np.minimum(time_base.to_grid(edges).astype(int), time_base.grid_length)
    signal, _ = resample(observation.recording, int(start), int(stop))
    slope = np.gradient(signal)

    qrs = observation.waves.of_kind(QRS)
    onsets = time_base.to_grid(qrs.onset) - _QRS_MARGIN_S * FS - start
    offsets = time_base.to_grid(qrs.offset) + _QRS_MARGIN_S * FS - start
    slope[fill_runs(onsets.astype(int), offsets.astype(int), len(slope))] = 0

    power: Floats = np.abs(np.fft.rfft(slope * np.hanning(len(slope)), _SPECTRUM_POINTS)) ** 2
    bpm = np.fft.rfftfreq(_SPECTRUM_POINTS, 1 / FS) * 60
    within = np.flatnonzero((bpm >= limits_bpm[0]) & (bpm <= limits_bpm[1]))
    return float(bpm[within[np.argmax(power[within] + power[2 * within] / 4)]])
