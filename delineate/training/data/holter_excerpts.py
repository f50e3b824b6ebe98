"""Excerpts of long records: SVDB's premature beats and CUDB's ventricular fibrillation."""

from dataclasses import replace
from pathlib import Path

import numpy as np
from rich.progress import track

from delineate.arrays import Floats, Ints, fill_runs
from delineate.datasets import cudb, svdb
from delineate.datasets.simulation.shapes import draw_ventricular_fibrillation
from delineate.model import Model
from delineate.preprocess.settings import APPEARANCES, FS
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
_FIBRILLATION_EXCERPTS = 30  # of a record, with and without, so that no patient dominates
_SIMULATED_SHARE = 0.2  # of the excerpts with fibrillation


def label_svdb(root: Path, teacher: Model, rng: np.random.Generator) -> list[Strip]:
    """Cut excerpts of the train fold, with its reference beats and model-labelled P and T waves."""
    looks = appearances(unknown=["flutter", "svt"])
    strips = []
    for record in track(svdb.load("train", root), "Labelling SVDB", transient=True):
        recordings = [record.read(signal) for signal in (0, 1)]
        leads = [unmarked_strip(recording) for recording in recordings]
        beats = np.rint(TimeBase.of(recordings[0]).to_grid(record.beats)).astype(int)
        types = record.beat_types
        centres = [rng.permutation(beats[types == name])[:most] for name, most in _EXCERPTS.items()]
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


def label_cudb(root: Path, rng: np.random.Generator) -> list[Strip]:
    """Cut excerpts of the train fold with and without ventricular fibrillation, and draw some."""
    strips = []
    for record in cudb.load("train", root):
        whole = unmarked_strip(record.read())
        spans = [(span.start_s, span.end_s) for span in record.ventricular_fibrillation]
        starts, ends = (np.reshape(spans, (-1, 2)) * FS).astype(int).T
        in_fibrillation = fill_runs(starts, ends, len(whole.signal))
        firsts = np.arange(0, len(whole.signal) - _LENGTH, FS)
        shares = np.array([in_fibrillation[first : first + _LENGTH].mean() for first in firsts])
        for share, label in ((1, _with_fibrillation), (0, _without_fibrillation)):
            for first in rng.permutation(firsts[shares == share])[:_FIBRILLATION_EXCERPTS]:
                strips.append(label(whole.part(slice(first, first + _LENGTH))))
    for _ in range(round(_SIMULATED_SHARE * len(strips) / 2)):
        signal = draw_ventricular_fibrillation(_LENGTH, FS, rng)
        strips.append(_with_fibrillation(Strip(signal, np.full(_LENGTH, UNKNOWN, np.uint8))))
    return strips


def _with_fibrillation(strip: Strip) -> Strip:
    return replace(strip, noise=0.0, appearances=appearances("ventricular_fibrillation"))


def _without_fibrillation(strip: Strip) -> Strip:
    unknown = set(APPEARANCES) - {"ventricular_fibrillation", "too_fast", "too_slow"}
    return replace(strip, appearances=appearances(unknown=unknown))
