"""`delineate train`: runs the task that the configuration names."""

import shlex
import sys
from collections.abc import Sequence
from functools import partial
from pathlib import Path
from typing import Any, cast

from hydra.core.hydra_config import HydraConfig
from hydra.types import RunMode
from hydra.utils import get_method
from omegaconf import DictConfig, OmegaConf

from delineate.training.hydra_app import Task, run_app
from delineate.training.resume import claim_folder


class _Interrupted(KeyboardInterrupt):
    """Ctrl-C, with the folder of the run that it stopped and that of the whole command."""

    def __init__(self, run: Path, out: str) -> None:
        super().__init__(run, out)
        self.run, self.out = run, out


def main(argv: Sequence[str], afterwards: Task | None = None) -> None:
    """Train. `afterwards` is given each finished run, and returns more figures for it."""
    try:
        run_app("train", partial(_run_task, afterwards), argv)
    except KeyboardInterrupt as interruption:
        print(_explain_interruption(interruption, argv), file=sys.stderr)
        raise


def plain(config: DictConfig) -> dict[str, Any]:
    """Return a config as plain values, which JSON and `weights_only` loading accept."""
    return cast(dict[str, Any], OmegaConf.to_container(config, resolve=True, throw_on_missing=True))


def _run_task(afterwards: Task | None, cfg: DictConfig, out: Path) -> dict[str, float]:
    try:
        claim_folder(cfg, out)
        figures: dict[str, float] = get_method(cfg.task)(cfg, out)
        return figures | (afterwards(cfg, out) if afterwards else {})
    except KeyboardInterrupt:
        hydra = HydraConfig.get()
        whole = hydra.sweep.dir if hydra.mode == RunMode.MULTIRUN else hydra.run.dir
        raise _Interrupted(out, str(whole)) from None


def _explain_interruption(interruption: KeyboardInterrupt, argv: Sequence[str]) -> str:
    from delineate.training.loop import count_saved_epochs

    if not isinstance(interruption, _Interrupted):  # the runs were in other processes
        return (
            "\nStopped. Each run keeps its last whole epoch; to resume, "
            "repeat the command with out= and the folder that holds the runs."
        )
    epochs = count_saved_epochs(interruption.run)
    saved = f"The run in {interruption.run} is saved up to the end of epoch {epochs}"
    if not epochs:
        saved = f"The run in {interruption.run} has no whole epoch saved"
    overrides = [word for word in argv if not word.startswith("out=")]
    command = shlex.join(["delineate", "train", f"out={interruption.out}", *overrides])
    return f"\nStopped. {saved}. To carry on:\n  {command}"
