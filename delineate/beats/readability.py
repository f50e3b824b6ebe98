"""Which stretches of a lead cannot be read, and which hold no beats for a reason of the heart's."""

from collections.abc import Sequence

import numpy as np

from delineate.arrays import Floats
from delineate.beats.spans import NO_SPANS, merge_spans, overlaps, subtract_spans
from delineate.memo import remembered
from delineate.recording import Recording
from delineate.waves.judgements import Judgements

PAUSE_S = 2.0  # the usual shortest pause of a Holter report
LONG_PAUSE_S = 3.0  # the usual limit from which a Holter report lists a pause as significant
_LOST_S = 6.0  # so long without a beat, unless it is seen to be a pause, is a lost signal
_LONGEST_PAUSE_S = 120.0
_AFTER_BEAT_S, _BEFORE_BEAT_S = 0.5, 0.2  # a beat's own waves reach so far from its R peak
_NOISE_S = 2.4  # the judgement of noise is averaged over so long
_USUAL_SHAPE = 0.9  # the correlation of a complex with its neighbours

# A pause is compared with the two beats around it.
_SLOPE_S = 0.02  # slopes are measured over so long
_QUIET_SLOPE = 0.45  # as a share of their steepest; P waves stay below this
_QUIET_RANGE = 0.8  # as a share of their height; a lead that comes off jumps further
_SAME_HEIGHT = 0.2  # the smaller over the larger; an overloaded amplifier recovers slowly
_SAME_NOISE = (0.2, 5.0)  # an open or shorted lead has much more or much less than a connected one


def find_noise(judgements: Judgements, duration_s: float, limit: float) -> Floats:
    """Return the stretches whose probability of noise passes `limit`."""
    return judgements.spans_where(judgements.of("noise", _NOISE_S) > limit, duration_s)


def find_lost_signal(beats_s: Floats, duration_s: float) -> Floats:
    """Return the stretches of over 6 s without a beat, or everything if there is no beat."""
    starts_s = np.append(0, beats_s + _AFTER_BEAT_S)
    ends_s = np.append(beats_s - _BEFORE_BEAT_S, duration_s)
    lost = (ends_s - starts_s > _LOST_S) | (not len(beats_s))
    spans: Floats = np.column_stack([starts_s, ends_s])[lost]
    return spans


def find_silent_ends(recording: Recording, beats_s: Floats, qrs_likeness: Floats) -> Floats:
    """Return what would be a long pause, if the recording had a beat on its other side."""
    spans_s = NO_SPANS
    # In a long silence the baseline is magnified, so the outermost "beat" may be only its noise.
    for times_s in (beats_s, beats_s[qrs_likeness > _USUAL_SHAPE]):
        if not len(times_s):
            continue
        first_s, last_s = times_s[[0, -1]]
        for span_s, beat_s, start_s in (
            ((0, first_s), first_s, first_s - LONG_PAUSE_S),
            ((last_s, recording.duration_s), last_s, last_s),
        ):
            long = span_s[1] - span_s[0] >= LONG_PAUSE_S
            if long and is_quiet_and_connected(
                recording, start_s, start_s + LONG_PAUSE_S, [beat_s]
            ):
                spans_s = np.vstack([spans_s, span_s])
        if len(spans_s):
            break
    return spans_s


def find_long_intervals(beats_s: Floats) -> Floats:
    """Return the RR intervals of 2 s or more, each from one R peak to the next."""
    long = np.flatnonzero(np.diff(beats_s) >= PAUSE_S)
    return np.column_stack([beats_s[long], beats_s[long + 1]])


def between_beats(intervals_s: Floats) -> Floats:
    """Return the part of each RR interval that neither beat's waves reach."""
    empty_s: Floats = intervals_s + np.array([_AFTER_BEAT_S, -_BEFORE_BEAT_S])
    return empty_s


def settle_long_intervals(
    recording: Recording, unreadable_s: Floats, beats_s: Floats, doubts_s: Floats
) -> Floats:
    """Make each long RR interval either a pause, which is readable, or unreadable.

    Args:
        unreadable_s: What is unreadable so far.
        doubts_s: Gaps and possible beats, any of which keeps an interval from being a pause.
    """
    intervals_s = find_long_intervals(beats_s)
    if not len(intervals_s):
        return unreadable_s
    empty_s = between_beats(intervals_s)
    is_pause = ~overlaps(doubts_s, *empty_s.T) & (np.diff(intervals_s)[:, 0] <= _LONGEST_PAUSE_S)
    for index in np.flatnonzero(is_pause):
        first_s, second_s = intervals_s[index]
        is_pause[index] = is_quiet_and_connected(recording, first_s, second_s, [first_s, second_s])
    unreadable_s = merge_spans(np.vstack([unreadable_s, empty_s[~is_pause]]))
    with_beats_s = merge_spans(intervals_s[is_pause] + np.array([-_BEFORE_BEAT_S, _AFTER_BEAT_S]))
    return subtract_spans(unreadable_s, with_beats_s)


@remembered
def is_quiet_and_connected(
    recording: Recording, start_s: float, end_s: float, beats_s: Sequence[float]
) -> bool:
    """Tell whether a stretch without beats is a connected lead's baseline.

    Args:
        beats_s: The R peak at each end of the stretch that has one. The recorded samples of
            the stretch are compared with those of these beats.
    """

    def read(first_s: float, last_s: float) -> Floats:
        samples = recording.read(round(first_s * recording.fs), round(last_s * recording.fs))
        return np.asarray(samples[np.isfinite(samples)], float)

    pause = read(start_s + _AFTER_BEAT_S + 0.1, end_s - _BEFORE_BEAT_S)
    complexes = [read(time_s - 0.1, time_s + 0.1) for time_s in beats_s]
    # A beat's own noise is measured on its far side from the stretch.
    beats = [
        read(time_s - 0.8, time_s + 0.4) if time_s <= start_s else read(time_s - 0.15, time_s + 1)
        for time_s in beats_s
    ]
    step = max(round(_SLOPE_S * recording.fs), 1)
    if min(map(len, (*beats, pause))) < 10 * step or min(map(len, complexes)) < 4 * step:
        return False
    beat_slope = max(_find_steepest(samples, step) for samples in complexes)
    heights = [np.ptp(samples) for samples in complexes]
    smaller, larger = min(heights), max(heights)
    beat_noise = np.quantile(np.concatenate([_noise_levels(each, step) for each in beats]), 0.25)
    pause_noise = np.median(_noise_levels(pause, step))
    return bool(
        _find_steepest(pause, step) < _QUIET_SLOPE * beat_slope
        and np.ptp(pause) < _QUIET_RANGE * larger
        and smaller > _SAME_HEIGHT * larger
        and _SAME_NOISE[0] * beat_noise <= pause_noise <= _SAME_NOISE[1] * beat_noise
    )


def _find_steepest(samples: Floats, step: int) -> float:
    """Return the largest difference between the means of two successive runs of `step` samples."""
    sums = np.cumsum(samples - samples[0])
    means = (sums[step:] - sums[:-step]) / step
    return float(np.abs(means[step:] - means[:-step]).max())


def _noise_levels(samples: Floats, step: int) -> Floats:
    """Return the mean size of the second difference, which slow waves lack, in each 0.1 s."""
    roughness = np.abs(np.diff(samples, 2))
    block = 5 * step
    levels: Floats = roughness[: len(roughness) // block * block].reshape(-1, block).mean(axis=1)
    return levels
