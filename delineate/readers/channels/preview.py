"""A look at a few seconds of a signal: how large it is, and whether it has QRS complexes."""

from functools import cached_property
from statistics import median_high

import numpy as np

from delineate.arrays import Floats
from delineate.recording import SampleSource

_WINDOW_S = 2.0  # holds a beat at any rate from 30 a minute
_WINDOWS_A_STRETCH = 4
_STRETCHES = 5  # spread over the recording, since its start is often noise
_QRS_SLOPE_S = 0.02  # one period of mains hum, and about the upstroke of an R wave
# The steepest slope of a window, over its median slope. Noise, EEG and breathing stay below 7.
_MIN_PROMINENCE = 8.0
_MAX_PROMINENCE = 30.0  # as clear as needed: a cleaner signal is no more of an ECG
_MAX_STEEP_SHARE = 0.15  # of the time, spent above half the steepest slope
_MIN_LEVELS = 16  # a signal with fewer values is a trigger or a flag
_RAMP_SHARE = 0.9  # of the steps; an ECG takes about as many up as down
_MIN_RAMP_STEPS = 100


class Preview:
    """Windows of two seconds from a few stretches of a signal, without those that have a gap."""

    def __init__(self, source: SampleSource, fs: float) -> None:
        self._source, self._fs = source, fs

    @cached_property
    def _stretches(self) -> list[Floats]:
        """Each stretch as a matrix, with a row for each window."""
        width = min(max(round(_WINDOW_S * self._fs), 2), len(self._source))
        if width < 2:
            return []
        length = width * min(_WINDOWS_A_STRETCH, len(self._source) // width)
        count = min(_STRETCHES, len(self._source) // length)
        stretches = []
        for start in np.linspace(0, len(self._source) - length, count).astype(int).tolist():
            windows = self._source.read(start, start + length).reshape(-1, width)
            stretches.append(windows[np.isfinite(windows).all(axis=1)])
        return [windows for windows in stretches if len(windows)]

    def measure_swings(self) -> Floats:
        """Return the peak-to-peak amplitude of each window that is not flat, in the file's unit."""
        swings = np.concatenate([np.empty(0), *(np.ptp(w, axis=1) for w in self._stretches)])
        return swings[swings > 0]

    @property
    def is_ramp(self) -> bool:
        """Tell whether it steps one way nearly all the time, as a clock or a counter does."""
        if not self._stretches:
            return False
        steps = np.diff(np.concatenate(self._stretches), axis=1)
        n_up, n_down = int((steps > 0).sum()), int((steps < 0).sum())
        moves = n_up + n_down >= max(_MIN_RAMP_STEPS, steps.size / 10)
        return moves and max(n_up, n_down) > _RAMP_SHARE * (n_up + n_down)

    @cached_property
    def clarity(self) -> float:
        """How far QRS complexes stand out in the median stretch, or 0 if most stretches have none.

        A stretch has them if each of its windows has a brief slope far above its median slope.
        """
        if self.is_ramp:  # each wrap of a counter is a brief, steep slope
            return 0.0
        return median_high(list(map(self._measure_prominence, self._stretches)) or [0.0])

    def _measure_prominence(self, windows: Floats) -> float:
        lag = max(round(_QRS_SLOPE_S * self._fs), 1)
        if windows.shape[1] <= lag or len(np.unique(windows)) < _MIN_LEVELS:
            return 0.0
        slopes = np.abs(windows[:, lag:] - windows[:, :-lag])
        steepest = slopes.max(axis=1)
        if not steepest.all():
            return 0.0
        usual = np.maximum(np.median(slopes, axis=1), steepest / _MAX_PROMINENCE)
        prominence = float(np.min(steepest / usual))
        steep_share = np.mean(slopes > steepest[:, np.newaxis] / 2, axis=1).max()
        is_ecg = prominence > _MIN_PROMINENCE and steep_share < _MAX_STEEP_SHARE
        return prominence if is_ecg else 0.0
