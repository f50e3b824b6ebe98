"""The *dominant* beats: those whose intervals stand for the recording."""

from dataclasses import dataclass
from enum import StrEnum

import numpy as np
import pandas as pd

from delineate.arrays import Bools, Floats, Strings
from delineate.rhythm.parts import kinds_at
from delineate.rhythm.verdict import Label, Rhythm, RhythmKind

_FEWEST = 2  # one beat alone may have been typed wrongly,
_SURE_COUNT, _SURE_SHARE = 5, 0.25  # and so may a few among many of another type
_SMALLEST_SHAPE = 1 / 3  # of the beats; where no shape has so many, noise has split them


class Origin(StrEnum):
    """Where the measured beats come from, the most telling first."""

    CONDUCTED = "conducted"
    PACED = "paced"
    VENTRICULAR = "ventricular"
    UNCLASSIFIED = "unclassified"


@dataclass(frozen=True)
class MeasuredBeats:
    """Which beats the intervals of a result come from, and how many they are."""

    origin: Origin
    count: int


def find_dominant_beats(beats: pd.DataFrame, rhythm: Rhythm) -> tuple[Origin, Bools]:
    """Choose the conducted beats of the commonest shape, or else the beats that there are."""
    readable = beats["readable"].to_numpy(bool) & (rhythm.label != Label.UNREADABLE)
    types, kinds = beats["beat_type"].to_numpy(str), find_rhythm_kinds(beats, rhythm)
    # A premature beat may be conducted with aberration, but in SVT every beat is of type S.
    conducted = (types == "N") | ((types == "S") & (kinds == RhythmKind.SVT))
    choices = (
        (Origin.CONDUCTED, conducted),
        (Origin.CONDUCTED, conducted | (types == "S")),
        (Origin.PACED, (types == "Q") & (kinds == RhythmKind.PACED)),
        (Origin.VENTRICULAR, types == "V"),
    )
    enough = max(_FEWEST, min(_SURE_COUNT, _SURE_SHARE * readable.sum()))
    for origin, chosen in choices:
        if (chosen & readable).sum() >= enough:
            return origin, _keep_commonest_shape(beats, chosen & readable)
    return Origin.UNCLASSIFIED, _keep_commonest_shape(beats, readable)


def find_rhythm_kinds(beats: pd.DataFrame, rhythm: Rhythm) -> Strings:
    """Return the kind of the timeline at each beat."""
    if not rhythm.timeline:
        return np.full(len(beats), RhythmKind.UNCERTAIN)
    times_s: Floats = beats["r_time_s"].to_numpy(float)
    return kinds_at(rhythm.timeline, times_s)


def _keep_commonest_shape(beats: pd.DataFrame, chosen: Bools) -> Bools:
    """A beat with a P wave counts twice, so that in bigeminy the sinus beats win."""
    if not chosen.any():
        return chosen
    shapes = beats["qrs_shape"].to_numpy(int)
    weights = 1 + beats["pr_ms"].notna().to_numpy()
    commonest: Bools = chosen & (shapes == np.bincount(shapes[chosen], weights[chosen]).argmax())
    enough = max(_FEWEST, _SMALLEST_SHAPE * chosen.sum())
    return commonest if commonest.sum() >= enough else chosen
