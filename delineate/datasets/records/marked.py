"""Leads whose wave boundaries are known."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd
import wfdb

from delineate.arrays import Floats
from delineate.recording import Recording

BEAT_SYMBOLS = frozenset("NLRBAaJSVrFejnE/fQ?")  # WFDB's codes for a heartbeat
_WAVE_OF = {"p": "p", "t": "t"} | dict.fromkeys(BEAT_SYMBOLS, "qrs")
_SAME_BEAT_S = 0.1  # marks of two signals that are closer than this are of one beat


@dataclass(frozen=True)
class MarkedLead:
    """A lead with reference waves.

    Attributes:
        waves: A row a wave: wave ("p", "qrs", "t"), onset, peak, offset; NaN where unmarked.
        spans: (n, 2) first and last samples of the stretches in which every wave is marked.
            Outside them nothing is known.
        rhythm: "sinus", "af", "flutter", another simulated rhythm, or None where not stated.
    """

    recording: Recording
    waves: pd.DataFrame
    spans: Floats
    rhythm: str | None = None


def read_waves(header: Path, extension: str) -> pd.DataFrame:
    """Read WFDB annotations in the `( p ) ( N ) ( t )` convention."""
    return tabulate_waves(wfdb.rdann(str(header.with_suffix("")), extension))


def marks_each_signal(annotation: wfdb.Annotation, fs: float) -> bool:
    """Tell whether a beat is marked once for each signal. If not, a mark holds for all."""
    is_beat = np.isin(annotation.symbol, list(BEAT_SYMBOLS))
    in_order = np.argsort(annotation.sample[is_beat], kind="stable")
    coincide = np.diff(annotation.sample[is_beat][in_order]) < _SAME_BEAT_S * fs
    signals_differ = np.diff(annotation.chan[is_beat][in_order]) != 0
    return bool((coincide & signals_differ).any())


def tabulate_waves(annotation: wfdb.Annotation, channel: int | None = None) -> pd.DataFrame:
    """Return a row for each marked wave, of one signal or regardless of the signal."""
    rows_read = zip(annotation.symbol, annotation.sample, annotation.chan, strict=True)
    marks = [
        (symbol, float(sample))
        for symbol, sample, signal in rows_read
        if (symbol in _WAVE_OF or symbol in ("(", ")", "u")) and channel in (None, signal)
    ]
    marks = [("", np.nan), *marks, ("", np.nan)]
    rows: list[tuple[str, float, float, float]] = []
    for (before, start), (symbol, peak), (after, end) in zip(
        marks, marks[1:], marks[2:], strict=False
    ):
        if symbol not in _WAVE_OF:
            continue
        onset = start if before == "(" else np.nan
        if symbol == before == "t":  # a biphasic T wave has two peaks in one pair of brackets
            _, onset, peak, _ = rows.pop()
        rows.append((_WAVE_OF[symbol], onset, peak, end if after == ")" else np.nan))
    table = pd.DataFrame(rows, columns=["wave", "onset", "peak", "offset"])
    return table.astype({"onset": float, "peak": float, "offset": float})


def whole_span(waves: pd.DataFrame) -> Floats:
    """Return the one span from the first mark to the last, or none without marks."""
    points = waves[["onset", "peak", "offset"]].to_numpy(float)
    return np.array([[np.nanmin(points), np.nanmax(points)]]) if len(points) else np.empty((0, 2))
