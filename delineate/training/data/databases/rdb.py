"""The RDB's marked waves and rhythms, in all twelve leads."""

from dataclasses import replace
from pathlib import Path

import numpy as np
from rich.progress import track

from delineate.arrays import divide_up, find_runs
from delineate.datasets import rdb
from delineate.preprocess.settings import FS
from delineate.training.data.strips import (
    IS_QRS,
    Strip,
    appearances,
    loosen_boundaries,
    marked_strip,
    with_beat_types,
)

# Its marks are nearly the same in all leads, so LUDB's say better where a wave ends in one lead.
_SLACK = 1  # samples
_SVT_RR_S = 0.5  # a strip of atrial tachycardia that is slower on the whole holds only a short run
_NARROW_S = 0.12
# These count more often: II and V1 show the atria best, and single-lead devices record I or II.
_REPEATS = {"I": 2, "II": 4, "V1": 2}


def label_rdb(root: Path, most: int | None = None) -> dict[str, list[Strip]]:
    """Return strips of each lead of the train fold, by its rhythm."""
    strips: dict[str, list[Strip]] = {rhythm: [] for rhythm in rdb.RHYTHMS}
    records = rdb.load("train", root)
    step = divide_up(len(records), most) if most else 1  # the records are in order of their rhythm
    for record in track(records[::step], "Reading the RDB", transient=True):
        strips[record.rhythm] += _label_record(record)
    return strips


def _label_record(record: rdb.RdbRecord) -> list[Strip]:
    """Label the leads. A limb lead without marks of its own takes those of lead II."""
    marked = {lead.recording.lead: lead for lead in record.read_marked()}
    strips = []
    for name, recording in record.read_leads().leads.items():
        lead = marked.get(name) or replace(marked["II"], recording=recording)
        strip = marked_strip(lead, record.name)
        strip = replace(strip, appearances=appearances(record.rhythm))
        if record.rhythm == "svt":
            strip = _label_svt(strip)
        strip = replace(strip, allowed=loosen_boundaries(strip.allowed, _SLACK))
        strips += [strip] * _REPEATS.get(name, 1)
    return strips


def _label_svt(strip: Strip) -> Strip:
    """Type the narrow beats of a steady SVT as S. Of any other, say nothing about the atria."""
    onsets, offsets = find_runs(strip.allowed == IS_QRS)
    rr_s = np.diff(onsets) / FS
    if np.median(rr_s) > _SVT_RR_S:
        return replace(strip, fibrillation=np.nan, appearances=appearances(unknown=["svt"]))
    fast = np.append(False, rr_s < _SVT_RR_S)
    narrow = offsets - onsets < _NARROW_S * FS
    return with_beat_types(strip, (onsets + offsets) / 2, np.where(fast & narrow, "S", "Q"))
