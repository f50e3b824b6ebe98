"""The task that fits a model's beat classifier: a perceptron on each beat's features."""

import zlib
from pathlib import Path

import numpy as np
import torch
from omegaconf import DictConfig
from safetensors.numpy import save
from torch import nn

from delineate.arrays import Floats
from delineate.beats.types.classifier import CLASSIFIED, BeatClassifier
from delineate.errors import InputError
from delineate.model import BEAT_CLASSIFIER, load_model
from delineate.training.beat_types.typed_beats import TypedBeats, collect_beats
from delineate.training.export import copy_model

_BATCH = 512
_SCORED = ("mitdb_val", "svdb_val")  # whose records the labeler never saw
_FOLDS = 3


def fit_beat_types(cfg: DictConfig, out: Path) -> dict[str, float]:
    """Write the model with a new beat classifier. Figures are cross-validated by record."""
    settings = cfg.beat_types
    model = load_model(settings.model)
    if not model.has_extra_outputs:
        raise InputError(
            f"The labeler in {model.folder} has no extra outputs to type beats from; "
            "train one with data=hospitals."
        )
    records = collect_beats(model, Path(cfg.data_root), settings, cfg.seed)
    figures = cross_validate(records, settings, cfg.seed)
    copy_model(model, out / "model")
    classifier = fit_classifier(records, settings, cfg.seed)
    (out / "model" / BEAT_CLASSIFIER).write_bytes(save(classifier.to_tensors()))
    return figures


def cross_validate(records: list[TypedBeats], settings: DictConfig, seed: int) -> dict[str, float]:
    """Return the F1 of V and S on the val folds' beats, each typed by a fit without its record."""
    tables = {source: np.zeros((len(CLASSIFIED),) * 2) for source in _SCORED}
    folds = [zlib.crc32(beats.record.encode()) % _FOLDS for beats in records]
    for held_out in range(_FOLDS):
        taught = [beats for beats, fold in zip(records, folds, strict=True) if fold != held_out]
        classifier = fit_classifier(taught, settings, seed)
        for beats, fold in zip(records, folds, strict=True):
            if fold == held_out and beats.source in tables:
                called = classifier.predict(beats.features).argmax(axis=1)
                np.add.at(tables[beats.source], (beats.types, called), 1)
    figures: dict[str, float] = {}
    for source, table in tables.items():
        f1 = 2 * np.diag(table) / np.maximum(table.sum(axis=0) + table.sum(axis=1), 1)
        figures |= {f"{source}_f1_{name}": float(f1[CLASSIFIED.index(name)]) for name in "VS"}
    return figures


def fit_classifier(records: list[TypedBeats], settings: DictConfig, seed: int) -> BeatClassifier:
    """Fit by AdamW on beats drawn by their weights, with noise on the features and dropout."""
    torch.manual_seed(seed)
    names = sorted(records[0].features)
    columns = [np.concatenate([beats.features[name] for beats in records]) for name in names]
    features = np.column_stack(columns)
    mean, spread = features.mean(axis=0), features.std(axis=0) + 1e-3
    inputs = torch.from_numpy((features - mean) / spread)
    types = torch.from_numpy(np.concatenate([beats.types for beats in records]))
    weights = _weigh_beats(records, settings)
    rng = np.random.default_rng(seed)
    drawn = rng.choice(len(weights), (settings.steps, _BATCH), p=weights / weights.sum())

    hidden = nn.Linear(len(names), settings.hidden)
    output = nn.Linear(settings.hidden, len(CLASSIFIED))
    network = nn.Sequential(hidden, nn.ReLU(), nn.Dropout(0.1), output)
    optimizer = torch.optim.AdamW(network.parameters(), weight_decay=settings.weight_decay)
    schedule = torch.optim.lr_scheduler.OneCycleLR(optimizer, 0.01, total_steps=settings.steps)
    for rows in torch.from_numpy(drawn):
        noisy = inputs[rows] + settings.feature_noise * torch.randn(_BATCH, len(names))
        optimizer.zero_grad()
        nn.functional.cross_entropy(network(noisy), types[rows]).backward()  # type: ignore[no-untyped-call]
        optimizer.step()
        schedule.step()

    # The standardisation goes into the first layer, so that analysis needs no step for it.
    feature_weights = hidden.weight.detach().numpy().T / spread[:, None]
    return BeatClassifier(
        {name: row.copy() for name, row in zip(names, feature_weights, strict=True)},
        hidden.bias.detach().numpy() - mean @ feature_weights,
        output.weight.detach().numpy().T.copy(),
        output.bias.detach().numpy(),
    )


def _weigh_beats(records: list[TypedBeats], settings: DictConfig) -> Floats:
    """Weigh each beat by its source, and less where its record has many of its type."""
    weights = []
    for beats in records:
        alike = np.bincount(beats.types)[beats.types]
        source = "excerpts" if beats.source.endswith("excerpts") else beats.source
        crowding = (1 + alike / settings.crowd) ** -0.5
        weights.append(settings.source_weights[source] * crowding)
    return np.concatenate(weights)
