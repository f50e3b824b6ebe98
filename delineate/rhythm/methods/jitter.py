"""The segments, jitter, shimmer and entropies of Borghi et al. (2021)."""

from collections.abc import Iterator

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from delineate.arrays import Floats, Ints
from delineate.recording import Recording
from delineate.rhythm.methods.series import BeatSeries, Units
from delineate.rhythm.methods.upright import read_upright

SEGMENT = 30  # RR intervals
STEP = 10
FEATURE_SETS = ("rr", "jitter", "shimmer", "entropy")  # each includes those before it
_MIN_AMPLITUDE = 0.01  # of the median R wave, so that every ratio has a logarithm


def extract(series: BeatSeries, up_to: str, leads: int, per_record: bool) -> Iterator[Units]:
    """Yield the segments of a recording.

    Args:
        series: Its one signal stands in for each, where the model was trained on several.
        up_to: The last of `FEATURE_SETS` to include.
        leads: How many signals give shimmer and entropies.
        per_record: Standardise over this recording's segments, as the paper does by patient.
    """
    segments = cut_segments(series)
    if not len(segments):
        return
    rr_s = series.rr_s[segments]
    filled = np.arange(SEGMENT) % segments.shape[1]
    columns = [np.empty((len(segments), 0)) if up_to == "rr" else jitter(rr_s)]
    if needs_signal(up_to):
        for lead in range(leads):
            amplitude, sums = _measure_beats(series, series.leads[lead % len(series.leads)])
            columns.append(shimmer(amplitude[segments]))
            if up_to == "entropy":
                columns.append(sums[segments].mean(1) * SEGMENT)
    measures = np.hstack(columns)
    if per_record:
        measures = _standardise(measures, axis=0)
    rows = np.hstack([_standardise(rr_s, axis=1)[:, filled], measures])
    yield Units(segments[:, segments.shape[1] // 2], rows.astype(np.float32))


def needs_signal(up_to: str) -> bool:
    return FEATURE_SETS.index(up_to) >= FEATURE_SETS.index("shimmer")


def cut_segments(series: BeatSeries) -> Ints:
    """Return a row a segment, of the beats that end its intervals. A short strip is one segment."""
    beats = np.concatenate([np.empty(0, int), *series.stretches()])
    beats = beats[np.isfinite(series.rr_s[beats])]
    if not len(beats):
        return np.empty((0, SEGMENT), int)
    return sliding_window_view(beats, min(SEGMENT, len(beats)))[::STEP]


def jitter(rr_s: Floats) -> Floats:
    """Return J1 (s) and J2 to J4 (%) of each row of intervals."""
    return np.column_stack([np.abs(np.diff(rr_s)).mean(1), *_perturbations(rr_s)])


def shimmer(amplitude: Floats) -> Floats:
    """Return S1 (dB) and S2 to S4 (%) of each row of R amplitudes."""
    decibels = np.abs(np.diff(20 * np.log10(amplitude))).mean(1)
    return np.column_stack([decibels, *_perturbations(amplitude)])


def entropy_terms(signal: Floats) -> Floats:
    """Return what each sample adds to the Shannon and the log-energy entropy; a zero adds 0."""
    energy = np.square(signal)
    log = np.log(energy, out=np.zeros_like(energy), where=energy > 0)
    return np.column_stack([-energy * log / np.log(2), 2 * log])


def _perturbations(values: Floats) -> list[Floats]:
    """Departures from the value before, and from the mean of three and of five, in percent."""
    departures = [np.diff(values)]
    for side in (1, 2):
        local = sliding_window_view(values, 2 * side + 1, axis=1).mean(2)
        departures.append(values[:, side:-side] - local)
    # The paper divides every sum by N - 1, however many terms it has.
    scale = 100 / (values.shape[1] - 1) / values.mean(1)
    return [np.abs(departure).sum(1) * scale for departure in departures]


def _measure_beats(series: BeatSeries, recording: Recording) -> tuple[Floats, Floats]:
    """Return each beat's R amplitude, and both entropies of the interval that it ends."""
    amplitude, sums = np.ones(len(series.time_s)), np.zeros((len(series.time_s), 2))
    for beats in series.stretches():
        first = max(beats[0] - 1, 0) if np.isfinite(series.rr_s[beats[0]]) else beats[0]
        signal, peaks = read_upright(recording, series.time_s[first : beats[-1] + 1])
        running = np.cumsum(entropy_terms(signal), axis=0)[peaks]
        sums[first + 1 : beats[-1] + 1] = np.diff(running, axis=0)
        amplitude[beats] = np.maximum(np.abs(signal[peaks[-len(beats) :]]), _MIN_AMPLITUDE)
    return amplitude, sums


def _standardise(values: Floats, axis: int) -> Floats:
    centred = np.round(values - values.mean(axis, keepdims=True), 12)  # a constant gives 0
    spread = np.sqrt(np.square(centred).sum(axis, keepdims=True) / max(values.shape[axis] - 1, 1))
    standard: Floats = centred / np.where(spread > 0, spread, 1)
    return standard
