"""`delineate evaluate`: score a model, and write the figures as JSON, tables and plots."""

import re
import sys
from collections.abc import Callable, Sequence
from pathlib import Path

from omegaconf import DictConfig, ListConfig

from delineate.analysis import METHODS, identify
from delineate.atomic import write_text
from delineate.errors import InputError
from delineate.evaluation.files import write_json
from delineate.evaluation.markdown import format_results
from delineate.evaluation.parts import PARTS, TEST_ONLY, Evaluation, Results
from delineate.model import load_model
from delineate.training.hydra_app import run_app

_HEADLINES = ("f1", "strict_f1", "all.f1", "rest.f1", "normal.f1")


def main(argv: Sequence[str]) -> None:
    # Hydra keeps the key `model` for training's config group, yet it is what one types.
    run_app("evaluate", evaluate, [re.sub("^model=", "model_dir=", word) for word in argv])


def evaluate(cfg: DictConfig, out: Path) -> dict[str, float]:
    """Score the parts in turn. The files are brought up to date after each."""
    evaluation = _read_settings(cfg, out)
    ids = {method: identify(evaluation.model, method) for method in evaluation.methods}
    results: Results = {}
    for score in _prepare_parts(cfg.parts, evaluation):
        results |= score()
        about = {"fold": evaluation.fold, "model_id": evaluation.model.id, "method_ids": ids}
        write_json(out / "results.json", results, **about)
        write_text(out / "results.md", format_results(results))
    print(f"Model {evaluation.model.id} on the {evaluation.fold} fold, in % with 95% intervals\n")
    print(format_results(results, details=False))
    return {
        f"{part}.{name}": scores.figures[name].value
        for part, scores in results.items()
        for name in _HEADLINES
        if name in scores.figures
    }


def _read_settings(cfg: DictConfig, out: Path) -> Evaluation:
    if cfg.fold not in ("val", "test"):
        raise InputError(
            f"fold is {cfg.fold!r}; give val to choose a model, or test to report one."
        )
    if cfg.max_records is not None and not (type(cfg.max_records) is int and cfg.max_records > 0):
        raise InputError(f"max_records is {cfg.max_records!r}; give a number from 1, or null.")
    if not (type(cfg.worst) is int and cfg.worst >= 0):
        raise InputError(f"worst is {cfg.worst!r}; give a number from 0.")
    if not isinstance(cfg.snr_db, int | float):
        raise InputError(f"snr_db is {cfg.snr_db!r}; give a number of decibels.")
    return Evaluation(
        model=load_model(None if cfg.model_dir is None else str(cfg.model_dir)),
        fold=cfg.fold,
        root=Path(str(cfg.data_root)),
        methods=_choose("methods", cfg.methods, list(METHODS)),
        snr_db=cfg.snr_db,
        max_records=cfg.max_records,
        plots=out / "plots" if cfg.plots else None,
        worst=cfg.worst,
    )


def _prepare_parts(parts: object, evaluation: Evaluation) -> list[Callable[[], Results]]:
    """Load the named parts; for "all", those that the fold allows and whose database is there."""
    if parts != "all":
        return [evaluation.prepare(part) for part in _choose("parts", parts, PARTS)]
    prepared, missing = [], {}
    for part in PARTS:
        if evaluation.fold == "test" or part not in TEST_ONLY:
            try:
                prepared.append(evaluation.prepare(part))
            except InputError as error:
                missing[part] = error
    if not prepared:
        raise missing[PARTS[0]]
    for part, cause in missing.items():
        print(f"Left out {part}: {cause}", file=sys.stderr)
    return prepared


def _choose(key: str, given: object, known: Sequence[str]) -> list[str]:
    """Read one name, a list of names, or "all"."""
    if given == "all":
        return list(known)
    names = list(map(str, given)) if isinstance(given, ListConfig) else [str(given)]
    if not names or not set(names) <= set(known):
        raise InputError(f"{key} is {given}; give all, or a list out of [{','.join(known)}].")
    return list(dict.fromkeys(names))
