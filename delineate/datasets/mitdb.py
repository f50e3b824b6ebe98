"""The MIT-BIH Arrhythmia Database (Moody and Mark). Its test fold is de Chazal's DS2."""

from pathlib import Path

from delineate.datasets.folds import find_headers
from delineate.datasets.records.holter import HolterRecord, load_record


def load(fold: str, root: Path | None = None) -> list[HolterRecord]:
    """Load the "val" or the "test" fold."""
    return [load_record(header) for header in find_headers("mitdb", root, fold)]
