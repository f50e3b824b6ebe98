"""The QT Database (Laguna et al.): about 30 marked beats in each two-lead record."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np
import pandas as pd
import wfdb

from delineate.arrays import Floats
from delineate.datasets.folds import find_headers
from delineate.datasets.records.marked import MarkedLead, read_waves
from delineate.recording import Recording

_PR_S = 0.2  # a P wave this close before a marked QRS would have been marked too
_NEIGHBOUR_RATIO = 1.4  # marked beats closer than this many usual RR have no unmarked one between


def load(
    fold: str, root: Path | None = None, channels: Sequence[int] = (0,), annotator: str = "q1c"
) -> list[MarkedLead]:
    """Load a fold. `q1c` is a cardiologist's marks for both signals; `pu0` is ecgpuwave's."""
    marked = []
    for header in find_headers("qtdb", root, fold):
        record = wfdb.rdrecord(str(header.with_suffix("")))
        waves = read_waves(header, annotator)
        spans = _marked_spans(waves, record.fs)
        for channel in channels:
            signal, lead = record.p_signal[:, channel].copy(), record.sig_name[channel]
            recording = Recording(signal, record.fs, lead=lead, name=header.stem)
            marked.append(MarkedLead(recording, waves, spans))
    return marked


def _marked_spans(waves: pd.DataFrame, fs: float) -> Floats:
    """Give each marked beat a span, which reaches the next beat's where they are neighbours."""
    kind = waves["wave"].to_numpy()
    first = waves["onset"].fillna(waves["peak"]).to_numpy(float)
    last = waves["offset"].fillna(waves["peak"]).to_numpy(float)
    qrs = np.flatnonzero(kind == "qrs")
    before, after = np.maximum(qrs - 1, 0), np.minimum(qrs + 1, len(kind) - 1)
    has_t = kind[after] == "t"
    starts = np.where(kind[before] == "p", first[before], first[qrs] - _PR_S * fs * has_t)
    ends = np.where(has_t, last[after], last[qrs])
    rr = np.diff(first[qrs])
    if len(rr):
        joined = np.flatnonzero((rr < _NEIGHBOUR_RATIO * np.quantile(rr, 0.2)) & has_t[:-1])
        ends[joined] = np.maximum(ends[joined], starts[joined + 1])
    return np.column_stack([starts, ends])
