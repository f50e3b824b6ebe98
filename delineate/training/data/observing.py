"""The first steps of analysis, for training code that needs more than a result shows."""

from dataclasses import replace

import numpy as np

from delineate.beats.delineation import Delineation, delineate_lead
from delineate.beats.table import BeatTable, build_table
from delineate.beats.types.classifier import type_beats
from delineate.datasets.simulation.tremor import draw_tremor
from delineate.model import Model
from delineate.recording import Recording
from delineate.rhythm.rules import Rules
from delineate.waves.chunks import scan_leads

_TREMOR_HEIGHT = (0.03, 0.2)  # of the signal's range


def observe(recording: Recording, model: Model, noise_limit: float) -> Delineation:
    """Return a lead's waves and beats. A `noise_limit` of 1 finds no stretch noisy."""
    limits = replace(Rules.parse(model.rules).thresholds, noise=noise_limit)
    (scan,) = scan_leads([recording], model, threads=1)
    return delineate_lead(recording, scan, model, limits)


def tabulate(delineation: Delineation) -> BeatTable:
    """Return what the rules would know of a lead's beats."""
    return build_table(delineation, type_beats(delineation.beats, delineation.type_probabilities))


def add_tremor(recording: Recording, rng: np.random.Generator) -> Recording:
    """Return a lead with a simulated tremor, to see what the model makes of that."""
    height = rng.uniform(*_TREMOR_HEIGHT) * np.ptp(np.nanquantile(recording.signal, [0.001, 0.999]))
    tremor = height * draw_tremor(len(recording), recording.fs, rng)
    return Recording(recording.signal + tremor, recording.fs)
