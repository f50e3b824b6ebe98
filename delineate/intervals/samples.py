"""The recorded samples of a few of the dominant beats."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from delineate.arrays import Floats, divide_up
from delineate.recording import Recording

_MOST_BEATS = 16  # spread over the recording; more would hardly move a median


def cut_waves(lead: Recording, beats: pd.DataFrame, first: str, last: str) -> Iterator[Floats]:
    """Yield the samples from one point of a beat to another, where both are marked."""
    points = np.column_stack([beats[name].to_numpy(float) for name in (first, last)])
    points = points[np.isfinite(points).all(axis=1)].astype(int)
    for start, stop in points[:: max(divide_up(len(points), _MOST_BEATS), 1)]:
        samples = lead.read(start, stop + 1)
        if len(samples) > 1 and np.isfinite(samples).all():
            yield samples
