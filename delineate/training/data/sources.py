"""The training and validation strips that a data config asks for.

A *strip* is a labelled signal, and a *source* is the strips of one kind with their share of
training. conf/data/base.yaml says what each source is.
"""

from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np
from omegaconf import DictConfig

from delineate.arrays import Floats
from delineate.datasets import ludb, nstdb, qtdb
from delineate.datasets.records.marked import MarkedLead
from delineate.datasets.simulation import simulate
from delineate.datasets.simulation.rhythms import USUAL_BPM
from delineate.errors import InputError
from delineate.model import Model, load_model
from delineate.preprocess.settings import APPEARANCES, FS
from delineate.training.data.batches import Source
from delineate.training.data.compose import compose
from delineate.training.data.holter_excerpts import label_cudb, label_svdb
from delineate.training.data.odd_beats import label_odd_beats
from delineate.training.data.own_strips import split_folder
from delineate.training.data.refusals import change_speeds, draw_other_signals
from delineate.training.data.statements import label_ptbxl
from delineate.training.data.strips import Strip, marked_strip, unmarked_strip
from delineate.training.data.teacher import label_cinc2017

_VAL_SEED = 2**32  # of simulated validation strips: the same for every run, and no run's own


def load_strips(data: DictConfig, root: Path, seed: int) -> tuple[list[Source], list[Strip]]:
    """Return the sources with a share above 0, and the validation strips."""
    rng = np.random.default_rng(seed)
    shares = {str(name): share for name, share in data.shares.items() if share}
    train, val = _load_marked(data, root, shares)
    # Strips made from those, or from nothing.
    train["nothing"] = []  # a source without strips draws noise
    if "composed" in shares:
        marked = [strip for strips in train.values() for strip in strips]
        train["composed"] = compose(marked, data.composed_strips, rng, data.composed_unusual)
    if "simulated" in shares:
        train["simulated"] = _simulate(data.simulated_strips, rng)
        val = val or _simulate(len(USUAL_BPM), np.random.default_rng(_VAL_SEED))
    if "qtdb_odd_beats" in shares:
        train["qtdb_odd_beats"] = label_odd_beats(root)
    # Strips that a teacher labels. These two databases divide their share among groups of records.
    labellers: dict[str, Callable[[Path, Model], dict[str, list[Strip]]]] = {
        "cinc2017": label_cinc2017,
        "ptbxl": partial(label_ptbxl, consensus=data.ptbxl_consensus),
    }
    for database, label in labellers.items():
        if database in shares:
            share = shares.pop(database)
            for group, strips in label(root, load_model(data.teacher)).items():
                name = f"{database}_{group}"
                train[name], shares[name] = strips, share * data[f"{database}_shares"][group]
    if "svdb" in shares:
        train["svdb"] = label_svdb(root, load_model(data.teacher), rng)
    if "cudb" in shares:
        train["cudb"] = label_cudb(root, rng)
    # What the labeler must learn to refuse.
    if "other_signals" in shares:
        train["other_signals"] = draw_other_signals(data.refused_strips, rng)
    if "wrong_rate" in shares:
        ecgs = [strip for name in ("ludb", "cinc2017_normal") for strip in train.get(name, [])]
        train["wrong_rate"] = change_speeds(ecgs, data.refused_strips, rng)
    if not val:
        raise InputError("No marked data is chosen; give ludb, qtdb, folder or simulated a share.")
    used = [name for name in shares if train[name] or name == "nothing"]
    return [Source(shares[name], train[name]) for name in used], val


def _load_marked(
    data: DictConfig, root: Path, shares: dict[str, float]
) -> tuple[dict[str, list[Strip]], list[Strip]]:
    """Return the training strips of each source that has marked waves, and all their val strips."""
    train: dict[str, list[Strip]] = {}
    val: list[Strip] = []
    if "ludb" in shares:
        train["ludb"] = _as_strips(ludb.load("train", root))
        val += _as_strips(ludb.load("val", root))
    if "qtdb" in shares:
        train["qtdb"] = _as_strips(qtdb.load("train", root, (0, 1)))
        val += _as_strips(qtdb.load("val", root))
    if "folder" in shares:
        train["folder"], held_out = split_folder(data)
        val += held_out
    return train, val


def teach_extra_outputs(sources: list[Source]) -> bool:
    """Tell whether there is an example of every appearance, so that all can be learnt."""
    strips = [strip for source in sources for strip in source.strips]
    return all(any(strip.appearances.get(name) for strip in strips) for name in APPEARANCES)


def load_noises(data: DictConfig, root: Path) -> list[Floats]:
    """Return the first half of each NSTDB record, at about unit size."""
    if not data.recorded_noise:
        return []
    noises = [unmarked_strip(recording).signal for recording in nstdb.load("first", root)]
    lag = FS // 5  # size is measured on changes over 0.2 s, as slower drift is removed anyway
    return [noise / np.std(noise[lag:] - noise[:-lag]) for noise in noises]


def _as_strips(leads: list[MarkedLead]) -> list[Strip]:
    return [marked_strip(lead, lead.recording.name) for lead in leads]


def _simulate(count: int, rng: np.random.Generator) -> list[Strip]:
    """Simulate 10 s of each rhythm in turn. Sinus rhythm has two turns, and any rate."""
    strips = []
    for rhythm in np.resize(["sinus", *USUAL_BPM], count).tolist():
        if rhythm == "sinus":
            bpm = rng.uniform(28, 220)
        else:
            bpm = USUAL_BPM[rhythm] * rng.uniform(0.7, 1.4)
        noise, seed = rng.uniform(0, 0.02), int(rng.integers(1000, 2**31))
        strips.append(marked_strip(simulate(rhythm, 10, FS, bpm, noise, seed)))
    return strips
