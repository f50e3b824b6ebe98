"""A recording at the labeler's rate, any stretch at a time."""

from functools import lru_cache

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from delineate.arrays import Bools, Floats, Ints, divide_up, fill_runs, find_runs
from delineate.preprocess.time_base import grid_ratio
from delineate.recording import Recording

FLAT_S = 2.0  # no living trace stays exactly constant for so long: a lead is off or saturated
BRIDGE_S = 0.03  # a shorter gap cannot hide a wave, and is interpolated
_HALF_TAPS = 8  # the anti-aliasing filter's reach, in samples of the slower rate
_KAISER_BETA = 6  # the shape of its window: aliases are about 60 dB down


def resample(recording: Recording, start: int, stop: int) -> tuple[Floats, Bools]:
    """Return samples `start` to `stop` at the labeler's rate, and which of them are real.

    Gaps and flat stretches are bridged by straight lines, so that no filter rings on them.
    """
    up, down = grid_ratio(recording.fs).as_integer_ratio()  # `up` outputs for `down` inputs
    reach = 0 if up == down else divide_up(_HALF_TAPS * max(up, down), up)  # in input samples
    first = max(start * down // up - reach, 0)
    raw = recording.read(first, stop * down // up + reach + 1)
    signal, gap_starts, gap_ends = _bridge_gaps(raw, recording.fs)
    if up != down:
        signal = _apply_polyphase_filter(signal, first, range(start, stop), up, down, reach)
    signal = signal[: stop - start]
    if not len(gap_starts):
        return signal, np.ones(len(signal), bool)
    # An output is in a gap if it lies between the last real sample before it and the first after.
    starts = (first + gap_starts - 1) * up // down + 1
    ends = divide_up((first + gap_ends) * up, down)
    return signal, ~fill_runs(starts - start, ends - start, len(signal))


def _apply_polyphase_filter(
    signal: Floats, first: int, wanted: range, up: int, down: int, reach: int
) -> Floats:
    """Return the `wanted` output samples, from a `signal` that begins at input sample `first`.

    Every `up`-th output lies at the same place between two inputs, and so has the same filter.
    scipy.signal could do this, but its import would double a short run's time.
    """
    padded = np.pad(signal, reach + 1, "edge")
    around_each_input = sliding_window_view(padded, 2 * reach + 1)[1:]
    filters = _design_filters(up, down, reach)
    resampled = np.empty(len(wanted))
    for offset, output_sample in enumerate(wanted[:up]):
        input_sample, phase = divmod(output_sample * down, up)
        outputs = resampled[offset::up]
        inputs = around_each_input[input_sample - first :: down][: len(outputs)]
        outputs[:] = np.einsum("nk,k", inputs, filters[phase])
    return resampled


def _bridge_gaps(raw: Floats, fs: float) -> tuple[Floats, Ints, Ints]:
    """Interpolate missing and flat samples. Also return where the long gaps start and end."""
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
def _design_filters(up: int, down: int, reach: int) -> Floats:
    """Return a Kaiser-windowed sinc for each of the `up` places between two input samples."""
    places = np.arange(up)[:, None] / up
    input_distance = np.arange(-reach, reach + 1) - places
    distance = input_distance * min(up / down, 1)  # in samples of the slower rate
    semicircle = np.sqrt(np.maximum(1 - (distance / _HALF_TAPS) ** 2, 0))
    kaiser = np.i0(_KAISER_BETA * semicircle) - 1  # less 1, so that it ends at 0
    taps = np.sinc(distance) * kaiser
    # Each passes a constant exactly, or an ADC's offset would turn into a ripple.
    filters: Floats = taps / taps.sum(axis=1, keepdims=True)
    return filters
