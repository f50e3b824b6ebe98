"""The MIT-BIH Supraventricular Arrhythmia Database (Greenwald): two signals, typed beats."""

from pathlib import Path

from delineate.datasets.folds import find_headers
from delineate.datasets.records.holter import HolterRecord, load_record


def load(fold: str, root: Path | None = None) -> list[HolterRecord]:
    """Load a fold. SVDB marks no rhythm, although a few of its records may hold AF."""
    return [load_record(header) for header in find_headers("svdb", root, fold)]
