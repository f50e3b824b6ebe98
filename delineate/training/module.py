"""The labeler's loss, metrics and optimiser."""

import torch
from pytorch_lightning import LightningModule
from pytorch_lightning.utilities.types import OptimizerLRSchedulerConfig
from torch import Tensor, nn
from torch.nn.functional import binary_cross_entropy_with_logits
from torchmetrics.classification import MulticlassF1Score

from delineate.preprocess.settings import CLASSES, ISO
from delineate.training.data.batches import Batch
from delineate.training.optimizer import Muon

_NOT_ONE = -1  # the class of a sample whose label is a set of several


class LabelerModule(LightningModule):
    """Trains a network that maps windows to class logits and two judgements of each window."""

    members: Tensor
    single: Tensor

    def __init__(
        self, network: nn.Module, learning_rate: float, weight_decay: float, judgement_weight: float
    ) -> None:
        super().__init__()
        self.save_hyperparameters(ignore="network", logger=False)
        self.network = network
        self.f1 = MulticlassF1Score(len(CLASSES), average=None, ignore_index=_NOT_ONE)
        members = torch.arange(1 << len(CLASSES))[:, None] >> torch.arange(len(CLASSES)) & 1
        single = torch.where(members.sum(dim=1) == 1, members.argmax(dim=1), _NOT_ONE)
        self.register_buffer("members", members.float(), persistent=False)
        self.register_buffer("single", single, persistent=False)

    def forward(self, windows: Tensor) -> tuple[Tensor, Tensor]:
        outputs: tuple[Tensor, Tensor] = self.network(windows)
        return outputs

    def training_step(self, batch: Batch, _: int) -> Tensor:
        logits, judgements = self.network(batch.windows)
        known = ~batch.judgements.isnan()
        judging = binary_cross_entropy_with_logits(
            judgements.float(), batch.judgements.nan_to_num(), known.float()
        )
        loss: Tensor = (
            self.set_loss(logits, batch.allowed) + self.hparams["judgement_weight"] * judging
        )
        self.log("train_loss", loss, prog_bar=True, batch_size=len(logits))
        return loss

    def validation_step(self, batch: list[Tensor], _: int) -> None:
        windows, allowed, *_rest = batch
        logits = self.network(windows)[0]
        self.f1.update(logits.argmax(dim=2), self.single[allowed.long()])
        loss = self.set_loss(logits, allowed)
        self.log("val_loss", loss, batch_size=len(logits), sync_dist=True)

    def on_validation_epoch_end(self) -> None:
        scores = self.f1.compute()[: ISO + 1]
        self.f1.reset()
        self.log("val_f1", scores.mean(), prog_bar=True, sync_dist=True)
        by_class = {f"val_f1_{name}": score for name, score in zip(CLASSES, scores, strict=False)}
        self.log_dict(by_class, sync_dist=True)

    def configure_optimizers(self) -> OptimizerLRSchedulerConfig:
        rate, decay = self.hparams["learning_rate"], self.hparams["weight_decay"]
        optimizer = Muon(self.parameters(), rate, decay)
        steps = int(self.trainer.estimated_stepping_batches)
        warm = max(steps // 20, 1)
        schedule = torch.optim.lr_scheduler.LambdaLR(
            optimizer, lambda step: max(min((step + 1) / warm, (steps - step) / steps * 1.3, 1), 0)
        )
        return {"optimizer": optimizer, "lr_scheduler": {"scheduler": schedule, "interval": "step"}}

    def set_loss(self, logits: Tensor, allowed: Tensor) -> Tensor:
        """Return the mean negative log of the probability given to the allowed classes."""
        by_class = logits.flatten(0, 1).T.float().contiguous()  # softmax is quicker this way round
        members = self.members.T[:, allowed.flatten().long()]
        return -((by_class.softmax(dim=0) * members).sum(dim=0) + 1e-7).log().mean()
