"""The paper's loss, optimiser and per-sample figures."""

import torch
from pytorch_lightning import LightningModule
from torch import Tensor
from torch.nn.functional import cross_entropy
from torchmetrics.classification import MulticlassStatScores

from delineate.preprocess.settings import CLASSES, PAD
from delineate.training.paper.network import PaperNetwork


class PaperModule(LightningModule):
    def __init__(self, network: PaperNetwork, learning_rate: float) -> None:
        super().__init__()
        self.network = network
        self.learning_rate = learning_rate
        self.counts = MulticlassStatScores(len(CLASSES), average=None)

    def training_step(self, batch: list[Tensor], _: int) -> Tensor:
        windows, classes = batch
        loss = cross_entropy(self.network(windows).flatten(0, 1), classes.flatten())
        self.log("train_loss", loss, prog_bar=True)
        return loss

    def validation_step(self, batch: list[Tensor], _: int) -> None:
        windows, classes = batch
        self.counts.update(self.network(windows).argmax(dim=2), classes)

    def on_validation_epoch_end(self) -> None:
        rates = mean_rates(self.counts.compute())
        self.counts.reset()
        self.log_dict({f"val_{name}": rate for name, rate in rates.items()}, sync_dist=True)

    def configure_optimizers(self) -> torch.optim.Optimizer:
        return torch.optim.Adam(self.parameters(), self.learning_rate, fused=True)


def mean_rates(counts: Tensor) -> dict[str, Tensor]:
    """Average each class's rates against the others over P, QRS, T and the isoelectric line.

    `counts` has a row a class: true positives, false positives, true and false negatives.
    """
    hits, false, rejected, misses = counts[:PAD, :4].T.float()
    rates = {
        "f1": 2 * hits / (2 * hits + misses + false),
        "sensitivity": hits / (hits + misses),
        "precision": hits / (hits + false),
        "specificity": rejected / (rejected + false),
        "accuracy": (hits + rejected) / (hits + false + rejected + misses),
    }
    return {name: rate.nan_to_num().mean() for name, rate in rates.items()}
