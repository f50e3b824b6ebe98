"""The labeler's loss, metrics and optimiser."""

import torch
from pytorch_lightning import LightningModule
from pytorch_lightning.utilities.types import OptimizerLRSchedulerConfig
from torch import Tensor, nn
from torch.nn.functional import binary_cross_entropy_with_logits, cross_entropy
from torchmetrics.classification import MulticlassF1Score

from delineate.preprocess.settings import CLASSES, ISO
from delineate.training.data.batches import Batch
from delineate.training.data.strips import NO_TYPE
from delineate.training.optimizer import Muon

_NOT_ONE = -1  # the class of a sample whose label is a set of several


class LabelerModule(LightningModule):
    """Trains a network that maps windows to class logits and, if it has them, its other outputs."""

    members: Tensor
    single: Tensor

    def __init__(
        self,
        network: nn.Module,
        learning_rate: float,
        weight_decay: float,
        judgement_weight: float,
        appearance_weight: float = 0.4,
        beat_type_weight: float = 0.1,
        narrowest_hidden: int = 32,
    ) -> None:
        super().__init__()
        self.save_hyperparameters(ignore="network", logger=False)
        self.network = network
        self.f1 = MulticlassF1Score(len(CLASSES), average=None, ignore_index=_NOT_ONE)
        # A label is a set of classes, a bit each. These tables have a row for every such set:
        # which classes are its members, and its single class where it has only one.
        label_sets = torch.arange(1 << len(CLASSES))
        members = (label_sets[:, None] >> torch.arange(len(CLASSES))) & 1
        single = torch.where(members.sum(dim=1) == 1, members.argmax(dim=1), _NOT_ONE)
        self.register_buffer("members", members.float(), persistent=False)
        self.register_buffer("single", single, persistent=False)

    def forward(self, windows: Tensor) -> tuple[Tensor, ...]:
        return as_outputs(self.network(windows))

    def training_step(self, batch: Batch, _: int) -> Tensor:
        classes, *others = self(batch.windows)
        loss = self.set_loss(classes, batch.allowed)
        if others:
            judgement_loss = _binary_loss(others[0], batch.judgements)
            loss = loss + self.hparams["judgement_weight"] * judgement_loss
        if len(others) > 1:
            appearance_loss = _binary_loss(others[1], batch.appearances)
            loss = loss + self.hparams["appearance_weight"] * appearance_loss
            beat_type_loss = _beat_type_loss(others[2], batch.beat_types)
            loss = loss + self.hparams["beat_type_weight"] * beat_type_loss
        self.log("train_loss", loss, prog_bar=True, batch_size=len(classes))
        return loss

    def validation_step(self, batch: list[Tensor], _: int) -> None:
        windows, allowed, *_rest = batch
        logits = self(windows)[0]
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
        optimizer = Muon(self.parameters(), rate, decay, self.hparams["narrowest_hidden"])
        steps = int(self.trainer.estimated_stepping_batches)
        warm_up_steps = max(steps // 20, 1)

        def share_of_rate(step: int) -> float:
            """Rise linearly, stay for about a fifth of the run, and fall linearly to 0."""
            rising = (step + 1) / warm_up_steps
            falling = 1.3 * (steps - step) / steps
            return max(min(rising, falling, 1), 0)

        schedule = torch.optim.lr_scheduler.LambdaLR(optimizer, share_of_rate)
        return {"optimizer": optimizer, "lr_scheduler": {"scheduler": schedule, "interval": "step"}}

    def set_loss(self, logits: Tensor, allowed: Tensor) -> Tensor:
        """Return the mean negative log of the probability given to the allowed classes."""
        by_class = logits.flatten(0, 1).T.float().contiguous()  # softmax is quicker this way round
        members = self.members.T[:, allowed.flatten().long()]
        allowed_probability = (by_class.softmax(dim=0) * members).sum(dim=0)
        return -(allowed_probability + 1e-7).log().mean()


def as_outputs(returned: Tensor | tuple[Tensor, ...]) -> tuple[Tensor, ...]:
    """Return what a network's `forward` gave as a tuple, the class logits first."""
    return (returned,) if isinstance(returned, Tensor) else tuple(returned)


def _binary_loss(logits: Tensor, targets: Tensor) -> Tensor:
    """Return the mean binary cross-entropy. A target of NaN is unknown, and costs nothing."""
    known = ~targets.isnan()
    return binary_cross_entropy_with_logits(logits.float(), targets.nan_to_num(), known.float())


def _beat_type_loss(logits: Tensor, targets: Tensor) -> Tensor:
    """Return the mean cross-entropy over the steps that lie on a beat of known type."""
    targets = targets.flatten().long()
    total = cross_entropy(
        logits.flatten(0, 1).float(), targets, ignore_index=NO_TYPE, reduction="sum"
    )
    return total / (targets != NO_TYPE).sum().clamp(min=1)
