"""The paper's data: beats from one marked P onset to the next, padded with zeros."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np
import torch
from torch.utils.data import TensorDataset

from delineate.arrays import Floats, Ints
from delineate.datasets import ludb, qtdb
from delineate.datasets.records.marked import MarkedLead, whole_span
from delineate.datasets.simulation import simulate
from delineate.errors import InputError
from delineate.preprocess.condition import condition
from delineate.preprocess.settings import BEFORE, PAD, WINDOW, Preprocessing
from delineate.preprocess.time_base import TimeBase
from delineate.preprocess.windows import cut, cut_windows
from delineate.training.data.strips import IS_PAD, marked_strip

# The QTDB records from the MIT-BIH Normal Sinus Rhythm and Arrhythmia databases.
_NSR = (16265, 16272, 16273, 16420, 16483, 16539, 16773, 16786, 16795, 17453)
_ARRHYTHMIA = (100, 102, 103, 104, 114, 116, 117, 123, 213, 221, 223, 230, 231, 232, 233)
_QTDB_GROUPS = {"nsr": _NSR, "arrhythmia": _ARRHYTHMIA}


def load_patients(records: str, root: Path) -> tuple[list[MarkedLead], list[MarkedLead]]:
    """Return the leads to train on, and those of other patients, from the test fold."""
    if records == "simulated":
        leads = [simulate(seed=seed) for seed in range(4)]
        return leads[:3], leads[3:]
    if records == "ludb":
        train, val, test = (ludb.load(fold, root, ["ii"]) for fold in ("train", "val", "test"))
        return train + val, test
    if records not in _QTDB_GROUPS:
        raise InputError(f"paper.records is {records!r}; give nsr, arrhythmia, ludb or simulated.")
    names = {f"sel{number}" for number in _QTDB_GROUPS[records]}
    train, val, test = (qtdb.load(fold, root, annotator="pu0") for fold in ("train", "val", "test"))
    # The arrhythmia records all train, so every test patient stands in for unseen ones.
    others = [lead for lead in test if lead.recording.name in names] or test
    return [lead for lead in train + val if lead.recording.name in names], others


def cut_beats(lead: MarkedLead, preprocessing: Preprocessing) -> tuple[Floats, Ints]:
    """Return (n, 370) windows and classes of the beats that fit and are marked throughout."""
    strip = marked_strip(replace(lead, spans=whole_span(lead.waves)))
    trace = condition(strip.signal, strip.allowed != IS_PAD, preprocessing)
    onsets = lead.waves["onset"][lead.waves["wave"] == "p"].dropna().to_numpy(float)
    starts = np.ceil(TimeBase.of(lead.recording).to_grid(onsets)).astype(int)
    lengths, anchors = np.diff(starts), starts[:-1] + BEFORE
    in_beat = np.arange(WINDOW) < lengths[:, None]
    allowed = np.where(in_beat, cut(strip.allowed, anchors, IS_PAD), 1 << PAD)
    usable = (lengths <= WINDOW) & (np.bitwise_count(allowed) == 1).all(axis=1)
    windows = cut_windows(trace.signal, anchors) * in_beat
    return windows[usable], np.log2(allowed[usable]).astype(np.int64)


def pool_beats(leads: Sequence[MarkedLead], preprocessing: Preprocessing) -> TensorDataset:
    """Return the beats of all the leads, shuffled."""
    beats = [cut_beats(lead, preprocessing) for lead in leads]
    if not sum(len(windows) for windows, _ in beats):
        raise InputError("None of the paper's records has a marked beat; download all of them.")
    windows, classes = (torch.from_numpy(np.concatenate(part)) for part in zip(*beats, strict=True))
    order = torch.randperm(len(windows))
    return TensorDataset(windows[order], classes[order])
