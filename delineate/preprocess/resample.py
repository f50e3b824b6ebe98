"""A recording at the labeler's rate, any stretch at a time."""

from fractions import Fraction
from functools import cache

import numpy as np
from scipy.signal import firwin, upfirdn

from delineate.arrays import Bools, Floats, fill_runs, find_runs
from delineate.preprocess.settings import FS
from delineate.recording import Recording

FLAT_S = 2.0  # no living trace stays exactly constant for so long: a lead is off or saturated
BRIDGE_S = 0.02  # a shorter gap cannot hide a wave, and is interpolated
_HALF_TAPS = 8  # the anti-aliasing filter's reach, in samples of the slower rate


@cache
def grid_ratio(fs: float) -> Fraction:
    """Return the labeler's samples for each input sample. Positions convert by it exactly.

    >>> grid_ratio(360)
    Fraction(25, 36)
    """
    return Fraction(FS / fs).limit_denominator(2000)


def grid_length(recording: Recording) -> int:
    return int((len(recording) - 1) * grid_ratio(recording.fs)) + 1


def resample(recording: Recording, start: int, stop: int) -> tuple[Floats, Bools]:
    """Return samples `start` to `stop` at the labeler's rate, and which of them are real.

    Gaps and flat stretches are bridged by straight lines, so that no filter rings on them.
    """
    up, down = grid_ratio(recording.fs).as_integer_ratio()
    taps = _lowpass(up, down)
    reach = len(taps) // 2 // down + 1
    cycle = max(start - reach, 0) // up  # both grids have a sample at the start of each cycle
    raw = recording.read(cycle * down, (stop + reach) * down // up + 1)
    signal, gap_starts, gap_ends = _bridge(raw, recording.fs)
    skip = start - cycle * up
    if up != down:
        cycles = -(-reach // up)
        delay = len(taps) // 2 // down + cycles * up
        signal = upfirdn(taps, np.pad(signal, cycles * down, "edge"), up, down)[delay:]
    signal = signal[skip : skip + stop - start]
    if not len(gap_starts):
        return signal, np.ones(len(signal), bool)
    starts, ends = (gap_starts - 1) * up // down + 1, -(-gap_ends * up // down)
    return signal, ~fill_runs(starts - skip, ends - skip, len(signal))


def _bridge(raw: Floats, fs: float) -> tuple[Floats, np.ndarray, np.ndarray]:
    signal = np.asarray(raw, np.float64)
    missing = ~np.isfinite(signal)
    starts, ends = find_runs(signal[1:] == signal[:-1])
    flat = ends - starts >= FLAT_S * fs
    if flat.any():
        missing |= fill_runs(starts[flat], ends[flat] + 1, len(signal))
    starts, ends = find_runs(missing)
    if missing.all():
        return np.zeros(len(signal)), starts, ends
    if len(starts):
        signal = signal.copy()
        known = np.flatnonzero(~missing)
        signal[missing] = np.interp(np.flatnonzero(missing), known, signal[known])
    long = ends - starts > BRIDGE_S * fs
    return signal, starts[long], ends[long]


@cache
def _lowpass(up: int, down: int) -> Floats:
    if up == down:
        return np.ones(1)
    slower = max(up, down)
    half = -(-_HALF_TAPS * slower // down) * down  # a whole number of output samples
    taps: Floats = firwin(2 * half + 1, 1 / slower, window=("kaiser", 6.0))
    # Each phase passes a constant exactly, or an ADC's offset would turn into a ripple.
    phase = np.arange(len(taps)) % up
    return taps / np.bincount(phase, taps)[phase]
