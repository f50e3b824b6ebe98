"""Measured records with a known rhythm, for the rules to be fitted on."""

from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np
from omegaconf import DictConfig
from rich.progress import track

from delineate.arrays import Bools, Floats, Strings, divide_up
from delineate.datasets import cinc2017, ptbxl, rdb
from delineate.model import Model
from delineate.recording import Recording
from delineate.rhythm.measurements import Measurements, measure_segments
from delineate.rhythm.rules import LOOKS
from delineate.training.data.observing import add_tremor, observe, tabulate

UNKNOWN = "unknown"
_RDB_LABELS = {"af": "A", "sinus": "N"}


class Examples(NamedTuple):
    """Measured segments: whole records, and excerpts of the longer ones.

    Attributes:
        labels: "N", "A", "O" or "~".
        looks: One of `LOOKS`; "" for none of them, or `UNKNOWN`.
        val: From a val fold.
        rated: From a database that labels noisy records as such.
    """

    measured: Measurements
    labels: Strings
    looks: Strings
    weights: Floats
    whole: Bools
    val: Bools
    rated: Bools

    def where(self, rows: Bools) -> "Examples":
        measured = {name: values[rows] for name, values in self.measured.items()}
        return Examples._make([measured, *(column[rows] for column in self[1:])])


class _Lead(NamedTuple):
    recording: Recording
    label: str
    look: str
    weight: float
    rated: bool = False


def measure_examples(model: Model, root: Path, settings: DictConfig, seed: int) -> Examples:
    """Measure the train and val folds of CinC2017, and of the databases whose leads are named."""
    rng = np.random.default_rng(seed)
    measured, rows = [], []
    for fold in ("train", "val"):
        most = settings.max_records or (settings.max_train_records if fold == "train" else None)
        sources = {
            "CinC2017": _read_cinc2017(fold, root, settings, most, rng),
            "PTB-XL": _read_ptbxl(fold, root, settings, most),
            "the RDB": _read_rdb(fold, root, settings, most),
        }
        for name, leads in sources.items():
            for lead in track(leads, f"Measuring {name}, {fold}", transient=True):
                table = tabulate(observe(lead.recording, model, settings.thresholds.noise))
                weight = lead.weight * (1.0 if fold == "val" else settings.train_weight)
                segments = [(0.0, table.duration_s, weight)]
                if table.duration_s > settings.excerpt_s:
                    start_s = rng.uniform(0, table.duration_s - settings.excerpt_s)
                    excerpt_weight = weight * settings.excerpt_weight
                    segments.append((start_s, start_s + settings.excerpt_s, excerpt_weight))
                starts_s, ends_s, weights = np.transpose(segments)
                measured.append(measure_segments(table, starts_s, ends_s))
                rows += [
                    (lead.label, lead.look, each, index == 0, fold == "val", lead.rated)
                    for index, each in enumerate(weights)
                ]
    columns = {name: np.concatenate([each[name] for each in measured]) for name in measured[0]}
    return Examples(columns, *map(np.array, zip(*rows, strict=True)))


def _read_cinc2017(
    fold: str, root: Path, settings: DictConfig, most: int | None, rng: np.random.Generator
) -> Iterator[_Lead]:
    """Yield the records, and some normal ones again with a tremor. "O" can be any rhythm."""
    for record in cinc2017.load(fold, root)[:most]:
        recording = record.read()
        yield _Lead(recording, record.label, "" if record.label in "NA" else UNKNOWN, 1, rated=True)
        if record.label == "N" and rng.random() < settings.tremor_share:
            yield _Lead(add_tremor(recording, rng), "O", "", 1)


def _read_ptbxl(fold: str, root: Path, settings: DictConfig, most: int | None) -> Iterator[_Lead]:
    """Yield the first `most` records, and of the others those with a rare rhythm."""
    for lead, weight in (settings.ptbxl_leads or {}).items():
        for index, record in enumerate(ptbxl.load(fold, root, lead)):
            looks = [name for name in LOOKS if name in record.findings]
            if most is None or index < most or (looks and not settings.max_records):
                in_doubt = len(looks) > 1 or (looks and record.label == "A")
                yield _Lead(
                    record.read(), record.label, UNKNOWN if in_doubt else "".join(looks), weight
                )


def _read_rdb(fold: str, root: Path, settings: DictConfig, most: int | None) -> Iterator[_Lead]:
    records = rdb.load(fold, root) if settings.rdb_leads else []
    step = divide_up(len(records), most) if most and records else 1  # they are in order of rhythm
    for record in records[::step]:
        leads = record.read_leads().leads
        look = record.rhythm if record.rhythm in LOOKS else ""
        for lead, weight in settings.rdb_leads.items():
            yield _Lead(leads[lead], _RDB_LABELS.get(record.rhythm, "O"), look, weight)
