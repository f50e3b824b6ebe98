"""The labelled units of a database: on CinC2017 from our beats, on AFDB from its own."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import partial
from importlib.metadata import version
from pathlib import Path
from typing import Self

import numpy as np
import pandas as pd
from omegaconf import DictConfig
from rich.console import Console
from rich.progress import track

from delineate.analysis import analyze
from delineate.arrays import Bools, Floats, Ints
from delineate.datasets import afdb, cinc2017
from delineate.datasets.records.labelled import LabelledRecord
from delineate.errors import InputError
from delineate.model import Model
from delineate.readers import source_files
from delineate.rhythm.methods import jitter
from delineate.rhythm.methods.catalogue import METHODS
from delineate.rhythm.methods.predictor import AF, NOT_AF, Arrays
from delineate.rhythm.methods.series import BeatSeries
from delineate.training.baselines.cache import cached

_LABELS = "NAO~"  # CinC2017's, in the order of the classes


@dataclass(frozen=True)
class Examples:
    """Units, each with its label (normal, AF, other or noisy) and the index of its record."""

    features: Floats
    label: Ints
    record: Ints

    def __len__(self) -> int:
        return len(self.label)

    def take(self, rows: Ints | Bools) -> Self:
        return type(self)(self.features[rows], self.label[rows], self.record[rows])


@dataclass(frozen=True)
class Corpus:
    """A database's units, and a row a record with its `label` and `fold`."""

    examples: Examples
    records: pd.DataFrame


def load_cinc2017(cfg: DictConfig, root: Path, model: Model) -> Corpus:
    """Load the train and val folds. Beats and features are computed once, then cached."""
    folds = {fold: cinc2017.load(fold, root) for fold in ("train", "val")}
    records = [record for part in folds.values() for record in part]
    files = [file for record in records for file in source_files(record.path)]
    stamps = [(file.name, file.stat().st_size, file.stat().st_mtime_ns) for file in files]
    key = [version("ecg-delineate"), model.id, stamps]

    def compute() -> Arrays:
        beats = cached(Path(cfg.cache), key, partial(_find_beats, records, model))
        extract = partial(METHODS[cfg.method].extract, **cfg.features)
        cuts = np.cumsum(beats["count"])[:-1]
        times, intervals = np.split(beats["time_s"], cuts), np.split(beats["rr_s"], cuts)
        rows = []
        for index in _progress(range(len(records)), "Extracting features"):
            recording = records[index].read()
            series = BeatSeries(times[index], intervals[index], recording.duration_s, (recording,))
            rows += [(index, units.features) for units in extract(series)]
        return _stack(rows)

    found = cached(Path(cfg.cache), [*key, cfg.method, dict(cfg.features)], compute)
    labels = np.array([_LABELS.index(record.label) for record in records])
    table = pd.DataFrame({"label": labels, "fold": [f for f, part in folds.items() for _ in part]})
    return Corpus(Examples(found["features"], labels[found["record"]], found["record"]), table)


def load_afdb(cfg: DictConfig, root: Path) -> Corpus:
    """Load the 23 records of Borghi et al. A segment is AF where a share `mu` of it is."""
    if cfg.method != "jitter-mlp" or not cfg.folds or isinstance(cfg.threshold, str):
        raise InputError(
            "AFDB has no folds and no record labels, and serves jitter-mlp alone; "
            "start from experiment=borghi2021."
        )
    records = [record for record in afdb.load(root) if record.name not in afdb.NEVER_WITH_SIGNALS]
    leads = range(cfg.features.leads) if jitter.needs_signal(cfg.features.up_to) else ()
    rows, labels = [], []
    for index in _progress(range(len(records)), "Extracting features"):
        record = records[index]
        time_s, rr_s = record.beats / afdb.FS, np.diff(record.beats, prepend=np.nan) / afdb.FS
        series = BeatSeries(time_s, rr_s, time_s[-1], tuple(map(record.read, leads)))
        rows += [(index, units.features) for units in jitter.extract(series, **cfg.features)]
        share = record.in_af[jitter.cut_segments(series)].mean(1)
        labels.append(np.where(share >= cfg.mu, AF, NOT_AF))
    found = _stack(rows)
    table = pd.DataFrame({"label": NOT_AF, "fold": None}, range(len(records)))
    return Corpus(Examples(found["features"], np.concatenate(labels), found["record"]), table)


def _find_beats(records: list[LabelledRecord], model: Model) -> Arrays:
    times, intervals = [], []
    for index in _progress(range(len(records)), "Finding beats"):
        series = BeatSeries.of(analyze(records[index].read(), model=model))
        times.append(series.time_s)
        intervals.append(series.rr_s)
    count = np.array([len(time_s) for time_s in times])
    return {"count": count, "time_s": np.concatenate(times), "rr_s": np.concatenate(intervals)}


def _stack(rows: list[tuple[int, Floats]]) -> Arrays:
    if not rows:
        raise InputError("No record has enough readable beats; check the database and the model.")
    return {
        "features": np.concatenate([features for _, features in rows]),
        "record": np.concatenate([np.full(len(features), index) for index, features in rows]),
    }


def _progress(indices: range, title: str) -> Iterable[int]:
    console = Console(stderr=True)
    return track(indices, title, console=console, transient=True, disable=not console.is_terminal)
