"""Running a function as a Hydra application, alone or as a sweep."""

import json
import os
import sys
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import Any
from unittest.mock import patch

import hydra
import pandas as pd
from hydra.core.hydra_config import HydraConfig
from hydra.errors import HydraException
from hydra.experimental.callback import Callback
from hydra.types import RunMode
from omegaconf import DictConfig
from omegaconf.errors import OmegaConfBaseException

from delineate.atomic import write_text
from delineate.bundled import CONF
from delineate.errors import InputError
from delineate.training.overrides import quote_path

Task = Callable[[DictConfig, Path], dict[str, float]]
_FIGURES = "figures.json"
_SWEEP_FLAGS = ("--multirun", "-m")


class _Refusal(BaseException):
    """Carries an `InputError` past Hydra, which would print a line of its own before it."""


def run_app(config_name: str, function: Task, argv: Sequence[str]) -> None:
    """Run `function(cfg, out)` with a config of conf/, and store the figures that it returns."""
    app = hydra.main(str(CONF), config_name, version_base="1.3")(partial(_run_job, function))
    sweep_flags = [word for word in argv if word in _SWEEP_FLAGS]
    sweep = bool(sweep_flags) or "hydra.mode=MULTIRUN" in argv
    words = [quote_path(word, sweep) for word in argv if word not in _SWEEP_FLAGS]
    # argparse takes a flag before or after the overrides, but not between them.
    arguments = [f"delineate {config_name}", *words, *sweep_flags]
    # Hydra reads sys.argv, and prints tracebacks itself unless it is asked to raise.
    with patch.object(sys, "argv", arguments), patch.dict(os.environ, HYDRA_FULL_ERROR="1"):
        try:
            app()
        except _Refusal as refusal:
            raise refusal.args[0] from None
        except (HydraException, OmegaConfBaseException) as error:
            lines = [line.strip() for line in str(error).splitlines() if line.strip()]
            cause = " ".join(lines).split(" Config search path")[0].split(" full_key")[0]
            raise InputError(
                f"{cause} (`delineate {config_name} --help` lists the keys)"
            ) from error


def list_overridden_keys() -> set[str]:
    """Return the keys that the command line of the running job sets."""
    overrides = HydraConfig.get().overrides.task if HydraConfig.initialized() else []
    return {override.partition("=")[0].lstrip("+~") for override in overrides}


def read_figures(out: Path) -> dict[str, float] | None:
    """Return the figures of the run in a folder, or None if it has not finished."""
    if not (out / _FIGURES).exists():
        return None
    figures: dict[str, float] = json.loads((out / _FIGURES).read_text())["figures"]
    return figures


def _run_job(function: Task, cfg: DictConfig) -> float | None:
    run = HydraConfig.get()
    out = Path(run.runtime.output_dir)
    try:
        figures = function(cfg, out)
    except InputError as error:
        if run.mode == RunMode.RUN:  # in a sweep, Hydra's line says which run it was
            raise _Refusal(error) from error
        raise
    record = {"overrides": list(run.overrides.task), "figures": figures}
    write_text(out / _FIGURES, json.dumps(record, indent=2) + "\n")
    if run.mode == RunMode.RUN:
        print(f"The run is in {out}")
    return next(iter(figures.values()), None)  # what an optimising sweeper maximises


class RankRuns(Callback):
    """Ends a sweep with a table of its runs, ranked by their first figure."""

    def on_multirun_end(self, config: DictConfig, **_: Any) -> None:
        folder = Path(config.hydra.sweep.dir)
        runs = {path.parent: json.loads(path.read_text()) for path in folder.glob(f"*/{_FIGURES}")}
        if not runs:
            return
        shared = set.intersection(*(set(run["overrides"]) for run in runs.values()))
        table = pd.DataFrame(run["figures"] for run in runs.values())
        ranked_by = list(table.columns[:1])
        varied = [[o for o in run["overrides"] if o not in shared] for run in runs.values()]
        table.insert(0, "overrides", [" ".join(overrides) for overrides in varied])
        table["folder"] = list(map(str, runs))
        lower_is_better = "".join(ranked_by).endswith("loss")
        table = table.sort_values(ranked_by, ascending=lower_is_better)
        table.insert(0, "rank", range(1, len(table) + 1))
        write_text(folder / "ranking.csv", table.to_csv(index=False))
        shown = table[list(dict.fromkeys([*table.columns[:6], "folder"]))]
        print(shown.to_string(index=False, float_format="{:.4f}".format))
