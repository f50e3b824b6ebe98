"""A recording at the labeler's rate, any stretch at a time."""

from functools import lru_cache

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from delineate.arrays import Bools, Floats, fill_runs, find_runs
from delineate.preprocess.time_base import grid_ratio
from delineate.recording import Recording

FLAT_S = 2.0  # no living trace stays exactly constant for so long: a lead is off or saturated
BRIDGE_S = 0.03  # a shorter gap cannot hide a wave, and is interpolated
_HALF_TAPS = 8  # the anti-aliasing filter's reach, in samples of the slower rate


def resample(recording: Recording, start: int, stop: int) -> tuple[Floats, Bools]:
    """Return samples `start` to `stop` at the labeler's rate, and which of them are real.

    Gaps and flat stretches are bridged by straight lines, so that no filter rings on them.
    """
    up, down = grid_ratio(recording.fs).as_integer_ratio()
    reach = 0 if up == down else -(-_HALF_TAPS * max(up, down) // up)  # in input samples
    first = max(start * down // up - reach, 0)
    raw = recording.read(first, stop * down // up + reach + 1)
    signal, gap_starts, gap_ends = _bridge(raw, recording.fs)
    if up != down:
        near = sliding_window_view(np.pad(signal, reach + 1, "edge"), 2 * reach + 1)[1:]
        filters = _filters(up, down, reach)
        signal = np.empty(stop - start)
        # scipy.signal has a polyphase filter, but its import would double a short run's time.
        for offset in range(min(up, len(signal))):
            below, phase = divmod((start + offset) * down, up)
            outputs = signal[offset::up]
            outputs[:] = np.einsum(
                "nk,k", near[below - first :: down][: len(outputs)], filters[phase]
            )
    signal = signal[: stop - start]
    if not len(gap_starts):
        return signal, np.ones(len(signal), bool)
    starts, ends = (first + gap_starts - 1) * up // down + 1, -(-(first + gap_ends) * up // down)
    return signal, ~fill_runs(starts - start, ends - start, len(signal))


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


@lru_cache(maxsize=8)
def _filters(up: int, down: int, reach: int) -> Floats:
    """Return a windowed sinc for each of the `up` places between two input samples."""
    distance = (np.arange(-reach, reach + 1) - np.arange(up)[:, None] / up) * min(up / down, 1)
    kaiser = np.i0(6 * np.sqrt(np.maximum(1 - (distance / _HALF_TAPS) ** 2, 0))) - 1
    taps = np.sinc(distance) * kaiser
    # Each passes a constant exactly, or an ADC's offset would turn into a ripple.
    filters: Floats = taps / taps.sum(axis=1, keepdims=True)
    return filters
