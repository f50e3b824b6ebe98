import csv
import json
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import delineate
from delineate import InputError, Label
from delineate.archive import stored_result as folder
from delineate.cli import main
from delineate.datasets.simulation import simulate

OUT = Path("out")


def analyze_into_out(*arguments):
    with pytest.raises(SystemExit, match=r"^0$"):
        main(["analyze", *arguments, "--out", "out", "--outputs", "json,csv,wfdb"])


def read_rows():
    with (OUT / "summary.csv").open(encoding="utf-8", newline="") as file:
        return {row["name"]: row for row in csv.DictReader(file)}


def overrule(result):
    rhythm = replace(result.rhythm, label=Label.OTHER)
    return replace(result, rhythm=rhythm, settings=result.settings | {"corrected": True})


@pytest.fixture(autouse=True)
def archive(tmp_path, monkeypatch):
    """Two recordings of three leads and no stated rate, of which two leads are analysed."""
    monkeypatch.chdir(tmp_path)
    for seed, name in enumerate(("in/p1/a.csv", "in/b.csv")):
        signal = simulate(duration_s=10, seed=seed).recording.signal
        Path(name).parent.mkdir(parents=True, exist_ok=True)
        leads = signal[:, None] * [1, 1.5, -1]
        np.savetxt(name, leads, "%.3f", ",", header="I,II,V1", comments="")
    analyze_into_out("in", "--fs", "250", "--lead", "II,V1")


def test_a_recording_is_reopened_with_its_leads_and_rate_from_anywhere(monkeypatch):
    assert json.loads((OUT / "b.json").read_text())["recording"]["leads"] == ["II", "V1"]
    monkeypatch.chdir("in")
    recording = folder.reopen(Path("../out"), "p1/a").recording
    assert (list(recording.leads), recording.fs) == (["II", "V1"], 250)


def test_a_moved_recording_is_sought_and_a_changed_one_refused():
    Path("in").rename("moved")
    with pytest.raises(InputError, match="no longer at"):
        folder.reopen(OUT, "p1/a")
    assert folder.reopen(OUT, "p1/a", [Path("moved")]).recording.name == "a"
    Path("moved/b.csv").write_text(Path("moved/p1/a.csv").read_text())
    with pytest.raises(InputError, match="has changed"):
        folder.reopen(OUT, "b", [Path("moved")])


def test_a_rewritten_result_reaches_the_summary_and_can_be_undone():
    before = read_rows()
    result = delineate.analyze(folder.reopen(OUT, "p1/a").recording)
    outcome = folder.rewrite_result(OUT, "p1/a", overrule(result))
    assert {"p1/a.beats.csv", "p1/a.hea"} <= set(outcome.files)
    rows = read_rows()
    assert list(rows) == list(before)
    assert (rows["p1/a"]["label"], rows["p1/a"]["corrected"]) == ("OTHER", "True")
    assert rows["b"] == before["b"]
    folder.rewrite_result(OUT, "p1/a", result)
    assert read_rows() == before


def test_the_saved_signal_stands_in_for_a_lost_recording_and_is_no_new_input():
    result = delineate.analyze(folder.reopen(OUT, "b").recording)
    folder.rewrite_result(OUT, "b", overrule(result))
    Path("in/b.csv").unlink()
    assert folder.reopen(OUT, "b").recording.files[0].name == "b.hea"
    analyze_into_out(".", "--fs", "250")
    assert set(read_rows()) == {"b", "p1/a", "in/p1/a"}


def test_an_added_result_takes_the_name_that_its_input_has():
    path = Path("in/p1/a.csv")
    result = overrule(delineate.analyze(delineate.read(path, fs=250)))
    assert str(folder.add_result(OUT, result, path, ["json"], fs=250).entry.name) == "p1/a"
    assert read_rows()["p1/a"]["label"] == "OTHER"
    folder.add_result(Path("new"), result, path, ["json"], fs=250)
    assert folder.reopen(Path("new"), "a").recording.fs == 250


def test_a_folder_of_the_first_release_is_listed_and_reopened():
    receipt = OUT / ".delineate" / "b.receipt"
    stored = json.loads(receipt.read_text())
    del stored["source"]
    receipt.write_text(json.dumps(stored))
    first = Path(__file__).parents[1] / "compatibility" / "format_1" / "result.json"
    (OUT / "old.json").write_bytes(first.read_bytes())
    folder.refresh_overview(OUT)
    rows = read_rows()
    assert (rows["b"]["path"], rows["old"]["n_beats"], rows["old"]["n_v_beats"]) == (
        "in/b.csv",
        "12",
        "",
    )
    assert list(folder.reopen(OUT, "b").recording.leads) == ["II", "V1"]


@pytest.mark.parametrize("name", ["nobody", "../out/b"])
def test_a_name_outside_the_folders_results_is_refused(name):
    with pytest.raises(InputError, match="no result named"):
        folder.reopen(OUT, name)


def test_a_date_that_was_left_out_stays_out():
    path = Path("in/b.csv")
    path.write_text(f"Start: 2024-03-02 09:30:15\n{path.read_text()}")
    analyze_into_out("in/b.csv", "--fs", "250")
    dated = folder.reopen(OUT, "b").recording
    assert str(dated.start) == "2024-03-02 09:30:15"

    analyze_into_out("in/b.csv", "--fs", "250", "--no-date")
    folder.add_result(OUT, delineate.analyze(dated), path, ["json"], fs=250)
    undated = folder.reopen(OUT, "b").recording
    assert (undated.start, str(undated.start_time)) == (None, "09:30:15")
    assert not [file for file in OUT.rglob("b.*") if b"2024-03" in file.read_bytes()]
