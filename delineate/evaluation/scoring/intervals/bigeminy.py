"""Scores of a strip's QRS and QT where every second beat is ventricular."""

from collections.abc import Callable, Mapping
from dataclasses import replace

import numpy as np
import pandas as pd

from delineate.datasets.records.holter import HolterRecord
from delineate.evaluation.scoring.bootstrap import Scores, draw_totals, estimate
from delineate.evaluation.scoring.events import find_reference_events
from delineate.evaluation.scoring.holter import pair_beats
from delineate.recording import Recording
from delineate.result import Result
from delineate.rhythm.verdict import EventKind

_STRIP_S = 10.0
_TOLERANCE_MS = {"qrs_ms": 10.0, "qt_ms": 20.0}

Errors = list[dict[str, float]]  # in ms, of each strip


def compare_bigeminy(
    record: HolterRecord, recording: Recording, analyze: Callable[[Recording], Result]
) -> Errors:
    """Analyse each strip of bigeminy alone, and set its intervals against its normal beats'."""
    fs, errors = recording.fs, []
    for span in find_reference_events(record, fs)[EventKind.BIGEMINY]:
        for start_s in np.arange(span.start_s, span.end_s - _STRIP_S, _STRIP_S):
            start, stop = round(start_s * fs), round((start_s + _STRIP_S) * fs)
            result = analyze(Recording(recording.read(start, stop), fs))
            normal = record.beats[record.beat_types == "N"] - start
            rows = pair_beats(replace(record, beats=normal), result)
            expected = result.beats.iloc[rows[rows >= 0]][list(_TOLERANCE_MS)].median()
            found = pd.Series(result.intervals, dtype=float)[expected.index]
            errors.append({str(name): error for name, error in (found - expected).items()})
    return errors


def score_bigeminy(title: str, errors: Mapping[str, Errors]) -> Scores:
    """Give the share of the strips with both intervals within tolerance. A missing one is not."""
    strips = pd.concat({name: pd.DataFrame(rows) for name, rows in errors.items()}).droplevel(1)
    within = (strips.abs() <= pd.Series(_TOLERANCE_MS)).all(axis=1)
    totals = draw_totals(within.groupby(level=0).agg(["sum", "size"]))
    figures = {
        "bigeminy.count": totals["size"],
        "bigeminy.within": 100 * totals["sum"] / totals["size"],
    }
    return Scores(title, len(errors), estimate(figures), {"strips": strips})
