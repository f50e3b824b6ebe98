"""Training a network that returns its own loss, in the shared Lightning loop."""

from pathlib import Path

import torch
from omegaconf import DictConfig
from pytorch_lightning import LightningModule
from torch import Tensor, nn
from torch.utils.data import BatchSampler, DataLoader, RandomSampler, TensorDataset

from delineate.training.baselines.corpus import Examples
from delineate.training.loop import fit

OPTIMISERS = {"adam": torch.optim.Adam, "rprop": torch.optim.Rprop}


class _Learner(LightningModule):
    def __init__(self, network: nn.Module, optimiser: str, learning_rate: float) -> None:
        super().__init__()
        self.network, self.optimiser, self.learning_rate = network, optimiser, learning_rate

    def training_step(self, batch: list[Tensor], _: int) -> Tensor:
        loss: Tensor = self.network(*batch)
        return loss

    def validation_step(self, batch: list[Tensor], _: int) -> None:
        self.log("val_loss", self.network(*batch), prog_bar=True, batch_size=len(batch[0]))

    def configure_optimizers(self) -> torch.optim.Optimizer:
        optimiser: torch.optim.Optimizer = OPTIMISERS[self.optimiser](
            self.parameters(), self.learning_rate
        )
        return optimiser


def learn(network: nn.Module, train: Examples, stop: Examples, cfg: DictConfig, out: Path) -> None:
    """Train `network` in place, and keep the epoch with the lowest loss on `stop`."""
    learner = _Learner(network, cfg.baseline.optimiser, cfg.baseline.learning_rate)
    batches = _batches(train, cfg.baseline.batch_size or len(train))
    fit(learner, batches, _batches(stop, len(stop)), cfg.trainer, out)


def _batches(examples: Examples, size: int) -> DataLoader[tuple[Tensor, ...]]:
    rows = TensorDataset(torch.tensor(examples.features).float(), torch.tensor(examples.label))
    return DataLoader(rows, batch_size=None, sampler=BatchSampler(RandomSampler(rows), size, False))
