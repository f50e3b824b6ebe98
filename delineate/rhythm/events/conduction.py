"""Pauses, and AV block of the second or third degree."""

import numpy as np

from delineate.arrays import Floats, Ints, running_mean
from delineate.beats.observation import Observation
from delineate.beats.readability import PAUSE_S
from delineate.beats.spans import as_spans, contains, merge_spans
from delineate.preprocess.settings import P
from delineate.rhythm.evidence import Evidence
from delineate.rhythm.triage import make_event
from delineate.rhythm.verdict import Event, EventKind

_PP_S = (0.42, 1.6)  # the intervals of a sinus node, at 143 down to 37 a minute
_ON_TIME = 0.18  # the share by which a blocked P wave's two PP intervals may differ
_DROPPED = 1.45  # an RR interval with a blocked P wave in it is at least so many PP intervals
_PREMATURE = 0.8  # a beat is early if its RR is under this share of the next
_ONE_BLOCK_S = 6.0  # blocked P waves this close together are one event
_CLEAN = 0.3  # the probability of noise up to which a small wave is believed


def find_pauses(evidence: Evidence) -> list[Event]:
    """Find RR intervals of 2 s or more. One on a noisy or loose lead is unreadable, and no RR."""
    events = []
    for beat in np.flatnonzero(evidence.rr_ms >= 1000 * PAUSE_S):
        start_s, end_s = evidence.time_s[beat - 1], evidence.time_s[beat]
        reason = (
            f"No beat for {end_s - start_s:.1f} s, on a clean trace. Under {PAUSE_S:g} s is usual."
        )
        events.append(make_event(EventKind.PAUSE, start_s, end_s, reason, evidence.duration_s))
    return events


def find_av_block(
    observation: Observation, evidence: Evidence, af_s: Floats, flutter: list[Event]
) -> list[Event]:
    """Find P waves that come on time and that no QRS follows."""
    blocked_s, pp_s, next_beat = _find_blocked_p_waves(observation, evidence)
    elsewhere = ~contains(af_s, blocked_s) & ~contains(as_spans(flutter), blocked_s)
    blocked_s, pp_s, next_beat = blocked_s[elsewhere], pp_s[elsewhere], next_beat[elsewhere]
    intervals_s = np.column_stack([evidence.time_s[next_beat - 1], evidence.time_s[next_beat]])
    events = []
    for start_s, end_s in merge_spans(intervals_s, _ONE_BLOCK_S):
        inside = (blocked_s >= start_s) & (blocked_s <= end_s)
        count = int(inside.sum())
        beats = np.count_nonzero((evidence.time_s > start_s) & (evidence.time_s <= end_s))
        waves = "1 P wave comes" if count == 1 else f"{count} P waves come"
        reason = (
            f"{waves} on time and no QRS follows: the atria beat {60 / pp_s[inside].mean():.0f} "
            f"times a minute, and the ventricles {60 * beats / (end_s - start_s):.0f}."
        )
        events.append(make_event(EventKind.AV_BLOCK, start_s, end_s, reason, evidence.duration_s))
    return events


def _find_blocked_p_waves(
    observation: Observation, evidence: Evidence
) -> tuple[Floats, Floats, Ints]:
    """Return each blocked P wave's time, its PP interval, and the index of the beat after it."""
    p = observation.waves.of_kind(P)
    times_s = p.middle / observation.recording.fs
    next_beat = np.searchsorted(evidence.time_s, times_s)
    between_beats = (next_beat > 0) & (next_beat < len(evidence.time_s))
    lone = between_beats & ~np.isin(p.onset, observation.beats["p_onset"])
    rows = np.flatnonzero(lone)
    rows = rows[(rows > 0) & (rows < len(times_s) - 1)]
    next_beat = next_beat[rows]

    before_s, after_s = times_s[rows] - times_s[rows - 1], times_s[rows + 1] - times_s[rows]
    pp_s = np.minimum(before_s, after_s)
    even = np.abs(before_s - after_s) < _ON_TIME * pp_s
    # In complete block, the P wave before may be hidden in a QRS or T wave. A short interval and
    # then a long one is different: that is a premature atrial beat that came too early to conduct.
    after_hidden = np.abs(before_s - 2 * after_s) < _ON_TIME * pp_s
    on_time = (even | after_hidden) & (pp_s > _PP_S[0]) & (pp_s < _PP_S[1])

    dropped = evidence.rr_ms[next_beat] / 1000 > _DROPPED * pp_s
    # A premature ventricular beat keeps the next P wave from being conducted, which is no block.
    early = evidence.rr_ms[next_beat - 1] < _PREMATURE * evidence.rr_ms[next_beat]
    after_premature = (evidence.beat_type[next_beat - 1] == "V") & early
    clean = running_mean(evidence.noise, 3)[next_beat] < _CLEAN
    blocked = on_time & dropped & ~after_premature & clean
    return times_s[rows][blocked], pp_s[blocked], next_beat[blocked]
