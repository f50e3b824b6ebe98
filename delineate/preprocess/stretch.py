"""Preprocessing of any stretch of a recording, with the same values as in the whole."""

from math import lcm

import numpy as np

from delineate.arrays import Floats
from delineate.preprocess.condition import Trace, condition
from delineate.preprocess.hum import PERIOD
from delineate.preprocess.resample import resample
from delineate.preprocess.settings import BLOCK, Preprocessing
from delineate.preprocess.time_base import TimeBase
from delineate.preprocess.windows import CHAIN
from delineate.recording import Recording

ALIGNMENT = lcm(BLOCK, PERIOD, CHAIN)  # a stretch starts where the blocks of every stage do
_MARGIN = 14 * BLOCK  # the reach of the filters and of the amplitude estimate
_FLOOR_MARGIN = 9 * BLOCK  # how much further the floor of that estimate looks


def condition_stretch(
    recording: Recording, start: int, stop: int, settings: Preprocessing
) -> tuple[int, Trace]:
    """Return a trace that holds `start` to `stop` of the 250 Hz grid, and where it begins."""
    margin = _MARGIN + (_FLOOR_MARGIN if settings.scale_floor else 0)
    chain = CHAIN if settings.sparse_windows else 0  # a window's place depends on those before it
    origin = max(start - margin - chain, 0) // ALIGNMENT * ALIGNMENT
    end = min(stop + margin, TimeBase.of(recording).grid_length)
    return origin, condition(*resample(recording, origin, end), settings)


def denoised_samples(
    recording: Recording, start: int, stop: int, settings: Preprocessing
) -> Floats:
    """Return denoised samples at the recording's own rate and in its units, NaN in gaps."""
    samples = np.arange(max(start, 0), min(stop, len(recording)))
    places = TimeBase.of(recording).to_grid(samples)
    if not len(places):
        return places
    origin, trace = condition_stretch(recording, int(places[0]), int(places[-1]), settings)
    denoised: Floats = np.interp(places - origin, np.arange(len(trace.signal)), trace.unscaled())
    return denoised
