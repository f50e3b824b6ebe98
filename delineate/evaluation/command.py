"""`delineate evaluate`: score a model, and write the figures as JSON, tables and plots."""

import re
import sys
from collections.abc import Sequence
from pathlib import Path

from omegaconf import DictConfig, ListConfig

from delineate.analysis import METHODS, identify
from delineate.atomic import write_text
from delineate.datasets.folds import find_headers
from delineate.errors import InputError
from delineate.evaluation.output.files import write_json
from delineate.evaluation.output.sections import format_results
from delineate.evaluation.parts.catalogue import (
    NEED_NOISE,
    PARTS,
    TEST_ONLY,
    gather_results,
    group_parts,
)
from delineate.evaluation.parts.own_records import list_cautions, prepare_folder
from delineate.evaluation.parts.setup import Evaluation, Results, Scorer
from delineate.model import load_model
from delineate.training.hydra_app import list_overridden_keys, run_app

_HEADLINES = (
    *("f1", "strict_f1", "all.f1", "rest.f1", "normal.f1", "V.f1", "S.f1"),
    *("named.flutter.f1", "named.svt.f1", "named.af.f1", "normal.af_or_flutter", "caught"),
)


def main(argv: Sequence[str]) -> None:
    # Hydra keeps the key `model` for training's config group, yet it is what one types.
    run_app("evaluate", evaluate, [re.sub("^model=", "model_dir=", word) for word in argv])


def evaluate(cfg: DictConfig, out: Path) -> dict[str, float]:
    """Score the databases in turn. The files are brought up to date after each."""
    evaluation = _read_settings(cfg, out)
    model = evaluation.model
    ids = {method: identify(model, method) for method in evaluation.methods}
    scorers, scored_on, cautions = [], [], []
    if cfg.folder is not None:
        folder = Path(str(cfg.folder))
        scorers.append(prepare_folder(folder, str(cfg.extension), cfg.lead, evaluation))
        scored_on.append(f"the records in {folder}")
        cautions = list_cautions(folder, str(cfg.extension))
    # Beside a folder, the databases are scored only if they are asked for.
    if cfg.folder is None or "parts" in list_overridden_keys():
        scorers += _prepare_parts(cfg.parts, evaluation)
        scored_on.append(f"the {evaluation.fold} fold")
    heading = "\n\n".join([f"Model {model.id} on {' and '.join(scored_on)}", *cautions])
    by_part: dict[str, Results] = {}
    for score in scorers:
        by_part |= score()
        results = gather_results(by_part)
        about = {"fold": evaluation.fold, "model_id": model.id, "method_ids": ids}
        write_json(out / "results.json", results, **about, cautions=cautions)
        write_text(out / "results.md", f"## {heading}\n\n{format_results(results)}")
    print(f"{heading}\n\n{format_results(results, details=False)}")
    return _list_headlines(results)


def _list_headlines(results: Results) -> dict[str, float]:
    """Return the figures that a sweep ranks its runs by, and how many records each set lacks."""
    figures = {}
    for name, scores in results.items():
        for headline in _HEADLINES:
            if headline in scores.figures:
                figures[f"{name}.{headline}"] = scores.figures[headline].value
        if scores.missing:
            figures[f"{name}.missing_records"] = scores.missing
    return figures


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
        model=load_model(None if cfg.model_dir in (None, "shipped") else str(cfg.model_dir)),
        fold=cfg.fold,
        root=Path(str(cfg.data_root)),
        methods=_choose("methods", cfg.methods, list(METHODS)),
        snr_db=cfg.snr_db,
        max_records=cfg.max_records,
        plots=out / "plots" if cfg.plots else None,
        worst=cfg.worst,
    )


def _prepare_parts(parts: object, evaluation: Evaluation) -> list[Scorer]:
    """Load the named parts; for "all", those that the fold allows and whose database is there."""
    if parts != "all":
        groups = group_parts(_choose("parts", parts, list(PARTS)))
        return [prepare(names, evaluation) for prepare, names in groups.items()]
    chosen = [part for part in PARTS if evaluation.fold == "test" or part not in TEST_ONLY]
    left_out: list[tuple[Sequence[str], InputError]] = []
    try:
        find_headers("nstdb", evaluation.root)
    except InputError as error:
        chosen = [part for part in chosen if part not in NEED_NOISE]
        left_out.append((NEED_NOISE, error))
    prepared, failures = [], []
    for prepare, names in group_parts(chosen).items():
        try:
            prepared.append(prepare(names, evaluation))
        except InputError as error:
            failures.append(error)
            left_out.append((names, error))
    if not prepared:
        raise failures[0]
    for missing, cause in left_out:
        print(f"Left out {', '.join(missing)}: {cause}", file=sys.stderr)
    return prepared


def _choose(key: str, given: object, known: Sequence[str]) -> list[str]:
    """Read one name, a list of names, or "all"."""
    if given == "all":
        return list(known)
    names = list(map(str, given)) if isinstance(given, ListConfig) else [str(given)]
    if not names or not set(names) <= set(known):
        raise InputError(f"{key} is {given}; give all, or a list out of [{','.join(known)}].")
    return list(dict.fromkeys(names))
