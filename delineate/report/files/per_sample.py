"""The class and the probabilities of every sample, written a chunk at a time."""

from pathlib import Path

import numpy as np

from delineate.preprocess.settings import CLASSES
from delineate.result import Result
from delineate.waves.probabilities import split_samples


def write_labels(analysis: Result, path: Path) -> None:
    """Write a CSV with the columns sample and label."""
    with path.open("w", encoding="ascii", newline="") as file:
        file.write("sample,label\n")
        for start, stop in split_samples(analysis.recording, 0, len(analysis.recording)):
            rows = enumerate(analysis.labels(start, stop).tolist(), start)
            file.write("".join(f"{sample},{label}\n" for sample, label in rows))


def write_probabilities(analysis: Result, path: Path) -> None:
    """Write a NumPy file of 32-bit floats, with a row a sample and a column a class."""
    length = len(analysis.recording)
    header = {"descr": "<f4", "fortran_order": False, "shape": (length, len(CLASSES))}
    with path.open("wb") as file:
        np.lib.format.write_array_header_1_0(file, header)
        for start, stop in split_samples(analysis.recording, 0, length):
            file.write(analysis.probabilities(start, stop).astype("<f4").tobytes())
