import numpy as np
import pandas as pd
import pytest

from delineate import Recording
from delineate.datasets.records.marked import MarkedLead, whole_span
from delineate.evaluation.scoring.intervals.global_intervals import (
    compare_intervals,
    measure_reference_intervals,
    score_global_intervals,
)


def lead(widen, has_p=True):
    """Two beats at 1,000 Hz, whose waves start `widen` ms earlier and end as much later."""
    beat = [("p", 100, 150, 200), ("qrs", 300, 340, 380), ("t", 500, 600, 700)][not has_p :]
    rows = [
        (wave, start + onset - widen, start + peak, start + offset + widen)
        for start in (0, 1000)
        for wave, onset, peak, offset in beat
    ]
    waves = pd.DataFrame(rows, columns=["wave", "onset", "peak", "offset"])
    return MarkedLead(Recording(np.zeros(2000), 1000), waves, whole_span(waves))


def test_the_second_widest_lead_sets_a_boundary():
    leads = [lead(widen) for widen in (0, 1, 2, 3, 5, 40)]
    expected = {"p_ms": 110, "pr_ms": 200, "qrs_ms": 90, "qt_ms": 410}
    assert measure_reference_intervals(leads) == expected


def test_a_wave_needs_six_leads():
    intervals = measure_reference_intervals([lead(0)] * 5 + [lead(0, has_p=False)] * 7)
    assert np.isnan([intervals["p_ms"], intervals["pr_ms"]]).all()
    assert intervals["qt_ms"] == 400


def test_errors_are_over_records_and_a_missing_figure_is_counted():
    found = {"a": 404, "b": 412, "c": None}
    rows = {name: compare_intervals([lead(0)] * 6, {"qt_ms": qt}) for name, qt in found.items()}
    figures = score_global_intervals("set", rows).figures
    names = "mean_ms", "sd_ms", "count", "missed_count"
    assert [figures[f"global.qt.{name}"].value for name in names] == pytest.approx([8, 4, 2, 1])
