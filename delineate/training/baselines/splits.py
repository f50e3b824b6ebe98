"""Which units train, stop and score a model. No record is on both sides of the score."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import islice

import numpy as np
from omegaconf import DictConfig
from sklearn.model_selection import RepeatedStratifiedKFold

from delineate.arrays import Ints
from delineate.errors import InputError
from delineate.rhythm.methods.predictor import AF, NOT_AF, OTHER
from delineate.training.baselines.corpus import Corpus, Examples

# The class of a normal, an AF and an other record. A label beyond the end is left out.
CLASSES = {
    "af-vs-normal": (NOT_AF, AF),
    "af-vs-rest": (NOT_AF, AF, NOT_AF),
    "three": (NOT_AF, AF, OTHER),
}
_STOPPING_SHARE = 0.15  # of the training part, as in Borghi et al.


@dataclass(frozen=True)
class Split:
    """Examples labelled by class, and the records of every label behind the last two parts."""

    train: Examples
    stop: Examples
    held_out: Examples
    stop_records: Ints
    held_out_records: Ints


def make_splits(corpus: Corpus, cfg: DictConfig, seed: int) -> Iterator[Split]:
    """Yield the one split into the train and val folds, or those of a cross-validation."""
    random, examples = np.random.default_rng(seed), corpus.examples

    def select(records: Ints) -> Examples:
        return _by_class(examples.take(np.isin(examples.record, records)), cfg, random)

    if not cfg.folds:
        train, val = (np.flatnonzero(corpus.records["fold"] == fold) for fold in ("train", "val"))
        held_out = select(val)
        yield Split(select(train), held_out, held_out, val, val)
        return
    labels = corpus.records["label"].to_numpy()
    if not 2 <= cfg.folds <= np.unique(labels, return_counts=True)[1].min():
        raise InputError(
            f"These {len(labels)} records cannot fill {cfg.folds} folds; "
            "set baseline.folds to 0, or from 2 to the size of the smallest class."
        )
    count = cfg.splits or cfg.folds
    folds = RepeatedStratifiedKFold(n_splits=cfg.folds, n_repeats=count, random_state=seed)
    for rest, scored in islice(folds.split(labels, labels), count):
        if cfg.stop_on == "records":
            stop_records, others = _part(random.permutation(rest))
            training, stopping = select(others), select(stop_records)
        else:
            stop_records, pool = rest, select(rest)
            stopping, training = map(pool.take, _part(random.permutation(len(pool))))
        yield Split(training, stopping, select(scored), stop_records, scored)


def _part(shuffled: Ints) -> list[Ints]:
    return np.split(shuffled, [int(np.ceil(_STOPPING_SHARE * len(shuffled)))])


def _by_class(examples: Examples, cfg: DictConfig, random: np.random.Generator) -> Examples:
    """Keep the labels in use, shuffled, and with `balance` as many of each as of the rarest."""
    classes = np.array(CLASSES[cfg.classes])
    rows = [np.flatnonzero(examples.label == label) for label in range(len(classes))]
    if cfg.balance:
        rarest = min(map(len, rows))
        rows = [random.choice(of_label, rarest, replace=False) for of_label in rows]
    if not (kept := np.concatenate(rows)).size:
        raise InputError("A part of the data lacks a class; use more records or fewer folds.")
    chosen = examples.take(random.permutation(kept))
    return replace(chosen, label=classes[chosen.label])
