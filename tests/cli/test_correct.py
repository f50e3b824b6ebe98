import json
from pathlib import Path

import pytest

import delineate
from delineate.report.review.corrections import start_corrections
from delineate.rhythm.calibration import Calibration


def write_corrections(analysis, waves):
    document = start_corrections(analysis) | {"rhythm": None, "waves": waves.to_numpy().tolist()}
    Path("fixed.json").write_text(json.dumps(document))
    return "fixed.json"


def correct(cli, *arguments):
    run = cli("correct", *arguments, "--json", "--outputs", "json,wfdb")
    assert run.code == 0, run.err
    return json.loads(run.out)


def test_rhythm_is_recomputed_from_the_corrected_waves(cli, write_ecg):
    path = write_ecg("a.csv")
    analysis = delineate.analyze(delineate.read(path))
    waves = analysis.waves
    assert correct(cli, path, write_corrections(analysis, waves))["rhythm"]["label"] == "NSR"
    bare = correct(cli, path, write_corrections(analysis, waves[waves["wave"] != "p"]))
    assert (bare["rhythm"]["label"], bare["intervals"]["pr_ms"]) == ("OTHER", None)
    empty = correct(cli, path, write_corrections(analysis, waves[:0]))
    assert (empty["rhythm"]["label"], empty["n_beats"]) == ("UNREADABLE", 0)


def test_method_and_calibration_carry_over(cli, write_ecg):
    path = write_ecg("a.csv")
    options = {"method": "paper", "calibration": Calibration(0, 1.1)}
    analysis = delineate.analyze(delineate.read(path), **options)
    summary = correct(cli, path, write_corrections(analysis, analysis.waves))
    assert summary["method"] == "paper"
    assert summary["heart_rate"] == pytest.approx(analysis.heart_rate, abs=1e-3)


def test_later_analysis_leaves_a_corrected_result_alone(cli, write_ecg, read_folder):
    path = write_ecg("a.csv")
    analysis = delineate.analyze(delineate.read(path))
    correct(cli, path, write_corrections(analysis, analysis.waves), "--out", "out")
    before = read_folder("out")
    run = cli("analyze", path, "--out", "out", "--force")
    assert (run.code, "corrected result" in run.err) == (1, True)
    assert read_folder("out") == before
