import numpy as np
import pandas as pd
import pytest
from omegaconf import OmegaConf

from delineate.errors import InputError
from delineate.training.baselines.corpus import Corpus, Examples
from delineate.training.baselines.splits import make_splits

LABELS = np.tile([0, 0, 0, 0, 1, 1, 2, 2, 2, 3], 20)
RECORD = np.repeat(np.arange(200), 3)
CORPUS = Corpus(
    Examples(np.zeros((600, 1)), LABELS[RECORD], RECORD),
    pd.DataFrame({"label": LABELS, "fold": ["train"] * 150 + ["val"] * 50}),
)


def splits(**changes):
    settings = {"folds": 0, "splits": None, "stop_on": "records", "classes": "af-vs-normal"}
    return list(make_splits(CORPUS, OmegaConf.create(settings | {"balance": False} | changes), 0))


def test_without_folds_only_the_train_fold_trains():
    (split,) = splits()
    assert split.train.record.max() < 150 <= split.held_out.record.min()


@pytest.mark.parametrize("stop_on", ["records", "units"])
def test_cross_validation_scores_each_record_once_and_never_learns_from_it(stop_on):
    found = splits(folds=5, stop_on=stop_on)
    assert sorted(np.concatenate([split.held_out_records for split in found])) == list(range(200))
    for split in found:
        seen = {*split.train.record, *split.stop.record, *split.stop_records}
        assert seen.isdisjoint(split.held_out_records)
        assert set(split.train.record).isdisjoint(split.stop.record) == (stop_on == "records")


def test_more_splits_than_folds_repeat_with_other_folds():
    assert len({tuple(split.held_out_records) for split in splits(folds=5, splits=10)}) == 10


@pytest.mark.parametrize(
    ("classes", "balance", "counts"),
    [
        ("af-vs-normal", False, [180, 90]),
        ("af-vs-normal", True, [90, 90]),
        ("af-vs-rest", True, [180, 90]),
        ("three", False, [180, 90, 135]),
    ],
)
def test_classes_and_balance(classes, balance, counts):
    (split,) = splits(classes=classes, balance=balance)
    assert np.bincount(split.train.label).tolist() == counts


@pytest.mark.parametrize("folds", [1, 21])
def test_impossible_folds_are_refused(folds):
    with pytest.raises(InputError, match="cannot fill"):
        splits(folds=folds)
