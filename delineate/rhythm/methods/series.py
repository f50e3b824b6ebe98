"""What a baseline reads, the beats of a recording, and what it makes of them."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Protocol, Self

import numpy as np
import pandas as pd

from delineate.arrays import Floats, Ints
from delineate.recording import Recording
from delineate.rhythm.verdict import Rhythm

STRETCH_S = 62.0  # the methods were published on strips, and CinC2017's longest lasts 61 s
MIN_INTERVALS = 5  # the five-point jitter needs so many


class Delineated(Protocol):
    """What the published methods read of an `Analysis`."""

    @property
    def recording(self) -> Recording: ...

    @property
    def beats(self) -> pd.DataFrame: ...

    @property
    def rhythm(self) -> Rhythm: ...

    @property
    def heart_rate(self) -> float | None: ...


@dataclass(frozen=True)
class BeatSeries:
    """The readable beats of a recording.

    Attributes:
        time_s: When each R peak is.
        rr_s: The interval to the beat before; NaN where a gap or noise lies between.
        leads: The signals, none where only the beat times are known.
    """

    time_s: Floats
    rr_s: Floats
    duration_s: float
    leads: tuple[Recording, ...] = ()

    @classmethod
    def of(cls, analysis: Delineated) -> Self:
        recording, beats = analysis.recording, analysis.beats[analysis.beats["readable"]]
        time_s = beats["r_peak"].to_numpy(float) / recording.fs
        return cls(
            time_s, beats["rr_ms"].to_numpy(float) / 1000, recording.duration_s, (recording,)
        )

    @property
    def edges_s(self) -> Floats:
        """The bounds of equal stretches, none longer than a strip."""
        return np.linspace(0, self.duration_s, math.ceil(self.duration_s / STRETCH_S) + 1)

    def stretches(self) -> Iterator[Ints]:
        """Yield the indices of the beats of each stretch that has enough RR intervals."""
        cuts = np.searchsorted(self.time_s, self.edges_s[1:-1])
        for beats in np.split(np.arange(len(self.time_s)), cuts):
            if np.isfinite(self.rr_s[beats]).sum() >= MIN_INTERVALS:
                yield beats


@dataclass(frozen=True)
class Units:
    """The things that a method calls one by one: beats, segments or windows.

    Attributes:
        beat: For each unit, the index of the beat at its middle.
        features: A row a unit.
    """

    beat: Ints
    features: Floats
