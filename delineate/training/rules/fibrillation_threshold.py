"""The threshold of ventricular fibrillation, fitted on CUDB and VFDB."""

from pathlib import Path

import numpy as np
from rich.progress import track

from delineate.beats.spans import as_spans, contains
from delineate.beats.ventricular_fibrillation import find_cardiac_arrest
from delineate.datasets import cudb, vfdb
from delineate.model import Model
from delineate.training.data.observing import observe

_OPTIONS = (0.7, 0.6, 0.5, 0.4, 0.8)  # of equals, the first is taken


def fit_fibrillation_threshold(model: Model, root: Path, most: int | None) -> float:
    """Return the threshold with the best F1 by the second, on the train and val folds.

    VFDB's tachycardia and noise can be either, so they do not count.
    """
    folds = ("train", "val")
    records = [
        each for data in (cudb, vfdb) for fold in folds for each in data.load(fold, root)[:most]
    ]
    hits, totals = np.zeros((2, len(_OPTIONS)))
    for record in track(records, "Measuring ventricular fibrillation", transient=True):
        recording = record.read()
        lead = observe(recording, model, noise_limit=1)
        times_s = np.arange(0.5, recording.duration_s)
        times_s = times_s[~contains(as_spans(record.spans_of(*vfdb.TACHYCARDIA, "NOISE")), times_s)]
        marked = [*record.ventricular_fibrillation, *record.spans_of(*vfdb.FIBRILLATION)]
        true = contains(as_spans(marked), times_s)
        for index, limit in enumerate(_OPTIONS):
            arrest = find_cardiac_arrest(recording, lead.waves, lead.judgements, limit)
            found = contains(arrest.fibrillation_s, times_s)
            hits[index] += (true & found).sum()
            totals[index] += true.sum() + found.sum()
    return _OPTIONS[int(np.argmax(hits / np.maximum(totals, 1)))]
