"""Scores of heart rate variability, against that of the reference's normal beats."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from delineate.datasets.records.holter import HolterRecord
from delineate.evaluation.scoring.bootstrap import Scores, draw_totals, estimate

HRV_MEASURES = ("sdnn_ms", "rmssd_ms")
TOLERANCE_PERCENT = 5.0
_PACED_SYMBOLS = frozenset("/f")

HrvRow = dict[str, float]


def is_sinus_record(record: HolterRecord) -> bool:
    """Tell whether a record is free of AF, flutter, ventricular fibrillation and paced beats."""
    other_rhythms = record.af or record.flutter or record.ventricular_fibrillation
    return not other_rhythms and _PACED_SYMBOLS.isdisjoint(record.symbols)


def measure_reference_hrv(record: HolterRecord, fs: float) -> dict[str, float]:
    """Return SDNN and RMSSD of the intervals between two normal beats with nothing unread between.

    RMSSD takes only the differences between intervals that share a beat.
    """
    times_s, normal = record.beats / fs, record.beat_types == "N"
    is_nn = normal[:-1] & normal[1:]
    for span in record.unreadable:
        is_nn &= (times_s[1:] < span.start_s) | (times_s[:-1] > span.end_s)
    nn_ms = pd.Series(1000 * np.diff(times_s)).where(is_nn)
    return {"sdnn_ms": nn_ms.std(), "rmssd_ms": (nn_ms.diff() ** 2).mean() ** 0.5}


def compare_hrv(record: HolterRecord, fs: float, found: Mapping[str, object]) -> HrvRow:
    """Set a system's SDNN and RMSSD beside the reference's. One that is null has a NaN error."""
    row = {}
    for name, reference in measure_reference_hrv(record, fs).items():
        stated = found.get(name)
        value = float(stated) if isinstance(stated, int | float) else np.nan
        row[f"{name}.reference"], row[f"{name}.found"] = reference, value
        row[f"{name}.error_percent"] = 100 * (value / reference - 1)
    return row


def score_hrv(title: str, rows: Mapping[str, HrvRow]) -> Scores:
    """Count the records within the tolerance. A record without a figure is not among them."""
    table = pd.DataFrame(rows.values(), list(rows))
    holds = pd.DataFrame(
        {name: table[f"{name}.error_percent"].abs() <= TOLERANCE_PERCENT for name in HRV_MEASURES}
    )
    holds["both"] = holds.all(axis=1)
    totals = draw_totals(holds)
    figures = {}
    for name in holds.columns:
        figures[f"hrv.{name}.count"] = totals[name]
        figures[f"hrv.{name}.within"] = 100 * totals[name] / len(table)
    return Scores(title, len(table), estimate(figures), {"records": table})
