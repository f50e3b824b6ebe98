"""Train the paper's network, score it within and between patients, and write a model folder."""

from pathlib import Path

import torch
from omegaconf import DictConfig
from pytorch_lightning import seed_everything
from torch.utils.data import DataLoader, TensorDataset
from torchmetrics.functional.classification import multiclass_stat_scores

from delineate.model import load_model
from delineate.preprocess.settings import CLASSES, Preprocessing
from delineate.training.command import plain
from delineate.training.export import export_model, load_weights
from delineate.training.loop import fit
from delineate.training.paper.beats import load_patients, pool_beats
from delineate.training.paper.module import PaperModule, mean_rates
from delineate.training.paper.network import AroundBeat, PaperNetwork

_HELD_OUT = 0.1  # of the shuffled beats, so the same patients are on both sides
_SCORING_BATCH = 64


def train_paper(cfg: DictConfig, out: Path) -> dict[str, float]:
    seed_everything(cfg.seed, verbose=False)
    paper, preprocessing = cfg.paper, Preprocessing(**cfg.model.preprocessing)
    seen, unseen = (
        pool_beats(leads, preprocessing)
        for leads in load_patients(paper.records, Path(cfg.data_root))
    )
    split = round(len(seen) * _HELD_OUT)
    train, within = TensorDataset(*seen[split:]), TensorDataset(*seen[:split])
    within, between = (TensorDataset(*beats[: paper.scored_beats]) for beats in (within, unseen))

    network = PaperNetwork(**paper.network)
    labeler = AroundBeat(network)
    if cfg.model.start_from:
        load_weights(labeler, load_model(cfg.model.start_from))
    batches = DataLoader(train, paper.batch_size, shuffle=True)
    module = PaperModule(network, paper.learning_rate)
    # Gradients fade over 370 steps into denormal numbers, which a CPU multiplies slowly.
    torch.set_flush_denormal(True)
    try:
        validation = fit(module, batches, DataLoader(within, _SCORING_BATCH), cfg.trainer, out)
    finally:
        torch.set_flush_denormal(False)

    figures = {name.replace("val_", "within_"): value for name, value in validation.items()}
    figures |= {f"between_{name}": value for name, value in _score(network, between).items()}
    beats = {"train": len(train), "within": len(within), "between": len(between)}
    description = {"paper": plain(paper), "seed": cfg.seed, "beats": beats, "validation": figures}
    export_model(labeler, out / "model", preprocessing, description)
    for name, value in figures.items():
        print(f"{name:<20}{100 * value:6.2f}")
    return figures


@torch.no_grad()
def _score(network: PaperNetwork, beats: TensorDataset) -> dict[str, float]:
    windows, classes = beats.tensors
    network = network.cpu().eval()
    batches = torch.split(windows, _SCORING_BATCH)
    found = torch.cat([network(batch).argmax(dim=2) for batch in batches])
    counts = multiclass_stat_scores(found, classes, len(CLASSES), average=None)
    return {name: float(rate) for name, rate in mean_rates(counts).items()}
