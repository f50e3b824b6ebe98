"""Excerpts of SVDB around its premature beats."""

from pathlib import Path

import numpy as np
from rich.progress import track

from delineate.arrays import Floats, Ints
from delineate.datasets import svdb
from delineate.model import Model
from delineate.preprocess.settings import FS
from delineate.preprocess.time_base import TimeBase
from delineate.training.data.consensus import Consensus
from delineate.training.data.strips import (
    IS_ISO,
    IS_P,
    IS_PAD,
    IS_QRS,
    IS_T,
    UNKNOWN,
    Classes,
    Strip,
    appearances,
    unmarked_strip,
    with_beat_types,
)

_LENGTH = 10 * FS
_EXCERPTS = {"S": 40, "V": 40, "N": 8}  # of a record, at most, around beats of each type
_NEAR_MARK = np.arange(-12, 13)  # samples around a reference beat that hold its largest deflection


def label_svdb(
    root: Path, teacher: Model, rng: np.random.Generator, most: int | None = None
) -> list[Strip]:
    """Cut excerpts of the train fold, with its reference beats and model-labelled P and T waves."""
    looks = appearances(unknown=["flutter", "svt"])
    strips = []
    for record in track(svdb.load("train", root)[:most], "Labelling SVDB", transient=True):
        recordings = [record.read(signal) for signal in (0, 1)]
        leads = [unmarked_strip(recording) for recording in recordings]
        beats = np.rint(TimeBase.of(recordings[0]).to_grid(record.beats)).astype(int)
        types = record.beat_types
        centres = [
            rng.permutation(beats[types == name])[:count] for name, count in _EXCERPTS.items()
        ]
        for centre in np.concatenate(centres):
            start = int(np.clip(centre - _LENGTH // 2, 0, len(leads[0].signal) - _LENGTH))
            excerpts = [lead.part(slice(start, start + _LENGTH)) for lead in leads]
            if any((excerpt.allowed == IS_PAD).any() for excerpt in excerpts):
                continue
            inside = (beats >= start) & (beats < start + _LENGTH)
            places = beats[inside] - start
            consensus = Consensus.of([excerpt.signal for excerpt in excerpts], teacher)
            for excerpt, denoised in zip(excerpts, consensus.signals, strict=True):
                allowed = _follow_reference(consensus, denoised, places, types[inside] != "N")
                strip = Strip(excerpt.signal, allowed, appearances=looks)
                strips.append(with_beat_types(strip, places, types[inside]))
    return strips


def _follow_reference(
    consensus: Consensus, denoised: Floats, beats: Ints, ectopic: np.ndarray
) -> Classes:
    """Keep the teacher's classes, but put a QRS at each reference beat and nowhere else."""
    allowed = consensus.allow_classes()
    allowed[consensus.around(beats, -0.3, 0) & (allowed != IS_QRS)] |= IS_P
    allowed[consensus.around(beats[ectopic], -0.3, 0.5)] = UNKNOWN
    between = ~consensus.around(beats, -0.14, 0.16)
    between[:40] = between[-40:] = False  # a beat just outside the excerpt may reach into it
    allowed[between & (allowed & IS_QRS > 0)] = IS_P | IS_T | IS_ISO
    near = np.clip(beats[:, None] + _NEAR_MARK, 0, len(denoised) - 1)
    heights = np.abs(denoised[near])
    peaks = near[np.arange(len(beats)), heights.argmax(axis=1)]
    visible = peaks[heights.max(axis=1) > 0.25]
    allowed[consensus.around(visible, -0.08, 0.08)] |= IS_QRS
    allowed[consensus.around(visible, -0.004, 0.004)] = IS_QRS
    return allowed
