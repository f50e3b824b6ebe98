"""The task that goes from the public databases to a whole model folder, a stage at a time.

Each *stage* is a run of `delineate train` in a folder of its own, so each can be repeated alone.
"""

import subprocess
import sys
from pathlib import Path

from omegaconf import DictConfig

from delineate.datasets import ptbxl, rdb
from delineate.datasets.folds import find_headers
from delineate.errors import InputError
from delineate.model import load_model
from delineate.training.command import plain
from delineate.training.export import copy_model
from delineate.training.hydra_app import read_figures

_WFDB_DATABASES = ("ludb", "qtdb", "cinc2017", "svdb", "mitdb", "cudb", "vfdb", "nstdb")
_PREVIOUS = "PREVIOUS"  # in a stage's overrides, the folder of the stage before it


def run_recipe(cfg: DictConfig, out: Path) -> dict[str, float]:
    """Run the stages that have not finished, and copy the last one's model to `out`."""
    root = Path(cfg.data_root)
    _check_databases(root)
    recipe = plain(cfg.recipe)
    stages = recipe["stages"]
    figures: dict[str, float] = {}
    previous = out
    for index, (name, overrides) in enumerate(stages.items()):
        folder = out / name
        if read_figures(folder) is None:
            print(f"Stage {index + 1} of {len(stages)}: {name}", file=sys.stderr, flush=True)
            shared = [f"out={folder}", f"data_root={root}", f"seed={cfg.seed + index}"]
            own = [word.replace(_PREVIOUS, str(previous)) for word in overrides]
            _train(name, [*shared, *own, *recipe["every_stage"]])
        reported = read_figures(folder) or {}
        # A sweep ranks its runs by the first figure, which is the last stage's.
        figures = {f"{name}.{key}": value for key, value in reported.items()} | figures
        previous = folder
    copy_model(load_model(previous), out / "model")
    return figures


def _check_databases(root: Path) -> None:
    """Report a missing database now, and not hours later."""
    for name in _WFDB_DATABASES:
        find_headers(name, root)
    ptbxl.load("train", root)
    rdb.load("train", root)


def _train(name: str, overrides: list[str]) -> None:
    """Run a stage in a process of its own, which gives its memory back when it ends."""
    command = [sys.executable, "-m", "delineate", "train", *overrides]
    if subprocess.run(command, check=False).returncode:
        raise InputError(
            f"The stage {name!r} failed, for the cause above; mend it, and repeat the command "
            "with the same out= to carry on."
        )
