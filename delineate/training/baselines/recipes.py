"""How each method turns its training examples into a predictor."""

from dataclasses import replace
from pathlib import Path

import numpy as np
from omegaconf import DictConfig

from delineate.rhythm.methods import templates
from delineate.rhythm.methods.predictor import Arrays, Predictor, encode
from delineate.training.baselines import classical
from delineate.training.baselines.corpus import Examples
from delineate.training.baselines.learner import learn
from delineate.training.baselines.networks import Autoencoder, Classifier, export
from delineate.training.baselines.splits import CLASSES

CLASSIFIERS = ("perceptron", "mlp", "svm", "knn", "cart")


def fit_srqa(train: Examples, _stop: Examples, cfg: DictConfig, _out: Path) -> Predictor:
    scaler = _fit_scaler(train)
    logistic = classical.fit_logistic(encode(scaler, train.features), train.label, cfg.baseline.l2)
    return Predictor("linear", {**scaler, **logistic})


def fit_jitter_mlp(train: Examples, stop: Examples, cfg: DictConfig, out: Path) -> Predictor:
    scaler = _fit_scaler(train)
    widths = [train.features.shape[1], *[cfg.baseline.width] * cfg.baseline.depth]
    network = Classifier(widths, _count_classes(cfg), "tanh")
    learn(network, _encode(scaler, train), _encode(scaler, stop), cfg, out)
    return Predictor("tanh", {**scaler, **export("classifier", network)})


def fit_autoencoder(train: Examples, stop: Examples, cfg: DictConfig, out: Path) -> Predictor:
    """Train the autoencoder, then a classifier on its code, unless it has learnt one with it."""
    settings, scaler = cfg.baseline, _fit_scaler(train)
    code = max(round(templates.LENGTH * (1 - settings.autoencoder.compression)), 1)
    width = code + train.features.shape[1] - templates.LENGTH
    hidden = [] if settings.classifier == "perceptron" else [code] * 3
    head = Classifier([width, *hidden], _count_classes(cfg))
    supervised = settings.autoencoder.kind == "supervised"
    is_dense = settings.classifier in ("perceptron", "mlp")
    first = second = train
    if settings.halve and not (supervised and is_dense):
        first, second = (train.take(train.record % 2 == half) for half in (0, 1))

    network = Autoencoder(
        templates.LENGTH, code, settings.autoencoder, head if supervised else None
    )
    learn(network, _encode(scaler, first), _encode(scaler, stop), cfg, out / "autoencoder")
    encoder = {**scaler, **export("encoder", network.encoder)}
    codes = _encode(encoder, second)
    if not is_dense:
        return Predictor(settings.classifier, {**encoder, **_fit_classical(codes, cfg)})
    if not supervised:
        learn(head, codes, _encode(encoder, stop), cfg, out / "classifier")
    return Predictor("relu", {**encoder, **export("classifier", head)})


RECIPES = {"autoencoder": fit_autoencoder, "jitter-mlp": fit_jitter_mlp, "srqa": fit_srqa}


def _fit_classical(codes: Examples, cfg: DictConfig) -> Arrays:
    inputs, labels, classes = codes.features, codes.label, _count_classes(cfg)
    if cfg.baseline.classifier == "svm":
        return classical.fit_svm(inputs, labels, classes)
    if cfg.baseline.classifier == "knn":
        return classical.fit_knn(inputs, labels, classes, cfg.baseline.neighbours)
    return classical.fit_cart(inputs, labels, cfg.seed)


def _fit_scaler(train: Examples) -> Arrays:
    scale = train.features.std(0)
    return {"mean": train.features.mean(0), "scale": np.where(scale > 0, scale, 1)}


def _encode(arrays: Arrays, examples: Examples) -> Examples:
    return replace(examples, features=encode(arrays, examples.features))


def _count_classes(cfg: DictConfig) -> int:
    return len(set(CLASSES[cfg.baseline.classes]))
