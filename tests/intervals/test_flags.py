import csv

import numpy as np
import pytest

import delineate
from delineate.cli import main
from delineate.intervals.dominant_beats import MeasuredBeats, Origin
from delineate.intervals.flags import flag_long_qt, flag_uncertain_qt, flag_wide_qrs
from delineate.intervals.t_wave_ends import TWaveEnds
from delineate.report import style

CONDUCTED = MeasuredBeats(Origin.CONDUCTED, 10)


def intervals(qt, rr=1000, qrs=90):
    return {"qt_ms": qt, "rr_ms": rr, "qrs_ms": qrs, "qtc_ms": qt / (rr / 1000) ** 0.5}


@pytest.mark.parametrize(
    ("drawn", "kinds"),
    [
        ({}, []),
        ({"qt": 550}, ["long_qt"]),
        ({"qrs": 170, "qt": 470}, ["wide_qrs"]),
        ({"pr": 260}, ["long_pr"]),
        ({"t_height": 0.05}, ["qt_uncertain"]),
    ],
)
def test_each_flag_is_raised_alone(draw_ecg, drawn, kinds):
    result = delineate.analyze(draw_ecg(**drawn))
    assert [flag.kind for flag in result.flags] == kinds


@pytest.mark.parametrize(
    ("measured", "is_long"),
    [
        (intervals(459), False),
        (intervals(460), True),
        (intervals(500, qrs=160), False),
        (intervals(530, qrs=160), True),
        (intervals(330, rr=500), False),  # 467 ms by Bazett's formula
        (intervals(350, rr=500), True),
    ],
)
def test_long_qt_allows_for_a_wide_qrs_and_a_fast_rate(measured, is_long):
    flag = flag_long_qt(measured, CONDUCTED, joined=False)
    assert bool(flag) == is_long
    assert not is_long or f"{measured['qtc_ms']:.0f} ms" in flag.reason


def test_a_wide_qrs_says_whose_it_is():
    paced = MeasuredBeats(Origin.PACED, 10)
    assert (
        "paced beats' QRS lasts 120" in flag_wide_qrs(intervals(400, qrs=120), paced, False).reason
    )
    assert not flag_wide_qrs(intervals(400, qrs=119), paced, joined=False)


@pytest.mark.parametrize(
    ("ends", "cause"),
    [
        (TWaveEnds(0.3, 10, 0.3, 20), "after only 30%"),
        (TWaveEnds(1, 10, 0.05, 20), "flat"),
        (TWaveEnds(1, 10, 0.3, 20, height_mv=0.06), "flat, at 0.06 mV"),
        (TWaveEnds(1, 10, 0.3, 3), "noise"),
        (TWaveEnds(1, 60, 0.3, 20), "spreads over 60 ms"),
    ],
)
def test_an_uncertain_qt_gives_its_cause(ends, cause):
    assert cause in flag_uncertain_qt(ends, more_leads=False).reason


def test_one_lead_of_many_points_to_the_others(draw_ecg, tmp_path):
    flat, clear = draw_ecg(t_height=0.05).signal, draw_ecg().signal
    path = tmp_path / "two.csv"
    np.savetxt(path, np.column_stack([flat, clear]), "%.4f", ",", header="II,V5", comments="")
    (flag,) = delineate.analyze(delineate.read(path, fs=500)).flags
    assert "--lead all" in flag.reason
    assert "--lead" not in delineate.analyze(flat, 500).flags[0].reason
    assert not delineate.analyze(delineate.read(path, "all", fs=500)).flags


def test_a_flagged_result_is_not_all_clear_and_needs_no_review(draw_ecg, tmp_path, capsys):
    (tmp_path / "in").mkdir()
    np.savetxt(tmp_path / "in/long.csv", draw_ecg(qt=550).signal, "%.4f")
    out = tmp_path / "out"
    with pytest.raises(SystemExit, match="0"):
        main(["analyze", str(tmp_path / "in"), "--fs", "500", "--out", str(out)])
    assert "long qt" in capsys.readouterr().out.lower()
    saved = delineate.load(out / "long.json")
    assert (saved.flags[0].kind, saved.rhythm.needs_review) == ("long_qt", False)
    assert style.verdict_colour(saved.to_dict()) != "nsr"
    (row,) = csv.DictReader((out / "summary.csv").read_text().splitlines())
    assert (row["flags"], row["n_measured_beats"]) == ("long_qt", str(saved.measured_beats.count))
    assert 'data-state="flagged"><td>' in (out / "index.html").read_text()
