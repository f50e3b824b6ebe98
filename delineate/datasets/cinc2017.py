"""The PhysioNet/CinC Challenge 2017 (Clifford et al.): short handheld recordings."""

import csv
from pathlib import Path

from delineate.datasets.folds import data_root, find_headers
from delineate.datasets.records.labelled import LabelledRecord
from delineate.errors import InputError

_REFERENCE = "REFERENCE-v3.csv"


def load(fold: str, root: Path | None = None) -> list[LabelledRecord]:
    """List a fold's records with the challenge's final labels."""
    headers = find_headers("cinc2017", root, fold)
    folder = Path(root or data_root()) / "cinc2017"
    labels: dict[str, str] = {}
    for reference in folder.rglob(_REFERENCE):
        with reference.open(newline="") as file:
            labels |= {Path(row[0]).name: row[1] for row in csv.reader(file) if row}
    if any(header.stem not in labels for header in headers):
        raise InputError(
            f"{folder} has no complete {_REFERENCE}; run `delineate download cinc2017`."
        )
    return [LabelledRecord(header, labels[header.stem]) for header in headers]
