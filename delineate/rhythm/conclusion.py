"""From an observation's typed beats to the whole verdict: AF, events and need of review."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from delineate.beats.intervals import Beats
from delineate.beats.observation import Observation
from delineate.beats.pacing_spikes import measure_spike_share
from delineate.beats.spans import as_spans, contains
from delineate.rhythm.cautions import list_cautions
from delineate.rhythm.decide import decide_rhythm
from delineate.rhythm.events import find_events
from delineate.rhythm.events.atrial import WIDE_MS
from delineate.rhythm.events.ventricular import describe_fibrillation
from delineate.rhythm.evidence import gather_evidence
from delineate.rhythm.pacing import SPIKED_SHARE, SPIKES, describe_pacing
from delineate.rhythm.rules import Rules
from delineate.rhythm.triage import add_events, overrule
from delineate.rhythm.verdict import EventKind, Label, Rhythm, to_spans

_FIBRILLATION_IS_NOT_READ = (
    "Ventricular fibrillation has no beats to measure, so it does not count as readable below."
)


class Conclusion(NamedTuple):
    """A verdict, and the beats as it leaves them.

    Attributes:
        label_without_events: The label before events could make it `OTHER`.
    """

    rhythm: Rhythm
    beats: Beats
    heart_rate: float | None
    label_without_events: Label


def conclude(observation: Observation, beats: Beats, rules: Rules) -> Conclusion:
    """Decide the rhythm. `beats` are the observation's, with a `beat_type` and `type_is_given`."""
    evidence = gather_evidence(observation, beats)
    rhythm = decide_rhythm(evidence, rules)
    # To the rules, ventricular fibrillation is a stretch without beats. It is not unreadable.
    rhythm = replace(rhythm, unreadable=to_spans(observation.unreadable_s))
    heart_rate = None if rhythm.label == Label.UNREADABLE else evidence.heart_rate
    if observation.type_probabilities is None and not len(observation.ventricular_fibrillation_s):
        return Conclusion(rhythm, beats, heart_rate, rhythm.label)

    if rhythm.label == Label.UNREADABLE:  # too poor for any event that rests on beats
        beats = _retype(beats, np.ones(len(beats["beat_type"]), bool), "Q")
        events = describe_fibrillation(observation)
    else:
        af_s = as_spans(rhythm.episodes)
        events = find_events(observation, evidence, af_s, rules.thresholds)
        # Where the atria set no pace, no beat of theirs is premature.
        flutter = [event for event in events if event.kind == EventKind.FLUTTER]
        unpaced = contains(as_spans([*rhythm.episodes, *flutter]), beats["r_time_s"])
        beats = _retype(beats, unpaced & (beats["beat_type"] == "S"), "N")
        spiked = measure_spike_share(observation.recording, beats["qrs_onset"]) >= SPIKED_SHARE
        if spiked:
            beats = _retype(beats, (beats["beat_type"] == "N") & (beats["qrs_ms"] >= WIDE_MS), "Q")
        if pacing := SPIKES if spiked else describe_pacing(evidence, rules.thresholds):
            with_pacing = replace(rhythm, reasons=(pacing, *rhythm.reasons))
            rhythm = with_pacing if rhythm.label == Label.AF else overrule(rhythm, pacing)
    if any(event.kind == EventKind.VENTRICULAR_FIBRILLATION for event in events):
        rhythm = replace(rhythm, reasons=(_FIBRILLATION_IS_NOT_READ, *rhythm.reasons))
    types = beats["beat_type"][beats["readable"]]
    label_without_events = rhythm.label
    rhythm = add_events(rhythm, events, types, evidence.duration_s)
    if rhythm.label == Label.NSR and (cautions := list_cautions(observation, evidence)):
        rhythm = replace(rhythm, reasons=(*cautions, *rhythm.reasons), needs_review=True)
    return Conclusion(rhythm, beats, heart_rate, label_without_events)


def _retype(beats: Beats, chosen: np.ndarray, beat_type: str) -> Beats:
    """Give the chosen beats a type, but for those that a reviewer has typed."""
    types = np.where(chosen & ~beats["type_is_given"], beat_type, beats["beat_type"])
    return beats | {"beat_type": types}
