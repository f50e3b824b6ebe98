from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest

from delineate.datasets.records.holter import HolterRecord

FS = 100


@pytest.fixture
def reference():
    """Make a record at 100 Hz from its beats' WFDB codes, by default a beat a second."""

    def make(symbols, times_s=None, **spans):
        times_s = np.arange(1, len(symbols) + 1) if times_s is None else np.array(times_s)
        beats = np.rint(times_s * FS).astype(int)
        spans = {"af": (), "flutter": ()} | spans
        return HolterRecord(Path("made.hea"), beats, symbols=tuple(symbols), **spans)

    return make


@pytest.fixture
def result():
    """Make as much of a half-hour result as the scores of long records read."""

    def make(types="", times_s=(), events=()):
        beats = pd.DataFrame({"r_peak": np.array(times_s) * FS, "beat_type": list(types)})
        recording = SimpleNamespace(fs=FS, duration_s=1800)
        return SimpleNamespace(
            beats=beats, recording=recording, rhythm=SimpleNamespace(events=events)
        )

    return make
