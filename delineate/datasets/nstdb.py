"""The noise records of the MIT-BIH Noise Stress Test Database (Moody et al.)."""

from pathlib import Path
from typing import Literal

import wfdb

from delineate.datasets.folds import find_headers
from delineate.recording import Recording

KINDS = ("bw", "em", "ma")  # baseline wander, electrode motion, muscle artefact


def load(half: Literal["first", "second"], root: Path | None = None) -> list[Recording]:
    """Load both channels of each kind, named by it. The first half augments, the second tests."""
    noises = []
    for header in find_headers("nstdb", root):
        if header.stem in KINDS:
            record = wfdb.rdrecord(str(header.with_suffix("")))
            middle = record.sig_len // 2
            part = record.p_signal[:middle] if half == "first" else record.p_signal[middle:]
            noises += [Recording(row, record.fs, name=header.stem) for row in part.T.copy()]
    return noises
