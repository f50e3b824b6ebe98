"""The MIT-BIH Malignant Ventricular Ectopy Database (Greenwald): rhythm changes, and no beats."""

from pathlib import Path

from delineate.datasets.folds import find_headers
from delineate.datasets.records.holter import HolterRecord, load_record

# The names of its rhythms. Its "VT" includes polymorphic tachycardia that looks like fibrillation.
FIBRILLATION = ("VF", "VFL", "VFIB")
TACHYCARDIA = ("VT",)
ASYSTOLE = ("ASYS",)
SINUS = ("N", "NSR", "BI")  # "BI" is first-degree block


def load(fold: str, root: Path | None = None) -> list[HolterRecord]:
    """Load a fold. Each record has two signals."""
    return [load_record(header) for header in find_headers("vfdb", root, fold)]
