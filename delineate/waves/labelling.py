"""Runs the labeler over a stretch of a recording, and blends its overlapping windows."""

from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from delineate.arrays import Floats, Ints
from delineate.model import Model
from delineate.preprocess.condition import Trace
from delineate.preprocess.settings import (
    APPEARANCES,
    BEAT_TYPE_STEP,
    BEAT_TYPES,
    BEFORE,
    CLASSES,
    JUDGEMENTS,
    PAD,
    WINDOW,
)
from delineate.preprocess.stretch import condition_stretch
from delineate.preprocess.windows import cut_windows, place_windows
from delineate.recording import Recording
from delineate.waves.paper_windows import cut_paper_windows, detect_r_peaks, join_paper_windows

_BATCH = 32  # windows; a larger batch is no faster
# A Hann window: the labeler knows least about a window's ends, where it sees one side of a wave.
_WEIGHTS = np.sin(np.linspace(0.02, np.pi - 0.02, WINDOW), dtype=np.float32) ** 2


@dataclass(frozen=True)
class Labelled:
    """A stretch on the 250 Hz grid. Positions count from the grid's sample `origin`.

    Attributes:
        classes: (5, samples) probabilities.
        anchors: The place of each window: its sample 150, where its beat is.
        judgements: (windows, 9) probabilities of `JUDGEMENTS` and `APPEARANCES`.
        beat_types: (windows, 37, 4) probabilities; 0 where the model has none.
    """

    origin: int
    trace: Trace
    classes: Floats
    anchors: Ints
    judgements: Floats
    beat_types: Floats

    def beat_types_at(self, places: Floats) -> Floats:
        """Return (places, 4) probabilities, blended from the windows around each place."""
        if not len(self.anchors):
            return np.zeros((len(places), len(BEAT_TYPES)), np.float32)
        windows = np.searchsorted(self.anchors, places)[:, None] + np.arange(-2, 2)
        exists = (windows >= 0) & (windows < len(self.anchors))
        windows = windows * exists
        offsets = np.rint(places).astype(int)[:, None] - self.anchors[windows] + BEFORE
        covers = exists & (offsets >= 0) & (offsets < WINDOW)
        offsets = offsets * covers
        weights = _WEIGHTS[offsets] * covers
        seen = self.beat_types[windows, offsets // BEAT_TYPE_STEP]
        blended: Floats = np.einsum("bw,bwt->bt", weights, seen)
        blended /= weights.sum(axis=1, keepdims=True) + 1e-9
        return blended


def label_stretch(recording: Recording, model: Model, start: int, stop: int) -> Labelled:
    """Label samples `start` to `stop` of the 250 Hz grid, exactly as a longer stretch would."""
    origin, trace = condition_stretch(recording, start, stop, model.preprocessing)
    settings, length = model.preprocessing, len(trace.signal)
    if settings.paper_windows:
        anchors, cut, join = detect_r_peaks(trace), cut_paper_windows, join_paper_windows
    else:
        anchors, cut, join = place_windows(trace, settings.sparse_windows), cut_windows, _blend
    anchors = anchors[(anchors > start - origin - WINDOW) & (anchors < stop - origin + WINDOW)]
    windows = cut(trace.signal, anchors)

    count = len(windows)
    window_classes = np.empty((count, len(CLASSES), WINDOW), np.float32)
    judgements = np.empty((count, len(JUDGEMENTS + APPEARANCES)), np.float32)
    beat_types = np.zeros((count, WINDOW // BEAT_TYPE_STEP, len(BEAT_TYPES)), np.float32)
    for first in range(0, count, _BATCH):
        rows = slice(first, first + _BATCH)
        outputs = model.label(windows[rows])
        window_classes[rows], judgements[rows] = outputs.classes, outputs.judgements
        if outputs.beat_types is not None:
            beat_types[rows] = outputs.beat_types

    classes = join(window_classes, anchors, length)
    if not trace.valid.all():
        classes *= trace.valid
        classes[PAD, ~trace.valid] = 1
    return Labelled(origin, trace, classes, anchors, judgements, beat_types)


def _blend(window_classes: Floats, anchors: Ints, length: int) -> Floats:
    """Return the weighted mean of overlapping windows, as (5, length). It spoils its input."""
    window_classes *= _WEIGHTS
    classes = _overlap_add(window_classes, anchors, length)
    classes /= np.maximum(classes.sum(axis=0), 1e-9)
    return classes


def _overlap_add(window_classes: Floats, anchors: Ints, length: int) -> Floats:
    """Add (windows, 5, 370) values into (5, length), each window at its own place."""
    overhang = 2 * WINDOW
    total = np.zeros((len(CLASSES), length + 2 * overhang), np.float32)
    window_at = sliding_window_view(total, WINDOW, axis=1, writeable=True).swapaxes(0, 1)
    firsts = anchors - BEFORE + overhang
    # NumPy can add many windows at once only if they do not overlap, so they take turns.
    overlapping = np.searchsorted(firsts, firsts + WINDOW) - np.arange(len(firsts))
    turns = overlapping.max(initial=0)
    for turn in range(turns):
        window_at[firsts[turn::turns]] += window_classes[turn::turns]
    return total[:, overhang:-overhang]
