"""PTB-XL's waves and beat types, model-labelled within what its cardiologists' statements say."""

from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import wfdb
from numpy.typing import NDArray
from rich.progress import track

from delineate.arrays import Floats
from delineate.datasets import ptbxl
from delineate.model import Model
from delineate.preprocess.settings import FS
from delineate.recording import Recording
from delineate.training.data.consensus import Consensus
from delineate.training.data.strips import (
    Classes,
    Strip,
    appearances,
    unmarked_strip,
    with_beat_types,
)

_LEADS = ("I", "II", "V1", "V5")
# A record's group is the first of these findings that it has.
_GROUPS = ("flutter", "af", "svt", "av_block", "paced", "pac", "pvc", "sinus_tachycardia")
_NORMAL_STEP = 4  # plain normal records are many and teach little, so every fourth is taken
_ECTOPY = {"PVC", "PAC", "BIGU", "TRIGU", "PRC(S)", "SVARR"}
_PACED_QRS_S = 0.125  # a narrower complex of a paced record may be the heart's own
_SHAPE = np.arange(-25, 36)  # samples around a complex's middle that make up its shape


@dataclass(frozen=True)
class StatedRecord:
    """A record's leads at 250 Hz, its SCP-ECG codes, and the teacher's view of it."""

    name: str
    leads: dict[str, Floats]
    codes: frozenset[str]
    consensus: Consensus

    @classmethod
    def read(cls, header: Path, codes: frozenset[str], teacher: Model) -> "StatedRecord":
        samples, fields = wfdb.rdsamp(str(header.with_suffix("")), channel_names=list(_LEADS))
        leads = {
            name: unmarked_strip(Recording(column.copy(), fields["fs"])).signal
            for name, column in zip(fields["sig_name"], samples.T, strict=True)
        }
        return cls(header.stem, leads, codes, Consensus.of(list(leads.values()), teacher))


def label_ptbxl(
    root: Path, teacher: Model, consensus: bool = True, most: int | None = None
) -> dict[str, list[Strip]]:
    """Return the train fold's strips, by the group of their record.

    Without `consensus` each lead's waves come from that lead alone, for comparison.
    """
    ptbxl.load("train", root)  # for its error, where the database is missing
    statements = ptbxl.list_statements("train", root)
    chosen = [
        (header, codes)
        for index, (header, codes) in enumerate(statements.items())
        if header.is_file() and (codes != {"NORM", "SR"} or index % _NORMAL_STEP == 0)
    ]
    strips: dict[str, list[Strip]] = {group: [] for group in (*_GROUPS, "other")}
    for header, codes in track(chosen[:most], "Labelling PTB-XL", transient=True):
        record = StatedRecord.read(header, codes, teacher)
        findings = ptbxl.name_findings(codes)
        group = next((name for name in _GROUPS if name in findings), "other")
        if len(record.consensus.onsets) >= 4:
            strips[group] += _make_strips(record, findings, None if consensus else teacher)
    return strips


def type_beats(record: StatedRecord) -> NDArray[np.str_]:
    """Type the consensus's beats by timing and by shape in all leads; "Q" where in doubt.

    Only a record that states premature beats of a kind can have any.
    """
    codes, consensus = record.codes, record.consensus
    rr = np.append(np.nan, np.diff(consensus.middles))
    earliness = rr / np.nanquantile(rr, 0.6)
    likeness = _correlate_with_dominant(consensus, on_time=earliness >= 0.97)
    types = np.full(len(rr), "Q", "U5")
    if "PACE" in codes:
        wide = consensus.offsets - consensus.onsets > _PACED_QRS_S * FS
        types[wide & (likeness > 0.9)] = "paced"
        return types
    if codes & {"SVTAC", "PSVT", "3AVB"}:
        return types
    uneven = bool(codes & {"AFIB", "AFLT"})
    if codes & _ECTOPY:
        types[(likeness > 0.93) & (uneven | (earliness > 0.92))] = "N"
    else:
        types[(likeness > 0.85) & (uneven | ~(earliness < 0.8))] = "N"
    if "PVC" in codes:
        types[likeness < (0.4 if "PAC" in codes else 0.75)] = "V"
    elif codes & {"BIGU", "TRIGU"}:
        types[likeness < 0.4] = "V"
    if "PAC" in codes and not uneven:
        types[(likeness > 0.88) & (earliness < 0.82)] = "S"
    cut_off = (consensus.middles < 40) | (consensus.middles > consensus.signals.shape[1] - 40)
    types[cut_off] = "Q"
    return types


def _correlate_with_dominant(consensus: Consensus, on_time: NDArray[np.bool_]) -> Floats:
    """Correlate each complex, in all leads at once, with the most typical one that is on time."""

    def cut_shapes(shift: int) -> Floats:
        places = consensus.middles[:, None] + _SHAPE + shift
        shapes = consensus.signals.take(places, axis=1, mode="clip")
        shapes -= shapes.mean(axis=2, keepdims=True)
        rows = shapes.transpose(1, 0, 2).reshape(len(places), -1)
        units: Floats = rows / (np.linalg.norm(rows, axis=1, keepdims=True) + 1e-9)
        return units

    centred = cut_shapes(0)
    pairs = np.max([cut_shapes(shift) @ centred.T for shift in range(-5, 6)], axis=0)
    typicality = np.where(on_time, pairs[on_time].sum(axis=0), -np.inf)
    likeness: Floats = pairs[:, typicality.argmax()]
    return likeness


def _make_strips(
    record: StatedRecord, findings: frozenset[str], lone_teacher: Model | None
) -> list[Strip]:
    if "sinus" in findings and findings & {"af", "flutter", "svt"}:  # the rhythm changes
        return []
    atrial_waves = bool(findings & {"af", "flutter"})
    unknown = set()
    if {"af", "flutter"} <= findings or ("svt" in findings and "flutter" not in findings):
        unknown.add("flutter")
    if "flutter" in findings or not findings & {"sinus", "af", "svt", "paced"}:
        unknown.add("svt")
    looks = appearances(*findings, unknown=unknown)
    # Under a pacemaker, and in SVT, the statements seldom say what the atria do.
    says_atria = findings & {"sinus", "av_block"} or record.codes & {"SVARR", "PSVT"}
    fibrillation = float(atrial_waves) if atrial_waves or says_atria else np.nan

    first, second = record.leads["I"], record.leads["II"]
    allowed = _label_waves(record.consensus, findings)
    strip = Strip(first, allowed, fibrillation, 0.0, record.name, looks)
    strip = with_beat_types(strip, record.consensus.middles, type_beats(record))
    strips = []
    for signal in (*record.leads.values(), second - first):
        if lone_teacher:
            allowed = _label_waves(Consensus.of([signal], lone_teacher), findings)
        strips.append(replace(strip, signal=signal, allowed=allowed))
    # Leads I and II count twice: single-lead devices record one of them.
    return [*strips[:4], *strips[:2], strips[4]]


def _label_waves(consensus: Consensus, findings: frozenset[str]) -> Classes:
    """Take the teacher's waves, with P waves only where the stated rhythm can have them."""
    allowed = consensus.allow_classes()
    if findings & {"af", "flutter", "svt"}:
        consensus.forbid_p_waves(allowed)
    elif "sinus" in findings and "av_block" not in findings:
        consensus.require_p_waves(allowed)
    else:
        consensus.leave_p_waves_open(allowed)
    return allowed
