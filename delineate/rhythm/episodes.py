"""AF episodes in a long recording."""

import numpy as np

from delineate.arrays import Bools, Floats, find_runs
from delineate.beats.spans import seconds_before
from delineate.rhythm.evidence import Evidence
from delineate.rhythm.rules import Judged, Thresholds
from delineate.rhythm.verdict import Label

WHOLE_S = 62.0  # a recording up to about a minute long is judged as one segment
SEGMENT_S = 30.0
STEP_S = 5.0
_BRIDGE_S = 30.0  # AF before and after a shorter unreadable stretch is one episode
_SNAP_S = 10.0  # how far an episode's end may move to the beat where the baseline changes


def cut_segments(duration_s: float) -> tuple[Floats, Floats]:
    """Return the starts and ends of the segments that are judged: one around each step."""
    if duration_s <= WHOLE_S:
        return np.zeros(1), np.array([duration_s])
    middles = np.arange(0, duration_s, STEP_S) + STEP_S / 2
    starts = np.clip(middles - SEGMENT_S / 2, 0, duration_s - SEGMENT_S)
    return starts, starts + SEGMENT_S


def find_episodes(judged: Judged, evidence: Evidence, limits: Thresholds) -> Floats:
    """Return (n, 2) starts and ends in seconds.

    An episode is a run of segments above one probability that averages a higher one.
    """
    if evidence.duration_s <= WHOLE_S:
        return np.array([[0, evidence.duration_s]])[judged.called(Label.AF)]
    poor = judged.called(Label.UNREADABLE)
    likely = ~poor & (judged.af_probability >= limits.episode_edge)
    starts, ends = find_runs(_bridge(likely, poor))
    excess = likely * (judged.af_probability - limits.episode_mean)
    excess_before = np.append(0, np.cumsum(excess))
    high_on_average = excess_before[ends] > excess_before[starts]
    spans = np.column_stack([starts, ends])[high_on_average] * STEP_S
    spans = np.minimum(spans, evidence.duration_s)
    for index, (start_s, end_s) in enumerate(spans):
        earliest = spans[index - 1, 1] if index else 0
        spans[index] = max(_snap(start_s, 1, evidence), earliest), _snap(end_s, -1, evidence)
    long: Floats = spans[readable_seconds(spans, evidence) >= limits.shortest_episode_s]
    return long


def readable_seconds(spans: Floats, evidence: Evidence) -> Floats:
    """Return how many seconds of each span can be read."""
    readable_before = spans - seconds_before(evidence.unreadable, spans)
    return np.diff(readable_before)[:, 0]


def _bridge(likely: Bools, poor: Bools) -> Bools:
    """Let AF run on through a short stretch of unreadable segments that has AF on both sides."""
    bridged = likely.copy()
    for start, end in zip(*find_runs(poor), strict=True):
        if start and end < len(poor) and (end - start) * STEP_S <= _BRIDGE_S:
            bridged[start:end] = likely[start - 1] & likely[end]
    return bridged


def _snap(time_s: float, direction: int, evidence: Evidence) -> float:
    """Move a start (1) or an end (-1) to the beat that best parts fibrillation from its absence."""
    first, last = np.searchsorted(evidence.time_s, [time_s - _SNAP_S, time_s + _SNAP_S])
    values = evidence.fibrillation[first:last]
    if not 0 < time_s < evidence.duration_s or len(values) < 2:
        return time_s
    cumulative_sum = np.cumsum(values - values.mean())  # turns at the change point (CUSUM)
    split = np.argmin(direction * cumulative_sum)
    return float(evidence.time_s[first + split])
