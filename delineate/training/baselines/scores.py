"""Thresholds, and the figures that the papers report."""

import numpy as np
import pandas as pd
from sklearn import metrics

from delineate.arrays import Bools, Floats, Ints
from delineate.rhythm.methods.predictor import AF, OTHER, Predictor
from delineate.training.baselines.corpus import Corpus


def roc_corner(is_af: Bools, probability: Floats) -> float:
    """Return the threshold whose point on the ROC curve is nearest to (0, 1)."""
    false_rate, sensitivity, thresholds = metrics.roc_curve(
        is_af, probability, drop_intermediate=False
    )
    return float(thresholds[1:][np.hypot(false_rate, 1 - sensitivity)[1:].argmin()])


def best_f1_threshold(is_af: Bools, probability: Floats) -> float:
    """Return the threshold with the highest AF F1, midway between two records."""
    order = np.argsort(-probability, kind="stable")
    ranked = np.append(probability[order], 0)
    f1 = 2 * np.cumsum(is_af[order]) / (np.arange(1, len(order) + 1) + is_af.sum())
    last = np.where(ranked[:-1] > ranked[1:], f1, -1).argmax()  # no threshold parts a tie
    return float(ranked[last : last + 2].mean())


def record_scores(corpus: Corpus, records: Ints, predictor: Predictor) -> tuple[Bools, Floats]:
    """Return which records are AF, and the mean AF probability of their units; 0 without any."""
    units = corpus.examples.take(np.isin(corpus.examples.record, records))
    means = pd.Series(predictor.predict(units.features)[:, AF]).groupby(units.record).mean()
    is_af = corpus.records["label"].to_numpy()[records] == AF
    return is_af, means.reindex(records, fill_value=0).to_numpy(float)


def unit_figures(truth: Ints, calls: Ints, probabilities: Floats) -> dict[str, float]:
    """Score the calls. F1 is that of AF, or the mean over three classes."""
    is_af, called = truth == AF, calls == AF
    average = "macro" if probabilities.shape[1] > OTHER else "binary"
    figures = {
        "f1": metrics.f1_score(truth, calls, average=average, zero_division=0),
        "accuracy": metrics.accuracy_score(truth, calls),
        "sensitivity": metrics.recall_score(is_af, called, zero_division=np.nan),
        "specificity": metrics.recall_score(~is_af, ~called, zero_division=np.nan),
        "precision": metrics.precision_score(is_af, called, zero_division=np.nan),
        "auc": metrics.roc_auc_score(is_af, probabilities[:, AF]) if is_af.std() else np.nan,
    }
    return {name: float(value) for name, value in figures.items()}
