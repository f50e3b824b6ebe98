"""Where the databases are, and which record belongs to which fold."""

import csv
import os
from functools import cache
from pathlib import Path

from delineate.errors import InputError

FOLDS = ("train", "val", "test")


def data_root() -> Path:
    """Return the folder that holds one folder a database."""
    return Path(os.environ.get("DELINEATE_DATA", "data"))


def fold_records(dataset: str, fold: str) -> list[str]:
    """List a fold's records. Folds are split by patient; an unlisted record is in none.

    >>> len(fold_records("ludb", "test"))
    41
    """
    if fold not in FOLDS:
        raise InputError(f"There is no fold {fold!r}; choose one of {', '.join(FOLDS)}.")
    return [record for name, record, part in _rows() if (name, part) == (dataset, fold)]


def find_headers(dataset: str, root: Path | None = None, fold: str | None = None) -> list[Path]:
    """Find a database's WFDB headers at any depth, all of them or those of one fold."""
    folder = Path(root or data_root()) / dataset
    # Deepest first, so that of two copies the one nearer the top stays.
    paths = sorted(folder.rglob("*.hea"), key=lambda path: (-len(path.parts), path))
    found = {path.stem: path for path in paths}
    names = sorted(found) if fold is None else fold_records(dataset, fold)
    headers = [found[name] for name in names if name in found]
    if not headers:
        raise InputError(
            f"No {dataset} records are in {folder}; run `delineate download {dataset}`, "
            "or set DELINEATE_DATA to the folder that holds the databases."
        )
    return headers


@cache
def _rows() -> list[list[str]]:
    with Path(__file__).with_name("folds.csv").open(newline="") as file:
        return list(csv.reader(file))
