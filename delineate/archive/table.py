"""summary.csv: a row a recording."""

import csv
from collections import Counter
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

from delineate.archive.outcome import Outcome
from delineate.atomic import atomic_path
from delineate.beats.hrv import FIGURES
from delineate.report.files.tables import defuse_cell
from delineate.report.style import is_changed

TABLE = "summary.csv"
COLUMNS = (
    *("name", "path", "label", "af_probability", "heart_rate", "ventricular_response"),
    *("af_burden", "n_episodes", "n_beats", "rr_ms", "pr_ms", "qrs_ms", "qt_ms", "qtc_ms"),
    *("duration_s", "fs", "lead", "model_id", "method", "reasons", "warnings", "error"),
    *("needs_review", "n_events", "events", "n_s_beats", "s_burden", "n_v_beats", "v_burden"),
    *("p_ms", *FIGURES, "leads", "notes", "corrected", "reviewed_at"),
    *("flags", "flag_reasons", "n_measured_beats", "qrs_axis_deg"),
)


class Listed(NamedTuple):
    """What an earlier table says of a recording, that its outputs do not."""

    path: str
    error: str


def write_table(out: Path, outcomes: Sequence[Outcome]) -> Path:
    with (
        atomic_path(out / TABLE) as scratch,
        scratch.open("w", encoding="utf-8", errors="backslashreplace", newline="") as file,
    ):
        writer = csv.writer(file)
        writer.writerow(COLUMNS)
        for row in map(_flatten, outcomes):
            cells = map(row.get, COLUMNS)
            writer.writerow(defuse_cell(cell) if isinstance(cell, str) else cell for cell in cells)
    return out / TABLE


def read_table(out: Path) -> dict[str, Listed]:
    """Return the rows of the folder's table by name, in their order; none if it has no table."""
    if not is_our_table(out / TABLE):
        return {}
    with (out / TABLE).open(encoding="utf-8", errors="replace", newline="") as file:
        try:
            rows = list(csv.DictReader(file))
        except csv.Error:  # the receipts and the results still say what the folder holds
            return {}
    return {
        _restore(row["name"]): Listed(_restore(row["path"]), _restore(row.get("error")))
        for row in rows
        if row["name"]
    }


def is_our_table(path: Path) -> bool:
    if not path.is_file():
        return False
    start = ",".join(COLUMNS[:4]).encode()
    with path.open("rb") as file:
        return file.read(len(start)) == start


def _restore(cell: str | None) -> str:
    """Undo `defuse_cell`."""
    text = cell or ""
    return text[1:] if text.startswith("'") and defuse_cell(text[1:]) == text else text


def _flatten(outcome: Outcome) -> dict[str, Any]:
    row = _flatten_summary(outcome.summary) if outcome.summary else {"needs_review": True}
    return row | {
        "name": str(outcome.entry.name),
        "path": str(outcome.entry.path),
        "warnings": " ".join(outcome.warnings),
        "error": outcome.error,
    }


def _flatten_summary(summary: dict[str, Any]) -> dict[str, Any]:
    rhythm, recording, settings = summary["rhythm"], summary["recording"], summary["settings"]
    kinds = Counter(event["kind"] for event in rhythm["events"])
    typed = summary["v_burden"] is not None
    return {
        **(summary | rhythm | summary["intervals"] | summary["hrv"] | recording),
        "n_episodes": len(rhythm["episodes"]),
        "reasons": " ".join(rhythm["reasons"]),
        "flags": " ".join(flag["kind"] for flag in summary["flags"]),
        "flag_reasons": " ".join(flag["reason"] for flag in summary["flags"]),
        "n_measured_beats": (summary["measured_beats"] or {}).get("count"),
        "n_events": len(rhythm["events"]),
        "events": " ".join(f"{kind}:{count}" for kind, count in kinds.items()),
        "n_s_beats": summary["beat_types"]["S"] if typed else None,
        "n_v_beats": summary["beat_types"]["V"] if typed else None,
        "leads": ",".join(name for name, share in summary["leads_used"].items() if share),
        "notes": " ".join([*recording["notes"], *summary["notes"]]),
        "corrected": is_changed(summary),
        "reviewed_at": settings.get("reviewed_at"),
    }
