"""The task behind `delineate train experiment=autoencoder`, `jitter-mlp` and `srqa`."""

import math
import shutil
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import torch
from omegaconf import DictConfig, OmegaConf
from sklearn.metrics import f1_score

from delineate.atomic import atomic_path, write_text
from delineate.errors import InputError
from delineate.model import MANIFEST, ONNX, RULES, WEIGHTS, Model, load_model
from delineate.rhythm.methods.catalogue import METHODS
from delineate.rhythm.methods.jitter import FEATURE_SETS
from delineate.rhythm.methods.predictor import AF
from delineate.rhythm.methods.weights import Weights, save_weights, weights_path
from delineate.training.baselines import scores
from delineate.training.baselines.corpus import Corpus, load_afdb, load_cinc2017
from delineate.training.baselines.learner import OPTIMISERS
from delineate.training.baselines.networks import AUTOENCODERS
from delineate.training.baselines.recipes import CLASSIFIERS, RECIPES
from delineate.training.baselines.splits import CLASSES, Split, make_splits

_CHOICES = {
    "dataset": ("cinc2017", "afdb"),
    "classes": CLASSES,
    "stop_on": ("records", "units"),
    "threshold": ("record-f1", "roc-corner", 0.5),
    "optimiser": OPTIMISERS,
    "classifier": CLASSIFIERS,
    "autoencoder.kind": AUTOENCODERS,
    "features.up_to": FEATURE_SETS,
    "features.leads": (1, 2),
}
_SHARES = ("mu", "autoencoder.compression")


def train_baseline(cfg: DictConfig, out: Path) -> dict[str, float]:
    """Fit every split, write the first one's model, and return the pooled held-out figures."""
    settings, root = cfg.baseline, Path(cfg.data_root)
    _check(settings)
    model = load_model(settings.labeler)
    by_record = settings.dataset == "cinc2017"
    corpus = load_cinc2017(settings, root, model) if by_record else load_afdb(settings, root)
    units, records = [], []
    for index, split in enumerate(make_splits(corpus, settings, cfg.seed)):
        torch.manual_seed(cfg.seed + index)
        weights = _fit_split(corpus, split, cfg, out / "splits" / str(index))
        if index == 0:
            _write_model(weights, model, out / "model")
        probabilities = weights.predictor.predict(split.held_out.features)
        units.append((split.held_out.label, weights.predictor.decide(probabilities), probabilities))
        if by_record:
            is_af, score = scores.record_scores(corpus, split.held_out_records, weights.predictor)
            records.append((is_af, score >= weights.threshold))

    table = pd.DataFrame({"units": len(part[0]), **scores.unit_figures(*part)} for part in units)
    write_text(out / "splits.csv", table.to_csv(index_label="split"))
    figures = scores.unit_figures(*map(np.concatenate, zip(*units, strict=True)))
    if by_record:
        truth, calls = map(np.concatenate, zip(*records, strict=True))
        figures["record_f1"] = float(f1_score(truth, calls, zero_division=0))
    print(", ".join(f"{name} {value:.3f}" for name, value in figures.items()))
    return figures


def _check(settings: DictConfig) -> None:
    for key, choices in _CHOICES.items():
        value = OmegaConf.select(settings, key, default=next(iter(choices)))
        if value not in list(choices):
            listed = ", ".join(map(str, choices))
            raise InputError(f"baseline.{key} cannot be {value}; choose one of {listed}.")
    for key in _SHARES:
        value = OmegaConf.select(settings, key, default=0.5)
        if not isinstance(value, int | float) or not 0 < value <= 1:
            raise InputError(f"baseline.{key} cannot be {value}; give a share above 0, at most 1.")


def _fit_split(corpus: Corpus, split: Split, cfg: DictConfig, out: Path) -> Weights:
    settings = cfg.baseline
    share = min((settings.max_examples or math.inf) / len(split.train), 1)
    train, stop = (
        part.take(np.arange(round(share * len(part)) or 1)) for part in (split.train, split.stop)
    )
    predictor = RECIPES[settings.method](train, stop, cfg, out)
    threshold = settings.threshold
    if threshold == "roc-corner":
        threshold = scores.roc_corner(train.label == AF, predictor.predict(train.features)[:, AF])
        predictor = replace(predictor, cutoff=threshold)
    elif threshold == "record-f1":
        is_af, score = scores.record_scores(corpus, split.stop_records, predictor)
        threshold = scores.best_f1_threshold(is_af, score)
    return Weights(settings.method, dict(settings.features), predictor, threshold)


def _write_model(weights: Weights, model: Model, folder: Path) -> None:
    """Write a whole model folder: the labeler that found the beats, and its baselines."""
    others = [weights_path(Path(), method) for method in METHODS if method != weights.method]
    save_weights(weights, folder)
    # The manifest comes last, so that the folder is no model until it is whole.
    for name in [*others, *map(Path, (WEIGHTS, ONNX, RULES, MANIFEST))]:
        if (model.folder / name).exists():
            with atomic_path(folder / name) as scratch:
                shutil.copyfile(model.folder / name, scratch)
