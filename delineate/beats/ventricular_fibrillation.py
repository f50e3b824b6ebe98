"""Ventricular flutter and fibrillation, told from asystole and from tachycardia with beats."""

from typing import NamedTuple

import numpy as np

from delineate.arrays import Floats, find_runs, running_mean, running_quantile
from delineate.beats.readability import LONG_PAUSE_S
from delineate.beats.spans import NO_SPANS, intersect_spans, merge_spans, overlaps, subtract_spans
from delineate.preprocess.resample import resample
from delineate.preprocess.settings import FS, QRS
from delineate.preprocess.time_base import TimeBase
from delineate.recording import Recording
from delineate.waves.judgements import Judgements
from delineate.waves.wave_table import Waves

_SMOOTHING_S = 4.0
_EDGE = 0.6  # it lasts while its probability stays above this share of the limit
_BRIDGE_S = 6.0  # it seldom stops and starts again within so long
_SHORTEST_S = 4.0
# It is over where, for so long, the labeler sees so little of it and of noise together.
_CLEAR_S, _CLEAR = 2.0, 0.3
_LONGEST_HIDDEN_S = 300.0  # it is taken to go on through noise for at most so long
_QUIET = 0.16  # a trace that swings by less than this share of what it did hides no fibrillation
_SWING_S = (0.04, 0.25)  # running means over so long differ by the waves of 3 to 10 Hz
_TACHYCARDIA_RR_S = (0.24, 0.6)  # faster than 250 a minute, it is ventricular flutter
_EVEN, _EVEN_BEATS = 0.15, 8  # so many beats, whose intervals change by less, are a tachycardia
# So many sure, narrow complexes in a row, at these intervals, show that the ventricles beat.
_OWN_BEATS, _SURE_QRS, _NARROW_S, _OWN_RR_S = 6, 0.9, 0.11, (0.3, 1.5)
_PACEMAKER_S = 0.025  # pacing spikes look the same, but their interval changes by less
_RATE_BPM = (150, 600)
_RATE_S = 10.0  # so much of a stretch's start shows its rate


class Arrest(NamedTuple):
    """What the stretches that look like ventricular fibrillation are, as (n, 2) seconds."""

    fibrillation_s: Floats = NO_SPANS
    asystole_s: Floats = NO_SPANS
    tachycardia_s: Floats = NO_SPANS


def find_cardiac_arrest(
    recording: Recording, waves: Waves, judgements: Judgements, limit: float
) -> Arrest:
    """Find where the labeler sees fibrillation, and where the noise after it may hide more."""
    duration_s = recording.duration_s
    probability = judgements.of("ventricular_fibrillation", _SMOOTHING_S)
    if not (probability > limit).any():
        return Arrest()
    shortest_s = min(_SHORTEST_S, duration_s / 2)
    sure_s = judgements.spans_where(probability > limit, duration_s)
    seen_s = judgements.spans_where(probability > _EDGE * limit, duration_s)
    spans_s = _keep_long(merge_spans(seen_s, _BRIDGE_S), shortest_s)
    spans_s = spans_s[overlaps(sure_s, *spans_s.T)]

    unclear = probability + judgements.of("noise", _SMOOTHING_S) > _EDGE * limit
    unclear_s = merge_spans(judgements.spans_where(unclear, duration_s), _BRIDGE_S)
    around = np.searchsorted(unclear_s[:, 0], spans_s[:, 0], "right") - 1
    hidden_ends_s = np.minimum(unclear_s[around, 1], spans_s[:, 1] + _LONGEST_HIDDEN_S)
    quiet_s = [NO_SPANS]
    for span_s, hidden_end_s in zip(spans_s, hidden_ends_s, strict=True):
        own_s = _find_quiet(recording, span_s, hidden_end_s)
        quiet_s.append(_keep_long(subtract_spans(own_s, sure_s), LONG_PAUSE_S))
        # What has come to rest is over, until it is seen again.
        rests_s = quiet_s[-1][quiet_s[-1][:, 1] > span_s[1], 0]
        span_s[1] = rests_s.min(initial=hidden_end_s)
    asystole_s = merge_spans(np.vstack(quiet_s))
    beats_s = waves.of_kind(QRS).peak / recording.fs
    spans_s = subtract_spans(merge_spans(spans_s), asystole_s)
    spans_s = subtract_spans(spans_s, _find_clear_beats(judgements, beats_s, duration_s))
    spans_s = subtract_spans(spans_s, _find_narrow_beats(waves.of_kind(QRS), recording.fs))
    spans_s = spans_s[overlaps(seen_s, *spans_s.T)]

    even_s = _find_even_beats(beats_s)
    even_s = even_s[overlaps(spans_s, *even_s.T)]
    return Arrest(
        fibrillation_s=_keep_long(subtract_spans(spans_s, even_s), shortest_s),
        asystole_s=_keep_long(subtract_spans(asystole_s, _surround(beats_s)), LONG_PAUSE_S),
        tachycardia_s=intersect_spans([even_s, merge_spans(seen_s, _BRIDGE_S)]),
    )


def _find_clear_beats(judgements: Judgements, beats_s: Floats, duration_s: float) -> Floats:
    """Return the clean stretches with beats, as between two bouts of fibrillation."""
    doubt = sum(judgements.of(name, _CLEAR_S) for name in ("ventricular_fibrillation", "noise"))
    clear_s = judgements.spans_where(np.less(doubt, _CLEAR), duration_s)
    with_beats_s: Floats = clear_s[np.diff(np.searchsorted(beats_s, clear_s))[:, 0] > 1]
    return with_beats_s


def _find_narrow_beats(qrs: Waves, fs: float) -> Floats:
    """Return where conducted beats go on through the swings, which are then atrial or a tremor."""
    beats_s = qrs.peak / fs
    rr_s = np.diff(beats_s)
    narrow = (qrs.confidence > _SURE_QRS) & (qrs.offset - qrs.onset < _NARROW_S * fs)
    follows = narrow[1:] & narrow[:-1] & (rr_s > _OWN_RR_S[0]) & (rr_s < _OWN_RR_S[1])
    spans_s = [
        (beats_s[first], beats_s[last])
        for first, last in zip(*find_runs(follows), strict=True)
        if last - first + 1 >= _OWN_BEATS
        and np.median(np.abs(np.diff(rr_s[first:last]))) > _PACEMAKER_S
    ]
    return np.reshape(spans_s, (-1, 2))


def _find_quiet(recording: Recording, seen_s: Floats, end_s: float) -> Floats:
    """Return where the trace swings far less than in a stretch, from its start until `end_s`."""
    fs = recording.fs
    starts_s = np.arange(seen_s[0], end_s - 1)
    swings = np.full(len(starts_s), np.nan)  # each second's; unknown in a gap
    for index, start_s in enumerate(starts_s):
        samples = recording.read(round(start_s * fs), round((start_s + 1) * fs)).astype(float)
        if np.isfinite(samples).all() and np.ptp(samples):
            fine, coarse = (running_mean(samples, round(each * fs)) for each in _SWING_S)
            # The middle half of the samples leaves out the step of a shock.
            swings[index] = np.ptp(np.quantile(fine - coarse, [0.25, 0.75]))
    usual = swings[(starts_s < seen_s[1]) & np.isfinite(swings)]
    if not len(usual):
        return NO_SPANS
    quiet = np.isfinite(swings) & (running_quantile(swings, 3) < _QUIET * np.median(usual))
    spans_s: Floats = seen_s[0] + np.column_stack(find_runs(quiet))
    return spans_s


def _find_even_beats(beats_s: Floats) -> Floats:
    """Return the stretches in which the labeler finds separate complexes at a fast, even rate."""
    rr_s = np.diff(beats_s)
    fast = (rr_s > _TACHYCARDIA_RR_S[0]) & (rr_s < _TACHYCARDIA_RR_S[1])
    firsts, stops = find_runs(fast[1:] & (np.abs(np.diff(rr_s)) < _EVEN * rr_s[1:]))
    long = stops - firsts + 2 >= _EVEN_BEATS
    margin_s = _TACHYCARDIA_RR_S[0]
    starts_s, ends_s = beats_s[firsts[long]] - margin_s, beats_s[stops[long] + 1] + margin_s
    return merge_spans(np.column_stack([starts_s, ends_s]), _SHORTEST_S)


def _surround(beats_s: Floats) -> Floats:
    return merge_spans(np.column_stack([beats_s - 0.2, beats_s + 0.5]))


def _keep_long(spans_s: Floats, shortest_s: float) -> Floats:
    long: Floats = spans_s[np.diff(spans_s)[:, 0] >= shortest_s]
    return long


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
