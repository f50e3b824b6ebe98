"""The waves of a recording as columns. Here positions become the input's sample indices."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from delineate.arrays import Bools, Floats, Ints
from delineate.preprocess.settings import CLASSES, QRS
from delineate.preprocess.time_base import TimeBase


class Waves(NamedTuple):
    """A row a wave, in order and apart.

    Attributes:
        kind: `P`, `QRS` or `T`.
        onset, peak, offset: Sample indices of the input.
        confidence: The highest probability that the labeler gave the wave.
    """

    kind: Ints
    onset: Ints
    peak: Ints
    offset: Ints
    confidence: Floats

    @classmethod
    def from_grid(
        cls, kind: Ints, points: Floats, confidence: Floats, time_base: TimeBase
    ) -> "Waves":
        """Make the table from (3, n) onsets, peaks and offsets on the 250 Hz grid."""
        order = np.argsort(points[0] + points[2], kind="stable")
        onset, peak, offset = time_base.to_input(points[:, order])
        rounded = confidence[order].astype(float).round(3)
        return cls(kind[order], onset, peak, offset, rounded).separated()

    @classmethod
    def from_frame(cls, frame: pd.DataFrame) -> "Waves":
        kind = np.array([CLASSES.index(name) for name in frame["wave"].tolist()], np.int8)
        onset, peak, offset = (frame[name].to_numpy(np.int64) for name in cls._fields[1:4])
        return cls(kind, onset, peak, offset, frame["confidence"].to_numpy(float))

    def to_frame(self) -> pd.DataFrame:
        columns = self._asdict()
        names = np.array(CLASSES, object)[columns.pop("kind")]
        return pd.DataFrame({"wave": names} | columns, copy=False)

    @property
    def middle(self) -> Floats:
        return (self.onset + self.offset) / 2

    def where(self, rows: Bools | Ints) -> "Waves":
        return Waves._make(column[rows] for column in self)

    def of_kind(self, kind: int) -> "Waves":
        return self.where(self.kind == kind)

    def separated(self) -> "Waves":
        """Shorten ordered waves that touch: the later one yields, unless it is a QRS."""
        before_qrs = np.roll(self.kind == QRS, -1)
        before_qrs[-1:] = False
        next_onset = np.roll(self.onset, -1)
        offset = np.where(before_qrs, np.minimum(self.offset, next_onset - 1), self.offset)
        onset = self.onset.copy()
        onset[1:] = np.maximum(onset[1:], np.maximum.accumulate(offset)[:-1] + 1)
        peak = np.clip(self.peak, onset, offset)
        return Waves(self.kind, onset, peak, offset, self.confidence).where(onset < offset)
