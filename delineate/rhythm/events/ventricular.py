"""Ventricular fibrillation, runs of ventricular beats, bigeminy and trigeminy."""

import numpy as np

from delineate.arrays import Floats, find_runs
from delineate.beats.observation import Observation
from delineate.beats.spans import intersect_spans, subtract_spans
from delineate.rhythm.events.beat_runs import find_unbroken_runs, measure_rate, time_rhythm
from delineate.rhythm.events.oscillation import measure_oscillation
from delineate.rhythm.evidence import Evidence
from delineate.rhythm.triage import make_event
from delineate.rhythm.verdict import Event, EventKind

_RUN_BEATS = 3  # two are a couplet
_CYCLES = 3  # of bigeminy or trigeminy
_SCRAP_S = 1.0  # a shorter stretch shows no rate, and is not worth a word
_NOISY = 0.25  # the mean probability of noise that is worth a word
_FIBRILLATION_BPM = (150.0, 600.0)
_PATTERNS = ((EventKind.BIGEMINY, 2, "second"), (EventKind.TRIGEMINY, 3, "third"))


def describe_fibrillation(observation: Observation) -> list[Event]:
    """Return an event for each stretch of ventricular flutter or fibrillation."""
    events = []
    for start_s, end_s in observation.ventricular_fibrillation_s:
        if end_s - start_s < _SCRAP_S:  # as is left beside a stretch that a reviewer has marked
            continue
        recorded_s = _find_recorded(observation, start_s, end_s)
        lengths_s = np.diff(recorded_s)[:, 0]
        longest_start_s, longest_end_s = recorded_s[lengths_s.argmax()]
        bpm = measure_oscillation(observation, longest_start_s, longest_end_s, _FIBRILLATION_BPM)
        reason = (
            f"For {lengths_s.sum():.0f} s the trace swings without rest, about "
            f"{round(bpm, -1):.0f} times a minute, with no separate QRS complexes."
        )
        missing_s = end_s - start_s - lengths_s.sum()
        if missing_s >= _SCRAP_S:
            reason += f" For another {missing_s:.0f} s there is no signal, and it may have gone on."
        noise = observation.judgements.at("noise", np.linspace(start_s, end_s))
        if noise.mean() > _NOISY:
            reason += " Noise hides part of it."
        kind = EventKind.VENTRICULAR_FIBRILLATION
        events.append(make_event(kind, start_s, end_s, reason, observation.recording.duration_s))
    return events


def _find_recorded(observation: Observation, start_s: float, end_s: float) -> Floats:
    """Return the parts of a stretch outside its long gaps; or all of it, if only scraps are."""
    whole_s = np.array([[start_s, end_s]])
    gaps_s = intersect_spans([whole_s, observation.gaps_s])
    parts_s = subtract_spans(whole_s, gaps_s[np.diff(gaps_s)[:, 0] >= _SCRAP_S])
    return parts_s if (np.diff(parts_s) >= _SCRAP_S).any() else whole_s


def find_runs_of_beats(evidence: Evidence) -> list[Event]:
    """Find three or more ventricular beats in a row."""
    events = []
    for run in find_unbroken_runs(evidence.beat_type == "V", evidence, _RUN_BEATS):
        reason = (
            f"{run.stop - run.start} ventricular beats in a row, at "
            f"{measure_rate(evidence, run):.0f} a minute, with a QRS of "
            f"{np.nanmedian(evidence.qrs_ms[run]):.0f} ms."
        )
        start_s, end_s = time_rhythm(evidence, run)
        kind = EventKind.VENTRICULAR_RUN
        events.append(make_event(kind, start_s, end_s, reason, evidence.duration_s))
    return events


def find_patterns(evidence: Evidence) -> list[Event]:
    """Find three or more ventricular beats that are each the second, or each the third, beat."""
    ventricular = np.flatnonzero(evidence.beat_type == "V")
    if len(ventricular) < _CYCLES:
        return []
    breaks_before = np.cumsum(np.isnan(evidence.rr_ms))
    unbroken = np.diff(breaks_before[ventricular]) == 0
    events = []
    for kind, period, ordinal in _PATTERNS:
        starts, ends = find_runs((np.diff(ventricular) == period) & unbroken)
        for start, end in zip(starts, ends, strict=True):
            cycles = end - start + 1
            if cycles >= _CYCLES:
                start_s, end_s = evidence.time_s[ventricular[[start, end]]]
                reason = f"Every {ordinal} beat is ventricular, {cycles} times in a row."
                events.append(make_event(kind, start_s, end_s, reason, evidence.duration_s))
    return events
