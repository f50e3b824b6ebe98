"""Pictures of validation windows for TensorBoard."""

import numpy as np
import torch
from matplotlib.figure import Figure
from pytorch_lightning import Callback, LightningModule, Trainer
from pytorch_lightning.loggers import TensorBoardLogger

from delineate.preprocess.settings import CLASSES, ISO
from delineate.training.data.batches import Batch

_SHOWN = 6


class ValidationOverlays(Callback):
    """After each epoch, draws a few windows with the found waves below and the marked above."""

    def __init__(self, val: Batch) -> None:
        rows = torch.linspace(0, len(val.windows) - 1, _SHOWN).long()
        self._windows, self._allowed = val.windows[rows], val.allowed[rows].numpy()

    def on_validation_epoch_end(self, trainer: Trainer, module: LightningModule) -> None:
        if not trainer.is_global_zero or not isinstance(trainer.logger, TensorBoardLogger):
            return
        found = module(self._windows.to(module.device))[0].argmax(dim=2).cpu().numpy()
        figure = Figure((9, 4), dpi=80)
        for row, axes in enumerate(figure.subplots(2, _SHOWN // 2).flat):
            axes.plot(self._windows[row], color="black", linewidth=0.8)
            axes.set_axis_off()
            for wave in range(ISO):
                bands = {(0, 0.85): found[row] == wave, (0.9, 1): self._allowed[row] == 1 << wave}
                for (low, high), where in bands.items():
                    place = axes.get_xaxis_transform()
                    style = {"color": f"C{wave}", "alpha": 0.35, "transform": place}
                    axes.fill_between(np.arange(len(where)), low, high, where=where, **style)
        figure.suptitle(f"{', '.join(CLASSES[:ISO])}: marked (top band) and found")
        trainer.logger.experiment.add_figure("val_overlays", figure, trainer.global_step, False)
