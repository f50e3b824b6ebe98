"""Scores as JSON."""

import json
import math
from collections.abc import Mapping
from dataclasses import asdict
from pathlib import Path

from delineate.atomic import write_text
from delineate.evaluation.scoring.bootstrap import Scores

FORMAT_VERSION = 1


def write_json(path: Path, results: Mapping[str, object], **about: object) -> None:
    """Write scores, which may lie at any depth of `results`. What is undefined is null."""
    document = {"format_version": FORMAT_VERSION, **about, "results": results}
    write_text(path, json.dumps(document, default=_encode, indent=1, allow_nan=False) + "\n")


def _encode(scores: Scores) -> dict[str, object]:
    figures = {
        name: {key: None if math.isnan(value) else value for key, value in asdict(figure).items()}
        for name, figure in scores.figures.items()
    }
    tables = {
        name: {"index": table.index.tolist()}
        | {column: json.loads(table[column].to_json(orient="records")) for column in table}
        for name, table in scores.tables.items()
    }
    return {
        "title": scores.title,
        "records": scores.records,
        "figures": figures,
        "tables": tables,
        "missing_records": scores.missing,
    }
