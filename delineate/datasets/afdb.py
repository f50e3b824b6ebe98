"""The MIT-BIH Atrial Fibrillation Database (Moody and Mark): ten-hour Holter recordings."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
import wfdb

from delineate.arrays import Bools, Ints
from delineate.datasets.folds import find_headers
from delineate.errors import InputError
from delineate.readers import read
from delineate.recording import Recording

FS = 250.0
NEVER_WITH_SIGNALS = ("00735", "03665")  # published as annotations alone


@dataclass(frozen=True)
class AfdbRecord:
    """A record on disk, with its beats (sample indices) and whether each lies in AF."""

    path: Path
    beats: Ints
    in_af: Bools

    @property
    def name(self) -> str:
        return self.path.stem

    def read(self, lead: int = 0) -> Recording:
        """Read one of the two signals, which a copy of the database may lack."""
        if not self.path.with_suffix(".dat").is_file():
            raise InputError(
                f"AFDB record {self.name} has no signals in {self.path.parent}; "
                "run `delineate download afdb`, or use a method that needs only beat times."
            )
        return read(self.path, lead)


def load(root: Path | None = None) -> list[AfdbRecord]:
    """Load every record. The database has no folds, and trains nothing that is shipped."""
    return [_load_record(header) for header in find_headers("afdb", root)]


def _load_record(header: Path) -> AfdbRecord:
    try:
        beats, changes = (wfdb.rdann(str(header.with_suffix("")), kind) for kind in ("qrs", "atr"))
    except FileNotFoundError as error:
        raise InputError(f"{error.filename} is missing; run `delineate download afdb`.") from error
    # Flutter and junctional rhythm are not AF, nor is a beat before the first rhythm mark.
    is_af = np.array([False, *(note.startswith("(AFIB") for note in changes.aux_note)])
    running = np.searchsorted(changes.sample, beats.sample, "right")
    return AfdbRecord(header, beats.sample, is_af[running])
