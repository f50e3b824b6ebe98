"""What a fine-tune has gained on the user's held-out records, and what it has forgotten."""

import warnings
from pathlib import Path

from omegaconf import DictConfig

from delineate.atomic import write_text
from delineate.datasets.records.folder import FolderRecord
from delineate.errors import InputError, InputWarning
from delineate.evaluation.output.markdown import format_figure, format_records, format_table
from delineate.evaluation.parts.marked_leads import prepare_ludb
from delineate.evaluation.parts.own_records import score_own_records
from delineate.evaluation.parts.setup import Evaluation, Results
from delineate.model import load_model
from delineate.training.data.own_strips import split_records

# The scores and the figure of each row, with its name for the reader.
_ROWS = {
    ("folder", "f1"): "F1",
    ("folder", "strict_f1"): "Strict F1",
    ("folder_beats", "f1"): "F1",
    ("folder_types", "V.f1"): "F1 of V",
    ("folder_types", "S.f1"): "F1 of S",
    ("ludb_12", "f1"): "F1",
    ("ludb_12", "strict_f1"): "Strict F1",
}


def compare_with_start(cfg: DictConfig, out: Path) -> dict[str, float]:
    """Print and store the scores before and after a run that fine-tuned on a user's folder."""
    if not (cfg.model.start_from and cfg.data.folder and cfg.data.shares.folder):
        return {}
    with warnings.catch_warnings(action="ignore", category=InputWarning):  # training has warned
        _, held_out = split_records(cfg.data)
    marked_by_people = [record for record in held_out if not record.model_labelled]
    start = None if cfg.model.start_from == "shipped" else cfg.model.start_from
    root = Path(str(cfg.data_root))
    before, after = (
        _score(marked_by_people, Evaluation(load_model(folder), root=root))
        for folder in (start, out)
    )

    rows = []
    figures: dict[str, float] = {}
    for (name, figure), measure in _ROWS.items():
        if name in after and format_figure(after[name], figure):
            was, now = (scores[name].figures[figure].value for scores in (before, after))
            figures |= {f"{name}.{figure}_before": was, f"{name}.{figure}_after": now}
            changes = [f"{was:.2f}", f"{now:.2f}", f"{now - was:+z.2f}"]
            rows.append([after[name].title, format_records(after[name]), measure, *changes])
    table = format_table(["Set", "Records", "Figure, %", "Before", "After", "Change"], rows)
    forgetting = (
        "A fall on LUDB is what the model has forgotten; data.shares.ludb=0.5 lessens it."
        if "ludb_12" in after
        else "Run `delineate download ludb` to also see what the model has forgotten."
    )
    text = f"Before and after, on records that did not train:\n\n{table}\n\n{forgetting}\n"
    write_text(out / "before_after.md", text)
    print(text)
    return figures


def _score(held_out: list[FolderRecord], evaluation: Evaluation) -> Results:
    results = score_own_records(held_out, evaluation)
    try:
        score_ludb = prepare_ludb(["ludb_12"], evaluation)
    except InputError:  # LUDB is not there
        return results
    return results | score_ludb()["ludb_12"]
