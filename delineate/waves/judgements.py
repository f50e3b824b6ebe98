"""The labeler's *judgements*: what it says of whole windows, such as that they are noise."""

from dataclasses import dataclass, replace

import numpy as np

from delineate.arrays import Bools, Floats, find_runs
from delineate.preprocess.settings import APPEARANCES, JUDGEMENTS

NAMES = JUDGEMENTS + APPEARANCES


@dataclass(frozen=True)
class Judgements:
    """The probability of each of `NAMES`, about once a second. NaN for those that a model lacks.

    Attributes:
        times_s: The time of each window.
        values: (windows, 9).
    """

    times_s: Floats
    values: Floats

    def of(self, name: str, over_s: float = 0) -> Floats:
        """Return a judgement at each window, as its mean over the `over_s` seconds around it."""
        column = self.values[:, NAMES.index(name)]
        if not over_s or len(column) < 2:
            return column
        areas = np.diff(self.times_s) * (column[1:] + column[:-1]) / 2
        integral = np.append(0, np.cumsum(areas))
        starts_s = np.maximum(self.times_s - over_s / 2, self.times_s[0])
        ends_s = np.minimum(self.times_s + over_s / 2, self.times_s[-1])
        before_start, before_end = np.interp([starts_s, ends_s], self.times_s, integral)
        means: Floats = (before_end - before_start) / (ends_s - starts_s)
        return means

    def at(self, name: str, times_s: Floats, over_s: float = 0) -> Floats:
        """Return a judgement at any times, by linear interpolation. NaN without windows."""
        if not len(self.times_s):
            return np.full(len(times_s), np.nan)
        values: Floats = np.interp(times_s, self.times_s, self.of(name, over_s))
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

    def denied(self, name: str, chosen: Bools) -> "Judgements":
        """Return these judgements with one of them at 0 in the chosen windows."""
        if not chosen.any():
            return self
        values = self.values.copy()
        values[chosen, NAMES.index(name)] = 0
        return replace(self, values=values)
