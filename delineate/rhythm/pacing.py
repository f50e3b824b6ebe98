"""Paced rhythm, which is not sinus rhythm even where P waves lead the beats."""

import numpy as np

from delineate.rhythm.evidence import Evidence
from delineate.rhythm.rules import Thresholds
from delineate.rhythm.triage import is_sustained

_LEAST_SHARE = 0.1  # of the beats; in a long recording, a few in a hundred look paced by chance
SPIKED_SHARE = 0.5  # of the beats; with so many after a spike, the rhythm is paced
SPIKES = "A pacing spike comes before most beats. A paced rhythm is not called sinus rhythm."


def describe_pacing(evidence: Evidence, limits: Thresholds) -> str | None:
    """Return a sentence if paced beats fill 30 s or most of a strip; otherwise None."""
    paced = np.maximum(evidence.paced_beat, evidence.paced) > limits.paced
    paced_s = float(np.nansum(evidence.rr_ms[paced])) / 1000
    all_s = float(np.nansum(evidence.rr_ms)) / 1000
    if not paced.any() or not is_sustained(paced_s, all_s) or paced.mean() < _LEAST_SHARE:
        return None
    return (
        f"{paced.sum()} of {len(paced)} beats look paced, with a QRS of "
        f"{np.nanmedian(evidence.qrs_ms[paced]):.0f} ms. A paced rhythm is not called sinus rhythm."
    )
