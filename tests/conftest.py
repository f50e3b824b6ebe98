import os
from pathlib import Path

import numpy as np
import pytest
import wfdb

from delineate.datasets.simulation import simulate

DATA = Path(os.environ.get("DELINEATE_DATA", "data")).resolve()


@pytest.fixture(scope="session")
def database():
    """Give the folder of a database, or skip. With DELINEATE_REQUIRE_ALL set, fail instead."""

    def find(name):
        folder = DATA / name
        if not folder.is_dir():
            stop = pytest.fail if os.environ.get("DELINEATE_REQUIRE_ALL") else pytest.skip
            stop(f"{name} is not in {DATA}; put it there or set DELINEATE_DATA")
        return folder

    return find


@pytest.fixture(scope="session")
def write_marked():
    """Write 30 s of simulated ECG as a WFDB record with `NAME.waves`, and return the marked lead.

    `keep` picks the waves to mark, `types` are the beats' symbols in turn, and `scale` moves
    the marks as a wrong sampling rate would.
    """

    def write(folder, name, seed=0, beats_only=False, keep=None, types="N", scale=1):
        lead = simulate(duration_s=30, seed=seed)
        folder.mkdir(parents=True, exist_ok=True)
        signal = lead.recording.signal[:, None]
        wfdb.wrsamp(name, 250, ["mV"], ["II"], signal, fmt=["16"], write_dir=str(folder))
        waves = lead.waves[keep(lead.waves)] if keep else lead.waves
        if beats_only:
            samples = waves.loc[waves["wave"] == "qrs", "peak"].to_numpy()
            symbols = np.resize(list(types), len(samples)).tolist()
        else:
            samples = np.ravel(waves[["onset", "peak", "offset"]])
            peaks = waves["wave"].replace("qrs", "N")
            symbols = [symbol for peak in peaks for symbol in ("(", peak, ")")]
        wfdb.wrann(name, "waves", (samples * scale).astype(int), symbols, write_dir=str(folder))
        return lead

    return write
