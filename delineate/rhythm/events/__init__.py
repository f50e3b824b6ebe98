"""Arrhythmias other than AF, each found by a rule on the beats and waves."""

from delineate.arrays import Floats
from delineate.beats.observation import Observation
from delineate.rhythm.events import atrial, conduction, ventricular
from delineate.rhythm.evidence import Evidence
from delineate.rhythm.rules import Thresholds
from delineate.rhythm.verdict import Event


def find_events(
    observation: Observation, evidence: Evidence, af_s: Floats, limits: Thresholds
) -> list[Event]:
    """Return all events, by their start. `af_s` are the (n, 2) episodes of AF."""
    flutter = atrial.find_flutter(observation, evidence, af_s, limits)
    events = [
        *ventricular.describe_fibrillation(observation),
        *ventricular.find_runs_of_beats(evidence),
        *ventricular.find_patterns(evidence),
        *flutter,
        *atrial.find_svt(evidence, af_s, flutter, limits),
        *conduction.find_pauses(evidence),
        *conduction.find_av_block(observation, evidence, af_s, flutter),
    ]
    return sorted(events, key=lambda event: event.start_s)
