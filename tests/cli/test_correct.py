import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import delineate
from delineate.datasets.simulation import simulate
from delineate.review.corrections import start_corrections
from delineate.rhythm.calibration import Calibration


def write_corrections(analysis, waves, **fields):
    document = start_corrections(analysis) | {"rhythm": None, "waves": waves.to_numpy().tolist()}
    Path("fixed.json").write_text(json.dumps(document | fields))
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
    assert (run.code, "corrected by a reviewer" in run.out) == (0, True)
    assert read_folder("out") == before


def test_earlier_corrections_stay_unless_they_are_replaced(cli, write_ecg):
    path = write_ecg("a.csv")
    analysis = delineate.analyze(delineate.read(path))
    waves, n_beats = analysis.waves, len(analysis.beats)
    qrs = waves.index[waves["wave"] == "qrs"]
    for beat, flags, expected in ((3, [], 1), (9, [], 2), (12, ["--replace"], 1)):
        fixed = write_corrections(analysis, waves.drop(qrs[beat]))
        assert correct(cli, path, fixed, *flags)["n_beats"] == n_beats - expected
    assert len(list(Path("corrected/.delineate").glob("a.*.corrections.json"))) == 2


def test_a_later_save_of_one_page_replaces_an_earlier_one_and_not_the_reverse(cli, write_ecg):
    path = write_ecg("a.csv")
    analysis = delineate.analyze(delineate.read(path))
    for count, label, expected in ((1, "AF", "AF"), (2, None, "NSR"), (1, "AF", "NSR")):
        fields = {"edit_counts": {"page": count}, "rhythm": label and {"label": label}}
        fixed = write_corrections(analysis, analysis.waves, **fields)
        assert correct(cli, path, fixed)["rhythm"]["label"] == expected


def test_a_channel_without_a_name_is_found_again(cli, write_ecg):
    signals = [simulate(seed=seed, duration_s=12).recording.signal for seed in (0, 1)]
    np.save("a.npy", np.column_stack(signals))
    analysis = delineate.analyze(delineate.read("a.npy", lead=1, fs=250))
    summary = correct(cli, "a.npy", write_corrections(analysis, analysis.waves))
    assert summary["heart_rate"] == pytest.approx(analysis.heart_rate, abs=1e-3)


def test_the_summary_and_the_index_follow_a_correction(cli, write_ecg):
    path = write_ecg("in/ward/a.csv")
    write_ecg("in/b.csv", seed=1)
    cli("analyze", "in", "--out", "out", "--outputs", "json")
    analysis = delineate.analyze(delineate.read(path))
    fixed = write_corrections(analysis, analysis.waves, rhythm={"label": "AF"})
    for out in ("out", "corrected"):
        correct(cli, path, fixed, "--out", out)
        assert cli("review", out, "--no-browser").out.strip() == str(Path(out, "index.html"))
    labels = pd.read_csv("out/summary.csv", index_col="name")["label"]
    assert labels.to_dict() == {"b": "NSR", "ward/a": "AF"}


def test_a_correction_has_a_report_and_can_do_without_the_signal(cli, write_ecg):
    path = write_ecg("a.csv")
    analysis = delineate.analyze(delineate.read(path))
    fixed = write_corrections(analysis, analysis.waves)
    assert cli("correct", path, fixed, "--no-training-data").code == 0
    names = {file.name for file in Path("corrected").iterdir()}
    assert names & {"a.report.pdf", "a.hea", "a.dat"} == {"a.report.pdf"}
