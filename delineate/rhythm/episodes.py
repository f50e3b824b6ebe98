"""AF episodes in a long recording.

The recording is cut into *steps* of 5 s, and each is judged on the *segment* of 30 s around it.
"""

import numpy as np

from delineate.arrays import Bools, Floats, Ints, find_runs
from delineate.beats.spans import seconds_before
from delineate.rhythm.evidence import Evidence
from delineate.rhythm.rules import Judged, Thresholds
from delineate.rhythm.verdict import Label

WHOLE_S = 62.0  # a recording up to about a minute long is judged as one segment
SEGMENT_S = 30.0
STEP_S = 5.0
_BRIDGE_S = 30.0  # AF before and after a shorter unreadable stretch is one episode
_SNAP_S = 10.0  # how far an episode's end may move to the beat where the baseline changes
_START, _END = 1, -1  # whether fibrillation rises or falls at an episode's edge


def cut_segments(duration_s: float) -> tuple[Floats, Floats]:
    """Return the starts and ends of the segments that are judged: one around each step."""
    if duration_s <= WHOLE_S:
        return np.zeros(1), np.array([duration_s])
    middles = np.arange(0, duration_s, STEP_S) + STEP_S / 2
    starts = np.clip(middles - SEGMENT_S / 2, 0, duration_s - SEGMENT_S)
    return starts, starts + SEGMENT_S


def find_episodes(judged: Judged, evidence: Evidence, limits: Thresholds) -> Floats:
    """Return (n, 2) starts and ends in seconds.

    An episode is a run of steps above one probability of AF that averages a higher one. A short
    recording is one episode or none.
    """
    if evidence.duration_s <= WHOLE_S:
        whole_s = np.array([[0, evidence.duration_s]])
        return whole_s[judged.called(Label.AF)]
    spans_s = np.minimum(_find_af_steps(judged, limits) * STEP_S, evidence.duration_s)
    previous_end_s = 0.0
    for span_s in spans_s:
        start_s = max(_snap(span_s[0], _START, evidence), previous_end_s)
        end_s = _snap(span_s[1], _END, evidence)
        span_s[:] = start_s, end_s
        previous_end_s = end_s
    long: Floats = spans_s[readable_seconds(spans_s, evidence) >= limits.shortest_episode_s]
    return long


def _find_af_steps(judged: Judged, limits: Thresholds) -> Ints:
    """Return (n, 2): the first step of each run of AF, and the step after its last."""
    poor = judged.called(Label.UNREADABLE)
    likely = ~poor & (judged.af_probability >= limits.episode_edge)
    starts, ends = find_runs(_bridge(likely, poor))
    # A run averages more than the limit if its excesses over it add up to more than 0.
    excess = likely * (judged.af_probability - limits.episode_mean)
    excess_before = np.append(0, np.cumsum(excess))
    high_on_average = excess_before[ends] > excess_before[starts]
    runs: Ints = np.column_stack([starts, ends])[high_on_average]
    return runs


def readable_seconds(spans: Floats, evidence: Evidence) -> Floats:
    """Return how many seconds of each span can be read."""
    readable_before = spans - seconds_before(evidence.unreadable, spans)
    return np.diff(readable_before)[:, 0]


def _bridge(likely: Bools, poor: Bools) -> Bools:
    """Let AF run on through a short stretch of unreadable segments that has AF on both sides."""
    bridged = likely.copy()
    for start, end in zip(*find_runs(poor), strict=True):
        has_both_sides = start > 0 and end < len(poor)
        if has_both_sides and (end - start) * STEP_S <= _BRIDGE_S:
            bridged[start:end] = likely[start - 1] & likely[end]
    return bridged


def _snap(time_s: float, direction: int, evidence: Evidence) -> float:
    """Move a `_START` or an `_END` to the beat that best parts fibrillation from its absence."""
    first, last = np.searchsorted(evidence.time_s, [time_s - _SNAP_S, time_s + _SNAP_S])
    values = evidence.fibrillation[first:last]
    if not 0 < time_s < evidence.duration_s or len(values) < 2:
        return time_s
    cumulative_sum = np.cumsum(values - values.mean())  # turns at the change point (CUSUM)
    split = np.argmin(direction * cumulative_sum)
    return float(evidence.time_s[first + split])
