"""The Creighton University Ventricular Tachyarrhythmia Database (Nolle et al.)."""

from pathlib import Path

from delineate.datasets.folds import find_headers
from delineate.datasets.records.holter import HolterRecord, load_record


def load(fold: str, root: Path | None = None) -> list[HolterRecord]:
    """Load a fold. CUDB marks every beat "N", whatever it is."""
    return [load_record(header) for header in find_headers("cudb", root, fold)]
