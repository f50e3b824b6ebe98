#!/usr/bin/env python
"""Analyse the two simulated examples and a real ECG, and write the results to results/demo."""

import tempfile
from pathlib import Path

import numpy as np
import sleepecg

from delineate.cli import main

EXAMPLES = Path(__file__).resolve().parent.parent / "examples"
OUT = Path("results/demo")


def write_real_ecg(folder: Path) -> Path:
    """Save the ECG that SleepECG ships: five minutes of record 208 of the MIT-BIH database."""
    signal_mv, fs = sleepecg.get_toy_ecg()
    path = folder / "real_mitdb_208.csv"
    table = np.column_stack([np.arange(len(signal_mv)) / fs, signal_mv])
    np.savetxt(path, table, "%.6f", ",", header="time (s),ECG (mV)", comments="")
    return path


if __name__ == "__main__":
    print(
        "Two simulated strips, and five real minutes with many ventricular beats "
        "(MIT-BIH Arrhythmia Database, Moody and Mark, PhysioNet).\n"
        f"Open {OUT / 'index.html'} afterwards.\n"
    )
    with tempfile.TemporaryDirectory() as scratch:
        paths = [*sorted(EXAMPLES.glob("simulated_*.csv")), write_real_ecg(Path(scratch))]
        main(["analyze", *map(str, paths), "--out", str(OUT)])
