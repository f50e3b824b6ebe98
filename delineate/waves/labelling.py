"""Runs the labeler over a stretch of a recording, and blends its windows."""

from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from delineate.arrays import Floats, Ints
from delineate.model import Model
from delineate.preprocess.condition import Trace
from delineate.preprocess.settings import BEFORE, CLASSES, PAD, WINDOW
from delineate.preprocess.stretch import condition_stretch
from delineate.preprocess.windows import cut_windows, place_windows
from delineate.recording import Recording

_BATCH = 32  # windows; a larger batch is no faster
# A window knows least about its ends, where it sees only one side of a wave.
_WEIGHTS = np.sin(np.linspace(0.02, np.pi - 0.02, WINDOW), dtype=np.float32) ** 2


@dataclass(frozen=True)
class Labelled:
    """A stretch at the labeler's rate. Positions count from its sample `origin`.

    Attributes:
        classes: (5, n) probabilities.
        judgements: For the window at each anchor, the probability of fibrillation and of noise.
    """

    origin: int
    trace: Trace
    classes: Floats
    anchors: Ints
    judgements: Floats


def label_stretch(recording: Recording, model: Model, start: int, stop: int) -> Labelled:
    """Label samples `start` to `stop` of the 250 Hz grid, exactly as a longer stretch would."""
    origin, trace = condition_stretch(recording, start, stop, model.preprocessing)
    anchors = place_windows(trace)
    anchors = anchors[(anchors > start - origin - WINDOW) & (anchors < stop - origin + WINDOW)]
    windows = cut_windows(trace.signal, anchors)
    blended = np.zeros((len(CLASSES), len(trace.signal) + 4 * WINDOW), np.float32)
    places = sliding_window_view(blended, WINDOW, axis=1, writeable=True).swapaxes(0, 1)
    firsts = anchors - BEFORE + 2 * WINDOW
    outputs = np.empty((len(anchors), len(CLASSES), WINDOW), np.float32)
    judgements = np.empty((len(anchors), 2), np.float32)
    for first in range(0, len(anchors), _BATCH):
        rows = slice(first, first + _BATCH)
        outputs[rows], judgements[rows] = model.run(windows[rows])
    outputs *= _WEIGHTS
    depth = (np.searchsorted(firsts, firsts + WINDOW) - np.arange(len(firsts))).max(initial=0)
    for turn in range(depth):  # the windows of one turn do not overlap
        places[firsts[turn::depth]] += outputs[turn::depth]
    classes = blended[:, 2 * WINDOW : -2 * WINDOW]
    classes /= np.maximum(classes.sum(axis=0), 1e-9)
    if not trace.valid.all():
        classes *= trace.valid
        classes[PAD, ~trace.valid] = 1
    return Labelled(origin, trace, classes, anchors, judgements)
