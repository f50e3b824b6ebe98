"""The QRS axis in the frontal plane."""

from collections.abc import Iterable

import numpy as np
import pandas as pd

from delineate.intervals.samples import cut_waves
from delineate.readers import standard_lead
from delineate.recording import Recording

_AUGMENTED = np.sqrt(3) / 2  # an augmented lead sees so much of what a bipolar one would
# Each limb lead's direction in degrees, clockwise from the patient's left, and its gain.
_LIMB_LEADS = {
    "I": (0, 1.0),
    "II": (60, 1.0),
    "III": (120, 1.0),
    "aVR": (-150, _AUGMENTED),
    "aVL": (-30, _AUGMENTED),
    "aVF": (90, _AUGMENTED),
}
_INDETERMINATE = 0.1  # the net area as a share of the whole: the loop has no direction below it


def measure_qrs_axis(leads: Iterable[Recording], beats: pd.DataFrame) -> float | None:
    """Return the direction of the QRS complex's net area, from -180 to 180 degrees.

    It is the least-squares fit to the limb leads' areas. None with fewer than two limb leads, or
    where the complex is about as much above the baseline as below it in all of them.
    """
    directions, net_areas, whole_areas = {}, {}, {}
    for lead in leads:
        name = standard_lead(lead.lead)
        if name not in _LIMB_LEADS:
            continue
        complexes = [qrs - qrs[0] for qrs in cut_waves(lead, beats, "qrs_onset", "qrs_offset")]
        if complexes:
            degrees, gain = _LIMB_LEADS[name]
            directions[name] = (
                gain * np.cos(np.radians(degrees)),
                gain * np.sin(np.radians(degrees)),
            )
            net_areas[name] = np.median([qrs.sum() for qrs in complexes])
            whole_areas[name] = np.median([np.abs(qrs).sum() for qrs in complexes])
    if len(directions) < 2:
        return None
    left, down = np.linalg.lstsq(list(directions.values()), list(net_areas.values()), rcond=None)[0]
    if np.hypot(left, down) <= _INDETERMINATE * max(whole_areas.values()):
        return None
    return float(np.degrees(np.arctan2(down, left)).round())
