"""`delineate train`: runs the task that the configuration names."""

import json
from collections.abc import Sequence
from pathlib import Path
from typing import Any, cast

from hydra.utils import get_method
from omegaconf import DictConfig, OmegaConf

from delineate.atomic import write_text
from delineate.errors import InputError
from delineate.training.hydra_app import run_app

_FREE_ON_RESUME = ("out", "trainer", "data_root")


def main(argv: Sequence[str]) -> None:
    run_app("train", _run_task, argv)


def plain(config: DictConfig) -> dict[str, Any]:
    """Return a config as plain values, which JSON and `weights_only` loading accept."""
    return cast(dict[str, Any], OmegaConf.to_container(config, resolve=True, throw_on_missing=True))


def _run_task(cfg: DictConfig, out: Path) -> dict[str, float]:
    settings = {key: value for key, value in plain(cfg).items() if key not in _FREE_ON_RESUME}
    stored = out / "settings.json"
    has_work = (out / "checkpoints").exists() or (out / "model").exists()
    if has_work and (not stored.exists() or json.loads(stored.read_text()) != settings):
        raise InputError(
            f"{out} holds a run with other settings; repeat its command to resume it, "
            "or name a new folder with out=..."
        )
    write_text(stored, json.dumps(settings, indent=2) + "\n")
    figures: dict[str, float] = get_method(cfg.task)(cfg, out)
    return figures
