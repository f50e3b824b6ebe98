"""Measured records with a known rhythm, for the rules to be fitted on."""

from pathlib import Path
from typing import NamedTuple

import numpy as np
from omegaconf import DictConfig
from rich.progress import track

from delineate.arrays import Bools, Floats, Strings
from delineate.datasets import cinc2017, ptbxl
from delineate.model import Model
from delineate.rhythm.measurements import Measurements, measure_segments
from delineate.training.data.observing import observe, tabulate


class Examples(NamedTuple):
    """Measured segments: whole records, and excerpts of the longer ones.

    Attributes:
        labels: "N", "A", "O" or "~".
        val: From a val fold.
        rated: From a database that labels noisy records as such.
    """

    measured: Measurements
    labels: Strings
    weights: Floats
    whole: Bools
    val: Bools
    rated: Bools

    def where(self, rows: Bools) -> "Examples":
        measured = {name: values[rows] for name, values in self.measured.items()}
        return Examples._make([measured, *(column[rows] for column in self[1:])])


def measure_examples(model: Model, root: Path, settings: DictConfig, seed: int) -> Examples:
    """Measure the train and val folds of CinC2017, and of PTB-XL if any of its leads is named."""
    rng = np.random.default_rng(seed)
    measured, rows = [], []
    for fold in ("train", "val"):
        weight = 1.0 if fold == "val" else settings.train_weight
        most = settings.max_records or (settings.max_train_records if fold == "train" else None)
        chosen = [(record, weight, True) for record in cinc2017.load(fold, root)[:most]]
        for lead, lead_weight in (settings.ptbxl_leads or {}).items():
            records = ptbxl.load(fold, root, lead)[:most]
            chosen += [(record, weight * lead_weight, False) for record in records]
        for record, weight, rated in track(chosen, f"Measuring {fold}", transient=True):
            table = tabulate(observe(record.read(), model, settings.thresholds.noise))
            starts_s, ends_s = [0.0], [table.duration_s]
            rows.append((record.label, weight, True, fold == "val", rated))
            if table.duration_s > settings.excerpt_s:
                starts_s.append(rng.uniform(0, table.duration_s - settings.excerpt_s))
                ends_s.append(starts_s[1] + settings.excerpt_s)
                excerpt_weight = weight * settings.excerpt_weight
                rows.append((record.label, excerpt_weight, False, fold == "val", rated))
            measured.append(measure_segments(table, np.array(starts_s), np.array(ends_s)))
    columns = {name: np.concatenate([each[name] for each in measured]) for name in measured[0]}
    return Examples(columns, *map(np.array, zip(*rows, strict=True)))
