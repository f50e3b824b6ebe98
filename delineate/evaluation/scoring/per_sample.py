"""Scores of each sample's class, as Tutuko et al. report them."""

from itertools import product

import numpy as np
import pandas as pd

from delineate.arrays import Floats, Ints, fill_runs
from delineate.datasets.records.marked import MarkedLead
from delineate.evaluation.scoring.bootstrap import Tally, classification_rates
from delineate.preprocess.settings import CLASSES, ISO, PAD

SCORED_CLASSES = CLASSES[:PAD]  # a recording holds no padding
SAMPLE_RATES = ("sensitivity", "precision", "specificity", "accuracy", "f1")
UNKNOWN = -1
_THRESHOLDS = 1 / (1 + np.exp(-np.linspace(-10, 10, 201)))  # dense where probabilities crowd


def paint_waves(waves: pd.DataFrame, length: int) -> Ints:
    """Give each sample the class of the wave that covers it."""
    labels = np.full(length, ISO, np.int8)
    whole = waves.dropna(subset=["onset", "offset"])
    for wave, onset, offset in zip(whole["wave"], whole["onset"], whole["offset"], strict=True):
        labels[max(int(onset), 0) : int(offset) + 1] = CLASSES.index(wave)
    return labels


def true_classes(lead: MarkedLead) -> Ints:
    """Give each sample its marked class; UNKNOWN outside the spans and beside a missing mark."""
    waves, length = lead.waves, len(lead.recording)
    onsets, offsets = waves["onset"].fillna(waves["peak"]), waves["offset"].fillna(waves["peak"])
    labels = paint_waves(waves.assign(onset=onsets, offset=offsets), length)
    starts, ends = lead.spans.astype(int).T
    labels[~fill_runs(starts, ends + 1, length)] = UNKNOWN
    # Stretch i lies between wave i - 1 and wave i.
    after, before = np.append(0, offsets + 1).astype(int), np.append(onsets, length).astype(int)
    open_ended = np.append(waves["onset"].isna(), False) | np.append(False, waves["offset"].isna())
    open_ended &= after < before
    labels[fill_runs(after[open_ended], before[open_ended], length)] = UNKNOWN
    return labels


def tally_samples(found: pd.DataFrame, truth: Ints) -> Tally:
    """Count the known samples by marked and found class."""
    known = truth != UNKNOWN
    cells = truth[known] * len(SCORED_CLASSES) + paint_waves(found, len(truth))[known]
    counts = np.bincount(cells, minlength=len(SCORED_CLASSES) ** 2)
    names = (f"samples.{true}.{called}" for true, called in product(SCORED_CLASSES, repeat=2))
    return dict(zip(names, counts.tolist(), strict=True))


def sample_figures(totals: pd.DataFrame) -> dict[str, pd.Series]:
    """Compute each class's rates against the others, and their mean over the classes."""

    def total(true: str, called: str) -> pd.Series:
        return totals.filter(regex=rf"^samples\.{true}\.{called}$").sum(axis=1)

    figures: dict[str, pd.Series] = {}
    for name in SCORED_CLASSES:
        hits = total(name, name)
        misses, false = total(name, ".*") - hits, total(".*", name) - hits
        figures |= classification_rates(f"samples.{name}.", hits, misses, false, total(".*", ".*"))
    for rate in SAMPLE_RATES:
        by_class = pd.DataFrame(
            {name: figures[f"samples.{name}.{rate}"] for name in SCORED_CLASSES}
        )
        figures[f"samples.mean.{rate}"] = by_class.mean(axis=1)
    return figures


def confusion_matrix(tallies: pd.DataFrame) -> pd.DataFrame:
    """Count samples, a row a marked class and a column a found one."""
    counts = tallies.filter(regex=r"^samples\.").sum().to_numpy(int)
    names = list(SCORED_CLASSES)
    return pd.DataFrame(counts.reshape(len(names), -1), names, names)


def precision_recall(truth: Ints, probabilities: Floats) -> pd.DataFrame:
    """Trace each class's precision and recall, in percent, as its threshold rises."""
    curves = {}
    for index, name in enumerate(SCORED_CLASSES):
        hits, called = (
            pd.Series(len(scores) - np.searchsorted(np.sort(scores), _THRESHOLDS))
            for scores in (probabilities[truth == index, index], probabilities[:, index])
        )
        curves[f"{name}.precision"] = 100 * hits / called
        curves[f"{name}.recall"] = 100 * hits / int((truth == index).sum())
    return pd.DataFrame(curves).set_axis(_THRESHOLDS)
