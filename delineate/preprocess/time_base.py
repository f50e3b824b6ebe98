"""The pipeline's one time base, and the only conversions to and from the input's samples.

Whatever the input's rate, the pipeline counts positions in samples of a 250 Hz *grid* that starts
at the input's first sample.
"""

from dataclasses import dataclass
from fractions import Fraction
from functools import cache

import numpy as np

from delineate.arrays import Floats, Ints
from delineate.preprocess.settings import FS
from delineate.recording import Recording


@cache
def grid_ratio(fs: float) -> Fraction:
    """Return the grid's samples for each input sample. The resampler keeps to it exactly.

    >>> grid_ratio(360)
    Fraction(25, 36)
    """
    return Fraction(FS / fs).limit_denominator(2000)


@dataclass(frozen=True)
class TimeBase:
    """Converts positions for an input of `n_samples` at `fs` Hz.

    >>> time_base = TimeBase(fs=500, n_samples=5000)
    >>> time_base.grid_length, time_base.to_input(np.array([10.4, 9999]))
    (2500, array([  21, 4999]))
    """

    fs: float
    n_samples: int

    @classmethod
    def of(cls, recording: Recording) -> "TimeBase":
        return cls(recording.fs, len(recording))

    @property
    def grid_length(self) -> int:
        return int((self.n_samples - 1) * grid_ratio(self.fs)) + 1

    @property
    def duration_s(self) -> float:
        return self.n_samples / self.fs

    def to_grid(self, input_samples: Floats | Ints) -> Floats:
        """Return the places of input samples on the grid, to a fraction of a sample."""
        places: Floats = np.asarray(input_samples, float) * float(grid_ratio(self.fs))
        return places

    def to_input(self, grid_places: Floats | Ints) -> Ints:
        """Return the input's nearest sample to each place on the grid."""
        nearest: Ints = np.rint(grid_places / float(grid_ratio(self.fs))).astype(np.int64)
        return nearest.clip(0, self.n_samples - 1)

    def to_seconds(self, grid_places: Floats | Ints) -> Floats:
        """Return the times of places on the grid."""
        grid_fs = float(grid_ratio(self.fs)) * self.fs
        seconds: Floats = np.asarray(grid_places, float) / grid_fs
        return seconds
