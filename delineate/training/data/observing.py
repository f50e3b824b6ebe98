"""The first steps of analysis, for training code that needs more than a result shows."""

from dataclasses import replace

from delineate.beats.classifier import type_beats
from delineate.beats.observation import Observation, observe_lead
from delineate.model import Model
from delineate.recording import Recording
from delineate.rhythm.evidence import Evidence, gather_evidence
from delineate.rhythm.rules import Rules
from delineate.waves.chunks import scan_leads


def observe(recording: Recording, model: Model, noise_limit: float) -> Observation:
    """Return a lead's waves and beats. A `noise_limit` of 1 finds no stretch noisy."""
    limits = replace(Rules.parse(model.rules).thresholds, noise=noise_limit)
    (scan,) = scan_leads([recording], model, threads=1)
    return observe_lead(recording, scan, model, limits)


def find_evidence(observation: Observation) -> Evidence:
    """Return what the rules would know of an observation's beats."""
    beats = type_beats(observation.beats, observation.type_probabilities)
    return gather_evidence(observation, beats)
