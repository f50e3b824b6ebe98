import numpy as np
import pytest

from delineate.evaluation.scoring.intervals.hrv import (
    compare_hrv,
    is_sinus_record,
    measure_reference_hrv,
    score_hrv,
)
from delineate.rhythm.verdict import Span


def test_the_reference_leaves_out_ectopic_beats_and_differences_across_them(reference):
    record = reference("NNNVNNN", [0, 1, 2.1, 2.6, 4, 4.8, 5.5])
    expected = {"sdnn_ms": np.std([1000, 1100, 800, 700], ddof=1), "rmssd_ms": 100}
    assert measure_reference_hrv(record, 100) == pytest.approx(expected)


def test_a_null_figure_does_not_hold(reference):
    record = reference("NNNN", [0, 1, 2.1, 3.1])
    found = {"near": {"sdnn_ms": 58, "rmssd_ms": 104.9}, "far": {"sdnn_ms": None, "rmssd_ms": 94.9}}
    rows = {name: compare_hrv(record, 100, hrv) for name, hrv in found.items()}
    figures = score_hrv("set", rows).figures
    assert [figures[f"hrv.{name}.count"].value for name in ("sdnn_ms", "rmssd_ms", "both")] == [
        1
    ] * 3


def test_af_and_pacing_are_not_sinus(reference):
    records = reference("NVA"), reference("N/"), reference("NN", af=(Span(0, 1),))
    assert [is_sinus_record(record) for record in records] == [True, False, False]
