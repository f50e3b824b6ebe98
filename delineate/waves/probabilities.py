"""The labeler's class probabilities at the input's own rate."""

import numpy as np

from delineate.arrays import Floats
from delineate.model import Model
from delineate.preprocess.time_base import TimeBase
from delineate.recording import Recording
from delineate.waves.labelling import label_stretch


def label_samples(recording: Recording, model: Model) -> Floats:
    """Return the (n, 5) class probabilities of a short recording, at its own rate."""
    time_base = TimeBase.of(recording)
    classes = label_stretch(recording, model, 0, time_base.grid_length).classes
    places = time_base.to_grid(np.arange(len(recording)))
    return np.column_stack([np.interp(places, np.arange(len(row)), row) for row in classes])
