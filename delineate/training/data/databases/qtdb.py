"""QTDB's train fold: its marked beats, and its premature ones, model-labelled by ecgpuwave."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from delineate.arrays import Bools, Ints, fill_runs
from delineate.datasets import qtdb
from delineate.datasets.folds import fold_records
from delineate.datasets.records.marked import MarkedLead
from delineate.preprocess.settings import FS
from delineate.training.data.strips import IS_QRS, UNKNOWN, Classes, Strip, unmarked_strip

_SAME_BEAT_S = 0.06  # two leads' marks of one beat are this close
_CORE_S = 0.004  # so near to its peak, a sample surely belongs to the QRS,
_QRS_REACH_S = 0.13  # and beyond this it surely does not
_PREMATURE = 0.8  # a beat is premature if its RR is under this share of the one before
_FEWEST_PREMATURE = 5  # a lead with fewer is not used
_AROUND_S = 0.7  # so much to each side of a premature beat is labelled
_MISSED_BEAT = 1.6  # an RR of so many medians may hold a beat that both leads missed


def load_train_leads(
    root: Path, channels: Sequence[int] = (0, 1), annotator: str = "q1c"
) -> list[MarkedLead]:
    """Load the train fold, without the records that are excerpts of MITDB's test fold."""
    excerpts = {f"sel{record}" for record in fold_records("mitdb", "test")}
    leads = qtdb.load("train", root, channels, annotator)
    return [lead for lead in leads if lead.recording.name not in excerpts]


def label_odd_beats(root: Path) -> list[Strip]:
    """Label the QRS complexes around QTDB's premature beats, which its cardiologists skipped.

    A place counts as a QRS where ecgpuwave finds one in both leads, and as none where neither does.
    """
    strips = []
    both = (load_train_leads(root, (channel,), f"pu{channel}") for channel in (0, 1))
    for leads in zip(*both, strict=True):
        peaks = [lead.waves.query("wave == 'qrs'")["peak"].to_numpy(int) for lead in leads]
        for lead, own, other in zip(leads, peaks, peaks[::-1], strict=True):
            strip = unmarked_strip(lead.recording)
            allowed = _label_lead(own, other, len(strip.signal))
            if allowed is not None:
                allowed = np.where(strip.allowed == UNKNOWN, allowed, strip.allowed)  # gaps stay
                strips.append(replace(strip, allowed=allowed))
    return strips


def _label_lead(own: Ints, other: Ints, length: int) -> Classes | None:
    """Label a lead from its R peaks and the other lead's. None if too few are premature."""

    def near(places: Ints, seconds: float) -> Bools:
        reach = int(seconds * FS)
        return fill_runs(places - reach, places + reach + 1, length)

    agreed = near(other, _SAME_BEAT_S)[own]
    rr = np.diff(own)
    early = rr[1:] < _PREMATURE * rr[:-1]
    premature = own[2:][early & agreed[2:]]
    if len(premature) < _FEWEST_PREMATURE:
        return None
    may_be_qrs = near(np.append(own, other), _QRS_REACH_S)
    allowed = np.where(may_be_qrs, UNKNOWN, UNKNOWN - IS_QRS).astype(np.uint8)
    allowed[near(own[agreed], _CORE_S)] = IS_QRS
    long = np.flatnonzero(rr > _MISSED_BEAT * np.median(rr))
    doubtful = fill_runs(own[long] + 3, own[long + 1] - 3, length)  # all but the two beats' cores
    allowed[~near(premature, _AROUND_S) | doubtful] = UNKNOWN
    return allowed
