"""The files that describe a whole run: summary.csv and index.html."""

import csv
import re
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

from delineate.archive.entries import Entry
from delineate.archive.outcome import Outcome
from delineate.archive.receipts import STATE_FOLDER
from delineate.atomic import atomic_path
from delineate.errors import InputError
from delineate.report.files.guard import is_ours
from delineate.report.files.tables import defuse_cell
from delineate.report.review.index import IndexRow, write_index

COLUMNS = (
    "name",
    "path",
    "label",
    "af_probability",
    "heart_rate",
    "ventricular_response",
    "af_burden",
    "n_episodes",
    "n_beats",
    "rr_ms",
    "pr_ms",
    "qrs_ms",
    "qt_ms",
    "qtc_ms",
    "duration_s",
    "fs",
    "lead",
    "model_id",
    "method",
    "reasons",
    "warnings",
    "error",
)
TABLE = "summary.csv"
_SCRATCH = re.compile(r"\.[0-9a-f]{12}\.part(\.\w+)?")  # as `atomic_path` names it


def claim_folder(out: Path) -> None:
    """Make the folder, and refuse one whose summary or index is someone else's."""
    out.mkdir(parents=True, exist_ok=True)
    for path, from_a_run in ((out / TABLE, _has_our_columns), (out / "index.html", is_ours)):
        if path.exists() and not from_a_run(path):
            raise InputError(
                f"{path} is not from an earlier run, so it is not overwritten; "
                "choose another output folder."
            )


def remove_scratch(out: Path, entries: Sequence[Entry], before: float) -> None:
    """Delete the unfinished files of a killed run: those last written before the given time."""
    for below in {entry.name.parent for entry in entries}:
        for folder in (out / below, out / STATE_FOLDER / below):
            for path in folder.glob(".*.part*"):
                with suppress(FileNotFoundError):
                    if _SCRATCH.fullmatch(path.name) and path.stat().st_mtime < before:
                        path.unlink()


def write_overview(out: Path, outcomes: Sequence[Outcome]) -> list[Path]:
    """Write the table and the page, each with a row a recording."""
    table = out / TABLE
    with (
        atomic_path(table) as scratch,
        scratch.open("w", encoding="utf-8", errors="backslashreplace", newline="") as file,
    ):
        writer = csv.writer(file)
        writer.writerow(COLUMNS)
        for row in map(_flatten, outcomes):
            cells = map(row.get, COLUMNS)
            writer.writerow(defuse_cell(cell) if isinstance(cell, str) else cell for cell in cells)
    rows = [IndexRow(str(o.entry.name), o.summary, o.error, o.files) for o in outcomes]
    return [table, write_index(out, rows)]


def _flatten(outcome: Outcome) -> dict[str, Any]:
    row: dict[str, Any] = {}
    if summary := outcome.summary:
        rhythm = summary["rhythm"]
        row = summary | rhythm | summary["intervals"] | summary["recording"]
        row |= {"n_episodes": len(rhythm["episodes"]), "reasons": " ".join(rhythm["reasons"])}
    return row | {
        "name": str(outcome.entry.name),
        "path": str(outcome.entry.path),
        "warnings": " ".join(outcome.warnings),
        "error": outcome.error,
    }


def _has_our_columns(path: Path) -> bool:
    start = ",".join(COLUMNS[:4]).encode()
    with path.open("rb") as file:
        return file.read(len(start)) == start
