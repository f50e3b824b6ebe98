"""The first steps of analysis, for training code that needs more than a result shows."""

from dataclasses import replace

from delineate.beats.delineation import Delineation, delineate_lead
from delineate.beats.table import BeatTable, build_table
from delineate.beats.types.classifier import type_beats
from delineate.model import Model
from delineate.recording import Recording
from delineate.rhythm.rules import Rules
from delineate.waves.chunks import scan_leads


def observe(recording: Recording, model: Model, noise_limit: float) -> Delineation:
    """Return a lead's waves and beats. A `noise_limit` of 1 finds no stretch noisy."""
    limits = replace(Rules.parse(model.rules).thresholds, noise=noise_limit)
    (scan,) = scan_leads([recording], model, threads=1)
    return delineate_lead(recording, scan, model, limits)


def tabulate(delineation: Delineation) -> BeatTable:
    """Return what the rules would know of a lead's beats."""
    return build_table(delineation, type_beats(delineation.beats, delineation.type_probabilities))
