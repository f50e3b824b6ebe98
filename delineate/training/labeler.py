"""The default task: train the labeler, and write a model folder."""

from dataclasses import replace
from pathlib import Path

from omegaconf import DictConfig
from pytorch_lightning import seed_everything
from torch.utils.data import DataLoader, TensorDataset

from delineate.errors import InputError
from delineate.model import load_model
from delineate.preprocess.settings import Preprocessing
from delineate.training.command import plain
from delineate.training.contract import build_network
from delineate.training.data.batches import RandomBatches, fixed_windows
from delineate.training.data.own_strips import teaches_beat_types
from delineate.training.data.sources import load_noises, load_strips, teach_extra_outputs
from delineate.training.export import export_model, load_weights
from delineate.training.loop import fit
from delineate.training.module import LabelerModule
from delineate.training.overlays import ValidationOverlays


def train_labeler(cfg: DictConfig, out: Path) -> dict[str, float]:
    seed_everything(cfg.seed, verbose=False)
    preprocessing, start = Preprocessing(**cfg.model.preprocessing), None
    if cfg.model.start_from:
        start = load_model(None if cfg.model.start_from == "shipped" else cfg.model.start_from)
    network, network_settings = build_network(cfg.model.network, start)
    if start:
        load_weights(network, start)
        preprocessing = replace(start.preprocessing, scale_floor=preprocessing.scale_floor)
    data, root = cfg.data, Path(cfg.data_root)
    sources, val_strips = load_strips(data, root, cfg.seed)
    extra_outputs = bool(start and start.has_extra_outputs) or teach_extra_outputs(sources)
    if teaches_beat_types(data) and not extra_outputs:
        raise InputError(
            "The new model would not keep its beat types, as it would lack the other extra "
            "outputs; give model.start_from a model that types beats, or leave data.beat_types out."
        )
    batches = RandomBatches(sources, load_noises(data, root), preprocessing, data, cfg.seed)
    val = fixed_windows(val_strips, preprocessing)
    figures = fit(
        LabelerModule(network, **plain(cfg.model.optimizer)),
        batches,
        DataLoader(TensorDataset(*val), batch_size=128),
        cfg.trainer,
        out,
        [ValidationOverlays(val)],
    )
    description = {"network": network_settings, "seed": cfg.seed, "validation": figures}
    rules = start.rules if start else None
    classifier = start.beat_classifier if start else None
    export_model(
        network, out / "model", preprocessing, description, rules, extra_outputs, classifier
    )
    return figures
