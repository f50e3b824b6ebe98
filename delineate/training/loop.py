"""The Lightning loop that every trainable method shares."""

import logging
import signal
import warnings
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

import torch
from lightning_fabric.utilities.warnings import PossibleUserWarning
from omegaconf import DictConfig
from pytorch_lightning import Callback, LightningModule, Trainer
from pytorch_lightning.callbacks import EarlyStopping, ModelCheckpoint
from pytorch_lightning.loggers import CSVLogger, TensorBoardLogger

_OWN_KEYS = ("monitor", "patience", "keep", "threads", "precision")  # the rest go to Trainer


def fit(
    module: LightningModule,
    train: Iterable[Any],
    val: Iterable[Any],
    settings: DictConfig,
    out: Path,
    callbacks: Sequence[Callback] = (),
) -> dict[str, float]:
    """Train `module` in place, carrying on from the last epoch in `out` if there is one.

    The module must log `settings.monitor`, where higher is better unless it ends in "loss".
    Returns the validation figures of the weights that are kept, the monitored one first.
    """
    logging.getLogger("pytorch_lightning").setLevel(logging.WARNING)
    if settings.threads:
        torch.set_num_threads(settings.threads)
    watch = {"monitor": settings.monitor}
    watch["mode"] = "min" if settings.monitor.endswith("loss") else "max"
    folder = out / "checkpoints"
    best = ModelCheckpoint(folder, "best", enable_version_counter=False, **watch)
    last = ModelCheckpoint(folder, "last", enable_version_counter=False)
    stop = [EarlyStopping(patience=settings.patience, **watch)] if settings.patience else []
    resumed = (folder / "last.ckpt").exists()
    # Each resumption logs to a folder of its own, or the CSV logger would replace the old rows.
    version = len(list(out.glob("logs/version_*")))
    trainer = Trainer(
        callbacks=[*callbacks, *stop, best, last],
        logger=[
            TensorBoardLogger(out, "logs", version, default_hp_metric=False),
            CSVLogger(out, "logs", version),
        ],
        precision=_choose_precision(settings),
        num_sanity_val_steps=0,
        enable_model_summary=False,
        **{str(key): value for key, value in settings.items() if key not in _OWN_KEYS},
    )
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", PossibleUserWarning)
        warnings.simplefilter("ignore", FutureWarning)
        warnings.filterwarnings("ignore", ".*exists and is not empty")
        try:
            trainer.fit(module, train, val, ckpt_path=folder / "last.ckpt" if resumed else None)
        except SystemExit as stop_request:
            # Lightning turns Ctrl-C into a silent exit, and ignores any further one.
            if not isinstance(stop_request.__context__, KeyboardInterrupt):
                raise
            signal.signal(signal.SIGINT, signal.default_int_handler)
            raise KeyboardInterrupt from None
        kept = torch.load(folder / f"{settings.keep}.ckpt", "cpu", weights_only=True)
        module.load_state_dict(kept["state_dict"])
        judge = Trainer(logger=False, enable_progress_bar=False, devices=1, accelerator="cpu")
        figures = dict(judge.validate(module, val, verbose=False)[0])
    return {settings.monitor: figures[settings.monitor]} | figures


def count_saved_epochs(out: Path) -> int:
    """Return how many whole epochs a run in `out` would resume after."""
    last = out / "checkpoints" / "last.ckpt"
    return int(torch.load(last, "cpu", weights_only=True)["epoch"]) + 1 if last.exists() else 0


def _choose_precision(settings: DictConfig) -> Any:
    """Take bfloat16 for "auto" where the hardware has it, and full precision elsewhere."""
    if settings.precision != "auto":
        return settings.precision
    if settings.accelerator != "cpu" and torch.cuda.is_available():
        native = torch.cuda.is_bf16_supported(including_emulation=False)
    else:
        native = getattr(torch.cpu, "_is_avx512_bf16_supported", bool)()
    return "bf16-mixed" if native else "32-true"
