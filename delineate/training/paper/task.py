"""Train the paper's network, score it within and between patients, and write a model folder."""

from collections import OrderedDict
from pathlib import Path

import numpy as np
import torch
from omegaconf import DictConfig
from onnxruntime import quantization
from pytorch_lightning import seed_everything
from pytorch_lightning.callbacks import GradientAccumulationScheduler
from torch.utils.data import DataLoader, TensorDataset
from torchmetrics.functional.classification import multiclass_stat_scores

from delineate.model import MANIFEST, ONNX, Model, load_model
from delineate.preprocess.settings import CLASSES, Preprocessing
from delineate.training.command import plain
from delineate.training.export import export_model, load_weights, write_json
from delineate.training.loop import fit
from delineate.training.paper.beats import load_patients, pool_beats
from delineate.training.paper.module import PaperModule, mean_rates
from delineate.training.paper.network import PaperNetwork

_HELD_OUT = 0.1  # of the shuffled beats, so the same patients are on both sides
_SCORING_BATCH = 64
_SETTLING_BATCHES = 8  # to a step; small batches learn fast, but leave the score jumping


def train_paper(cfg: DictConfig, out: Path) -> dict[str, float]:
    seed_everything(cfg.seed, verbose=False)
    paper, preprocessing = cfg.paper, Preprocessing(**cfg.model.preprocessing, paper_windows=True)
    seen, unseen = (
        pool_beats(leads, preprocessing)
        for leads in load_patients(paper.records, Path(cfg.data_root))
    )
    split = round(len(seen) * _HELD_OUT)
    train, within = TensorDataset(*seen[split:]), TensorDataset(*seen[:split])
    within, between = (TensorDataset(*beats[: paper.scored_beats]) for beats in (within, unseen))

    network = PaperNetwork(**paper.network)
    labeler = torch.nn.Sequential(OrderedDict(network=network))  # as stored weights are named
    if cfg.model.start_from:
        load_weights(labeler, load_model(cfg.model.start_from))
    batches = DataLoader(train, paper.batch_size, shuffle=True)
    module = PaperModule(network, paper.learning_rate)
    callbacks = []
    if paper.settle_from_epoch:
        settling = {paper.settle_from_epoch: _SETTLING_BATCHES}
        callbacks.append(GradientAccumulationScheduler(settling))
    # Gradients fade over 370 steps into denormal numbers, which a CPU multiplies slowly.
    torch.set_flush_denormal(True)
    try:
        fit(module, batches, DataLoader(within, _SCORING_BATCH), cfg.trainer, out, callbacks)
    finally:
        torch.set_flush_denormal(False)

    folder = out / "model"
    export_model(labeler, folder, preprocessing, {})
    if paper.quantise:
        _quantise(folder / ONNX)
    model, scored = load_model(folder), {"within": within, "between": between}
    figures = {
        f"{patients}_{name}": rate
        for patients, beats in scored.items()
        for name, rate in _score(model, beats).items()
    }
    counts = {"train": len(train), "within": len(within), "between": len(between)}
    description = {"paper": plain(paper), "seed": cfg.seed, "beats": counts, "validation": figures}
    write_json(folder / MANIFEST, model.manifest | description)
    for name, value in figures.items():
        print(f"{name:<20}{100 * value:6.2f}")
    return figures


def _quantise(graph: Path) -> None:
    """Store the LSTM, which is nearly all of the weights, in 8-bit integers."""
    quantization.quantize_dynamic(
        graph, graph, op_types_to_quantize=["LSTM"], per_channel=True, reduce_range=True
    )


def _score(model: Model, beats: TensorDataset) -> dict[str, float]:
    """Return the per-sample figures of a model folder, which analysis would run."""
    windows, classes = beats.tensors
    batches = torch.split(windows, _SCORING_BATCH)
    found = np.concatenate([model.label(batch.numpy()).classes.argmax(axis=1) for batch in batches])
    counts = multiclass_stat_scores(torch.from_numpy(found), classes, len(CLASSES), average=None)
    return {name: float(rate) for name, rate in mean_rates(counts).items()}
