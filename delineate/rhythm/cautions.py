"""What is no event, and yet keeps sinus rhythm from passing without review."""

import numpy as np

from delineate.arrays import find_runs, running_mean
from delineate.beats.observation import Observation
from delineate.beats.readability import is_quiet_and_connected
from delineate.rhythm.evidence import Evidence
from delineate.rhythm.triage import LONG_PAUSE_S, SUSTAINED_S
from delineate.time_format import format_time

_LEAST_READABLE = 0.5  # of a recording, for a verdict to speak for all of it
_VERY_SLOW_BPM = 40.0  # slower than this, sinus rhythm may be a block whose P waves were missed
_CLEAN = 0.1  # the probability of noise below which a P wave would have been seen
_USUAL_SHAPE = 0.9  # the correlation of a complex with its neighbours
_NEIGHBOURS = 25  # beats
_FEW_P_WAVES = 0.35  # of those


def list_cautions(observation: Observation, evidence: Evidence) -> list[str]:
    """Return a sentence for each thing that a person should check in a sinus recording."""
    cautions = [*_find_silent_ends(observation), *_find_stretch_without_p_waves(evidence)]
    if np.diff(evidence.unreadable).sum() > (1 - _LEAST_READABLE) * evidence.duration_s:
        cautions.append("Most of the recording cannot be read, so the label is of the rest alone.")
    if evidence.heart_rate and evidence.heart_rate < _VERY_SLOW_BPM:
        rate = f"{int(evidence.heart_rate)} a minute"
        cautions.append(f"The heart rate is very slow: {rate}, where 50 to 100 is usual.")
    return cautions


def _find_silent_ends(observation: Observation) -> list[str]:
    """Find what would be a long pause, if the recording had a beat on its other side."""
    recording, beats = observation.recording, observation.beats
    # In a long silence the baseline is magnified, so the outermost "beat" may be only its noise.
    usual_s = beats["r_time_s"][beats["qrs_likeness"] > _USUAL_SHAPE]
    sentences = {}
    for beats_s in (usual_s, beats["r_time_s"]):
        if not len(beats_s):
            continue
        first_s, last_s = beats_s[[0, -1]]
        for end, length_s, beat_s, start_s in (
            ("first", first_s, first_s, first_s - LONG_PAUSE_S),
            ("last", recording.duration_s - last_s, last_s, last_s),
        ):
            if length_s < LONG_PAUSE_S:
                continue
            if is_quiet_and_connected(recording, start_s, start_s + LONG_PAUSE_S, [beat_s]):
                silence = f"The {end} {length_s:.1f} s have no beat"
                sentences[end] = f"{silence}: a pause, or a lead is off."
    return list(sentences.values())


def _find_stretch_without_p_waves(evidence: Evidence) -> list[str]:
    """Find 30 s of another rhythm, such as a junctional one, in mostly sinus rhythm."""
    p_wave_share = running_mean(np.isfinite(evidence.pr_ms).astype(float), _NEIGHBOURS)
    clean = running_mean(evidence.noise, _NEIGHBOURS) < _CLEAN
    starts, ends = find_runs((p_wave_share < _FEW_P_WAVES) & clean & np.isfinite(evidence.rr_ms))
    lengths_s = evidence.time_s[ends - 1] - evidence.time_s[starts]
    if lengths_s.max(initial=0) < SUSTAINED_S:
        return []
    start = format_time(evidence.time_s[starts[lengths_s.argmax()]])
    return [f"For {lengths_s.max():.0f} s from {start}, most beats have no P wave."]
