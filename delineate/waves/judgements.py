"""What the labeler says of whole windows, along a recording."""

from dataclasses import dataclass

import numpy as np

from delineate.arrays import Bools, Floats, find_runs, running_mean
from delineate.preprocess.settings import APPEARANCES, JUDGEMENTS

NAMES = JUDGEMENTS + APPEARANCES


@dataclass(frozen=True)
class Judgements:
    """The probability of each of `NAMES`, about once a beat. NaN for those that a model lacks.

    Attributes:
        times_s: The time of each window.
        values: (windows, 9).
    """

    times_s: Floats
    values: Floats

    def of(self, name: str, smoothing: int = 1) -> Floats:
        """Return a judgement at each window, as a running mean over `smoothing` windows."""
        column = self.values[:, NAMES.index(name)]
        return running_mean(column, smoothing) if smoothing > 1 else column

    def at(self, name: str, times_s: Floats, smoothing: int = 1) -> Floats:
        """Return a judgement at any times, by linear interpolation. NaN without windows."""
        if not len(self.times_s):
            return np.full(len(times_s), np.nan)
        values: Floats = np.interp(times_s, self.times_s, self.of(name, smoothing))
        return values

    def overall(self, name: str) -> float:
        """Return the mean of a judgement over the recording. NaN without windows."""
        return float(self.of(name).mean()) if len(self.times_s) else np.nan

    def spans_where(self, chosen: Bools, duration_s: float) -> Floats:
        """Return the (n, 2) stretches, in seconds, whose nearest window is a chosen one."""
        halfway_s = (self.times_s[1:] + self.times_s[:-1]) / 2
        edges_s = np.concatenate([[0], halfway_s, [duration_s]]).clip(0, duration_s)
        spans: Floats = edges_s[np.column_stack(find_runs(chosen))]
        return spans
