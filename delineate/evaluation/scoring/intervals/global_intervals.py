"""Scores of a record's P, PR, QRS and QT over all its leads, as electrocardiographs give them."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from delineate.datasets.records.marked import MarkedLead
from delineate.evaluation.scoring.bootstrap import (
    Scores,
    draw_totals,
    error_figures,
    estimate,
    tally_errors,
)
from delineate.evaluation.scoring.pairing import TOLERANCE_MS

# Each interval's first and last point.
GLOBAL_INTERVALS = {
    "p": ("p_onset", "p_offset"),
    "pr": ("p_onset", "qrs_onset"),
    "qrs": ("qrs_onset", "qrs_offset"),
    "qt": ("qrs_onset", "t_offset"),
}
_FEWEST_LEADS = 6  # that must mark a boundary


def measure_reference_intervals(leads: Sequence[MarkedLead]) -> dict[str, float]:
    """Return a record's median intervals in ms, from the marks of its leads.

    A wave starts at the second-earliest onset and ends at the second-latest offset, so that no
    single lead's mark decides.
    """
    fs = leads[0].recording.fs
    marks = pd.concat([_list_beats(lead.waves) for lead in leads]).sort_values("qrs_peak")
    starts_beat = marks["qrs_peak"].diff() > TOLERANCE_MS * fs / 1000
    by_beat = marks.groupby(starts_beat.cumsum().to_numpy())

    def boundary(point: str) -> pd.Series:
        rank = 1 if point.endswith("onset") else -2
        return by_beat[point].agg(_take_ranked, rank)

    return {
        f"{name}_ms": float((boundary(last) - boundary(first)).dropna().median()) * 1000 / fs
        for name, (first, last) in GLOBAL_INTERVALS.items()
    }


def _list_beats(waves: pd.DataFrame) -> pd.DataFrame:
    """Return a row for each QRS of a lead, with the P wave before it and the T wave after it."""
    beats = {}
    for wave, shift in (("p", 1), ("qrs", 0), ("t", -1)):
        for end in ("onset", "peak", "offset"):
            beats[f"{wave}_{end}"] = waves[end].where(waves["wave"] == wave).shift(shift)
    return pd.DataFrame(beats)[waves["wave"] == "qrs"]


def _take_ranked(marks: pd.Series, rank: int) -> float:
    known = np.sort(marks.dropna())
    return float(known[rank]) if len(known) >= _FEWEST_LEADS else np.nan


def compare_intervals(
    leads: Sequence[MarkedLead], found: Mapping[str, float | None]
) -> dict[str, float]:
    """Set a result's intervals beside those of a record's marks."""
    row = {}
    for name, reference in measure_reference_intervals(leads).items():
        value = found.get(name)
        row[f"{name}.reference"] = reference
        row[f"{name}.found"] = np.nan if value is None else value
    return row


def score_global_intervals(title: str, rows: Mapping[str, dict[str, float]]) -> Scores:
    """Give the mean and SD of the error over records, and count those that have no figure."""
    table = pd.DataFrame(rows.values(), list(rows))
    figures: dict[str, pd.Series] = {}
    for name in GLOBAL_INTERVALS:
        prefix = f"global.{name}."
        found, reference = table[f"{name}_ms.found"], table[f"{name}_ms.reference"]
        errors = [tally_errors(prefix, np.array([error])) for error in found - reference]
        tallies = pd.DataFrame(errors, table.index).assign(missed=reference.notna() & found.isna())
        totals = draw_totals(tallies)
        figures |= error_figures(prefix, totals)
        figures[f"{prefix}count"] = totals[f"{prefix}pairs"]
        figures[f"{prefix}missed_count"] = totals["missed"]
    return Scores(title, len(table), estimate(figures), {"records": table})
