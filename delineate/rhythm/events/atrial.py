"""Atrial flutter and supraventricular tachycardia (SVT)."""

from dataclasses import replace

import numpy as np

from delineate.arrays import Bools, Floats, running_mean, running_quantile
from delineate.beats.observation import Observation
from delineate.beats.spans import as_spans, contains
from delineate.rhythm.events.beat_runs import (
    find_unbroken_runs,
    mean_around,
    measure_rate,
    time_rhythm,
)
from delineate.rhythm.events.oscillation import measure_oscillation
from delineate.rhythm.evidence import Evidence
from delineate.rhythm.rules import Thresholds
from delineate.rhythm.triage import make_event
from delineate.rhythm.verdict import RAPID_BPM, Event, EventKind

_REACH_S = 6.0  # the labeler's judgements are averaged over so long to each side of a beat
_EDGE = 0.5  # a rhythm lasts while its judgement stays above this share of the limit
_FLUTTER_BPM = (200.0, 380.0)  # typically 240 to 350; drugs slow it
_SHORTEST_FLUTTER_S = 8.0  # or most of a shorter strip

_RUN_BEATS = 3
_TACHYCARDIA_BEATS = 8  # the fewest that show a regular tachycardia with no premature start
_SVT_BPM = 120.0  # slower, a regular rhythm without visible P waves is seldom SVT
_NOT_SINUS_BPM = 150.0  # faster, and without visible P waves, it is seldom anything else
_REGULAR = 0.06  # the median change between successive RR intervals, as a share
WIDE_MS = 120.0  # the conventional limit of a narrow QRS
_NEARLY_ALL = 0.8  # of the beats


def find_flutter(
    observation: Observation, evidence: Evidence, af_s: Floats, limits: Thresholds
) -> list[Event]:
    """Find where the labeler sees flutter waves, more than it sees SVT, outside AF."""
    if not (evidence.flutter > limits.flutter).any():
        return []
    flutter = mean_around(evidence.flutter, evidence.time_s, _REACH_S)
    svt = mean_around(evidence.svt, evidence.time_s, _REACH_S)
    possible = (flutter > _EDGE * limits.flutter) & ~contains(af_s, evidence.time_s)
    events = []
    for run in find_unbroken_runs(possible, evidence, fewest=4):
        start_s, end_s = time_rhythm(evidence, run)
        long = end_s - start_s >= min(_SHORTEST_FLUTTER_S, evidence.duration_s / 2)
        # Premature beats are SVT, and beats after P waves sinus, unless flutter waves are plain.
        premature = (evidence.beat_type[run] == "S").mean() > 0.3
        after_p_waves = np.isfinite(evidence.pr_ms[run]).mean() > 0.5
        limit = limits.flutter_not_af if premature or after_p_waves else limits.flutter
        if long and flutter[run].mean() > max(limit, svt[run].mean()):
            atrial_bpm = measure_oscillation(observation, start_s, end_s, _FLUTTER_BPM)
            bpm = measure_rate(evidence, run)
            reason = (
                f"Regular atrial waves at about {round(atrial_bpm, -1):.0f} a minute, where P "
                f"waves come at 60 to 100. That is {atrial_bpm / bpm:.1f} to each QRS, at "
                f"{bpm:.0f} beats a minute."
            )
            kind = EventKind.FLUTTER
            events.append(make_event(kind, start_s, end_s, reason, evidence.duration_s))
    return events


def find_svt(
    evidence: Evidence, af_s: Floats, flutter: list[Event], limits: Thresholds
) -> list[Event]:
    """Find regular tachycardias that are not sinus, and fast runs of supraventricular beats."""
    times_s = evidence.time_s
    elsewhere = ~contains(af_s, times_s) & ~contains(as_spans(flutter), times_s)
    in_tachycardia = _find_regular_tachycardia(evidence, elsewhere, limits)
    premature = elsewhere & (evidence.beat_type == "S")
    events = []
    for run in find_unbroken_runs(in_tachycardia | premature, evidence, _RUN_BEATS):
        count, bpm = run.stop - run.start, measure_rate(evidence, run)
        if bpm <= RAPID_BPM:
            continue
        reason = f"{count} premature supraventricular beats in a row, at {bpm:.0f} a minute."
        if in_tachycardia[run].any():
            reason = _describe_tachycardia(evidence, run)
        start_s, end_s = time_rhythm(evidence, run)
        event = make_event(EventKind.SVT, start_s, end_s, reason, evidence.duration_s)
        if in_tachycardia[run].any() and np.nanmedian(evidence.qrs_ms[run]) >= WIDE_MS:
            event = replace(event, needs_review=True)  # it may be ventricular
        events.append(event)
    return events


def _describe_tachycardia(evidence: Evidence, run: slice) -> str:
    """Give a regular tachycardia's rate and width, and say why it is not taken for sinus."""
    count, bpm = run.stop - run.start, measure_rate(evidence, run)
    qrs_ms = np.nanmedian(evidence.qrs_ms[run])
    with_p = np.isfinite(evidence.pr_ms[run]).sum()
    reason = (
        f"{count} regular beats at {bpm:.0f} a minute, with a QRS of {qrs_ms:.0f} ms and "
        f"P waves before {with_p}."
    )
    if with_p < _NEARLY_ALL * count:
        reason += " In sinus tachycardia nearly every beat has one."
    else:
        reason += " The model takes it for SVT by its look, but it may be sinus tachycardia."
    if qrs_ms >= WIDE_MS:
        reason += " So wide a QRS can also be ventricular tachycardia."
    return reason


def _find_regular_tachycardia(evidence: Evidence, allowed: Bools, limits: Thresholds) -> Bools:
    """Mark the beats of fast, regular runs that look like SVT, or are too fast to be sinus."""
    marked = np.zeros(len(allowed), bool)
    if (evidence.rr_ms < 60_000 / _SVT_BPM).sum() < _TACHYCARDIA_BEATS - 1:
        return marked
    rr_ms = running_quantile(evidence.rr_ms, 5)
    change_ms = running_quantile(np.abs(np.diff(evidence.rr_ms, prepend=np.nan)), 9)
    fast_and_regular = (rr_ms < 60_000 / _SVT_BPM) & (change_ms < _REGULAR * rr_ms)
    p_wave_share = running_mean(np.isfinite(evidence.pr_ms).astype(float), 9)
    looks_like_svt = mean_around(evidence.svt, evidence.time_s, _REACH_S / 2) > limits.svt
    too_fast = (rr_ms < 60_000 / _NOT_SINUS_BPM) & (p_wave_share < 0.5)
    ventricular = running_mean((evidence.beat_type == "V").astype(float), 3) > 0.5
    chosen = allowed & fast_and_regular & (looks_like_svt | too_fast) & ~ventricular
    for run in find_unbroken_runs(chosen, evidence, _TACHYCARDIA_BEATS):
        marked[run] = True
    return marked
