"""The class of every sample, and the labeler's probabilities, at the input's own rate."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from delineate.arrays import Floats
from delineate.model import Model
from delineate.preprocess.resample import FLAT_S, resample
from delineate.preprocess.settings import CLASSES, FS
from delineate.preprocess.time_base import TimeBase
from delineate.recording import Recording
from delineate.waves.labelling import label_stretch

_CHUNK_S = 300
_CHUNK_SAMPLES = 500_000  # which makes chunks shorter at high rates
_FLAT_REACH = int(FLAT_S * FS) + 2  # on the grid: a flat stretch is known by its whole length


def split_samples(recording: Recording, start: int, stop: int) -> Iterator[tuple[int, int]]:
    """Yield the starts and stops of chunks that are small enough to label at once."""
    step = min(int(_CHUNK_S * recording.fs), _CHUNK_SAMPLES)
    for first in range(start, stop, step):
        yield first, min(first + step, stop)


def label_samples(
    recording: Recording, model: Model, start: int = 0, stop: int | None = None
) -> Floats:
    """Return the (n, 5) class probabilities of samples `start` to `stop`."""
    stop = len(recording) if stop is None else stop
    time_base = TimeBase.of(recording)
    probabilities = np.empty((stop - start, len(CLASSES)), np.float32)
    for first, last in split_samples(recording, start, stop):
        places = time_base.to_grid(np.arange(first, last))
        grid_stop = min(int(places[-1]) + 2, time_base.grid_length)
        labelled = label_stretch(recording, model, int(places[0]), grid_stop)
        grid = labelled.origin + np.arange(labelled.classes.shape[1])
        for column, row in enumerate(labelled.classes):
            probabilities[first - start : last - start, column] = np.interp(places, grid, row)
    return probabilities


def classify_samples(
    recording: Recording, waves: pd.DataFrame, start: int, stop: int
) -> NDArray[np.str_]:
    """Name the wave that holds each sample. Others are "iso", or "pad" where there is no signal."""
    time_base = TimeBase.of(recording)
    kinds = np.append(waves["wave"].to_numpy(str), "iso")  # the last stands for "before any wave"
    onsets = waves["onset"].to_numpy(np.int64)
    offsets = np.append(waves["offset"].to_numpy(np.int64), -1)
    labels = np.empty(stop - start, "U3")
    for first, last in split_samples(recording, start, stop):
        samples = np.arange(first, last)
        places = np.rint(time_base.to_grid(samples)).astype(int)
        origin = max(places[0] - _FLAT_REACH, 0)
        _, valid = resample(recording, origin, min(places[-1] + _FLAT_REACH, time_base.grid_length))
        between = np.where(valid.take(places - origin, mode="clip"), "iso", "pad")
        latest = np.searchsorted(onsets, samples, "right") - 1
        in_wave = samples <= offsets[latest]
        labels[first - start : last - start] = np.where(in_wave, kinds[latest], between)
    return labels
