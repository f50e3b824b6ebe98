"""The training and validation strips that a data config asks for.

A *strip* is a labelled signal, and a *source* is the strips of one kind with their share of
training. conf/data/base.yaml says what each source is.
"""

from collections.abc import Callable
from functools import partial
from itertools import chain
from pathlib import Path

import numpy as np
from omegaconf import DictConfig

from delineate.arrays import Floats
from delineate.datasets import ludb, nstdb, qtdb, rdb
from delineate.datasets.records.marked import MarkedLead
from delineate.datasets.simulation import simulate
from delineate.datasets.simulation.rhythms import USUAL_BPM
from delineate.errors import InputError
from delineate.model import load_model
from delineate.preprocess.settings import APPEARANCES, FS
from delineate.training.data.batches import Source
from delineate.training.data.compose import compose
from delineate.training.data.databases.cinc2017 import label_cinc2017
from delineate.training.data.databases.ptbxl import label_ptbxl
from delineate.training.data.databases.qtdb import label_odd_beats, load_train_leads
from delineate.training.data.databases.rdb import label_rdb
from delineate.training.data.databases.svdb import label_svdb
from delineate.training.data.databases.ventricular import draw_arrests, label_cudb, label_vfdb
from delineate.training.data.own_strips import split_folder
from delineate.training.data.refusals import change_speeds, draw_other_signals
from delineate.training.data.strips import Strip, marked_strip, unmarked_strip

_VAL_SEED = 2**32  # of simulated validation strips: the same for every run, and no run's own
_WITH_ATRIAL_WAVES = ("rdb.af", "rdb.flutter", "rdb.svt")  # which spoil a complex that is cut out

_Strips = dict[str, list[Strip]]  # by source


def load_strips(data: DictConfig, root: Path, seed: int) -> tuple[list[Source], list[Strip]]:
    """Return the sources with a share above 0, and the validation strips."""
    rng = np.random.default_rng(seed)
    wanted = {str(name) for name, share in data.shares.items() if share}
    train, val = _load_marked(data, root, wanted)
    if "composed" in wanted:
        marked = [strips for name, strips in train.items() if name not in _WITH_ATRIAL_WAVES]
        train["composed"] = compose(
            list(chain(*marked)), data.composed_strips, rng, data.composed_unusual
        )
    if "simulated" in wanted:
        train["simulated"] = _simulate(data.simulated_strips, rng)
        val = val or _simulate(len(USUAL_BPM), np.random.default_rng(_VAL_SEED))
    if not val:
        raise InputError("No marked data is chosen; give ludb, qtdb, folder or simulated a share.")
    train |= _label_by_teacher(data, root, wanted, rng)

    ecgs = [*train.get("ludb", []), *train.get("cinc2017.normal", [])]
    without_marks: dict[str, Callable[[], list[Strip]]] = {
        "qtdb_odd_beats": partial(label_odd_beats, root),
        "cudb": partial(label_cudb, root, rng),
        "vfdb": partial(label_vfdb, root, rng),
        "arrest": partial(draw_arrests, data.refused_strips, rng),
        "other_signals": partial(draw_other_signals, data.refused_strips, rng),
        "wrong_rate": partial(change_speeds, ecgs, data.refused_strips, rng),
    }
    train |= {name: make() for name, make in without_marks.items() if name in wanted}
    sources = [Source(_find_share(name, data), strips) for name, strips in train.items() if strips]
    if "nothing" in wanted:
        sources.append(Source(data.shares.nothing))  # a source without strips draws noise
    return sources, val


def _find_share(name: str, data: DictConfig) -> float:
    """Return the share of a source, or of a group of a database's records, as in "rdb.af"."""
    database, _, group = name.partition(".")
    return float(data.shares[database] * (data[f"{database}_shares"][group] if group else 1))


def _name_groups(database: str, groups: _Strips) -> _Strips:
    return {f"{database}.{group}": strips for group, strips in groups.items()}


def _load_marked(data: DictConfig, root: Path, wanted: set[str]) -> tuple[_Strips, list[Strip]]:
    """Return the training strips of each source that has marked waves, and all their val strips."""
    train: _Strips = {}
    val: list[Strip] = []
    if "ludb" in wanted:
        train["ludb"] = _as_strips(ludb.load("train", root))
        val += _as_strips(ludb.load("val", root))
    if "qtdb" in wanted:
        train["qtdb"] = _as_strips(load_train_leads(root))
        val += _as_strips(qtdb.load("val", root))
    if "rdb" in wanted:
        train |= _name_groups("rdb", label_rdb(root, data.max_records))
        for record in rdb.load("val", root)[: data.max_records]:
            val += _as_strips(record.read_marked(["II"]))
    if "folder" in wanted:
        train["folder"], held_out = split_folder(data)
        val += held_out
    return train, val


def _label_by_teacher(
    data: DictConfig, root: Path, wanted: set[str], rng: np.random.Generator
) -> _Strips:
    """Return the strips of the databases that mark no waves, so that a teacher has to."""
    train: _Strips = {}
    most = data.max_records
    if "cinc2017" in wanted:
        train |= _name_groups("cinc2017", label_cinc2017(root, load_model(data.teacher), most))
    if "ptbxl" in wanted:
        groups = label_ptbxl(root, load_model(data.teacher), data.ptbxl_consensus, most)
        train |= _name_groups("ptbxl", groups)
    if "svdb" in wanted:
        train["svdb"] = label_svdb(root, load_model(data.teacher), rng, most)
    return train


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
