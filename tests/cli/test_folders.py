"""`delineate analyze` on many recordings: the summary, bad files, and carrying on."""

import csv
import json
import shutil
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import pytest

from delineate import EventKind, analysis
from delineate.archive.table import COLUMNS
from delineate.rhythm.urgency import make_event

RUN = ("analyze", "in", "--out", "out", "--outputs", "json,csv")
NAMES = ["p1/ecg", "p2/ecg", "third"]


@pytest.fixture(autouse=True)
def folder(write_ecg):
    write_ecg("in/p1/ecg.csv", "af")
    write_ecg("in/p2/ecg.csv")
    write_ecg("in/third.csv", seed=1)


@pytest.fixture
def analysed(monkeypatch):
    """The files that reach the analysis, in order."""
    paths, analyze = [], analysis.analyze

    def spy(recording, **settings):
        paths.append(recording.files[0].relative_to(Path("in").resolve()).as_posix())
        return analyze(recording, **settings)

    monkeypatch.setattr(analysis, "analyze", spy)
    return paths


def read_rows():
    with Path("out/summary.csv").open(encoding="utf-8", newline="") as file:
        return {row["name"]: row for row in csv.DictReader(file)}


def test_a_bad_file_is_a_row_and_the_rest_is_done(cli):
    Path("in/=bad().edf").write_text("not EDF")
    run = cli(*RUN)
    rows = read_rows()
    assert run.code == 1
    assert "4 recordings: 1 AF, 2 NSR, 1 failed." in run.err
    bad = rows.pop("'=bad()")
    assert bad["error"].startswith("in/=bad().edf: ")
    assert not bad["label"]
    assert [(name, row["label"]) for name, row in rows.items()] == list(
        zip(NAMES, ["AF", "NSR", "NSR"], strict=True)
    )
    for name, row in rows.items():
        stored = json.loads(Path(f"out/{name}.json").read_text())
        assert float(row["heart_rate"]) == stored["heart_rate"]
        assert f'href="./{name}.json"' in Path("out/index.html").read_text("utf-8")
    released = COLUMNS[: COLUMNS.index("error") + 1]
    assert {column for column in released if not rows["third"][column]} == {"warnings", "error"}


def test_a_bug_on_one_file_does_not_end_the_run(cli, monkeypatch):
    analyze = analysis.analyze
    monkeypatch.setattr(
        analysis, "analyze", lambda r, **kw: analyze(r, **kw) if r.name == "third" else 1 / 0
    )
    assert cli(*RUN).code == 1
    assert "ZeroDivisionError" in read_rows()["p1/ecg"]["error"]
    assert read_rows()["third"]["label"] == "NSR"


def test_many_recordings_get_a_line_each(cli, write_ecg):
    for index in range(3):
        write_ecg(f"in/x{index}.csv")
    lines = cli("analyze", "in").out.splitlines()
    assert len(lines) == 6
    assert lines[0].split()[0] == "AF"
    assert "p1/ecg" in lines[0]


def test_a_rerun_redoes_only_what_is_missing_or_changed(cli, write_ecg, analysed, read_folder):
    first = cli(*RUN, "--json")
    files = read_folder("out")
    analysed.clear()
    Path("in/third.csv").touch()
    assert cli(*RUN, "--json").out == first.out
    assert cli(*RUN[:-1], "json").code == 0
    assert analysed == []

    Path("out/p1/ecg.beats.csv").unlink()
    Path("out/p2/ecg.json").write_text("{")
    Path("out/.delineate/third.receipt").write_text("[]")
    cli(*RUN)
    assert len(analysed) == 3
    assert read_folder("out") == files

    analysed.clear()
    write_ecg("in/third.csv", "af")
    cli(*RUN)
    assert (analysed, read_rows()["third"]["label"]) == (["third.csv"], "AF")


@pytest.mark.parametrize(
    "change", ["--fs 251", "--lead ecg", "--method paper", "--outputs json,wfdb", "--force"]
)
def test_another_setting_redoes_everything(cli, analysed, change):
    cli(*RUN)
    cli(*RUN, *change.split())
    assert len(analysed) == 6


def test_another_model_redoes_everything_and_a_copy_nothing(cli, analysed):
    for name in ("copy", "other"):
        shutil.copytree(analysis.load_model().folder, name)
    rules = Path("other/rules.json")
    rules.write_text(json.dumps(json.loads(rules.read_text()) | {"remark": "edited"}))
    cli(*RUN)
    cli(*RUN, "--model", "copy")
    assert len(analysed) == 3
    assert cli(*RUN, "--model", "other").code == 0
    assert len(analysed) == 6


def test_a_corrected_result_stands_and_reaches_the_summary(cli):
    cli(*RUN)
    result = json.loads(Path("out/third.json").read_text())
    result["settings"]["corrected"], result["rhythm"]["label"] = True, "OTHER"
    Path("out/third.json").write_text(json.dumps(result))
    assert cli(*RUN).code == 0
    assert read_rows()["third"]["label"] == "OTHER"


@pytest.mark.parametrize("name", ["summary.csv", "index.html"])
def test_a_users_own_overview_is_not_overwritten(cli, read_folder, name):
    Path("out").mkdir()
    Path("out", name).write_text("mine")
    assert cli(*RUN).code == 1
    assert read_folder("out") == {name: b"mine"}


def test_after_ctrl_c_a_rerun_carries_on(cli, analysed, monkeypatch):
    analyze = analysis.analyze

    def interrupt(recording, **settings):
        if recording.name == "third":
            raise KeyboardInterrupt
        return analyze(recording, **settings)

    with monkeypatch.context() as patch:
        patch.setattr(analysis, "analyze", interrupt)
        run = cli(*RUN)
    assert run.code == 130
    assert "Stopped after 2 of 3" in run.err
    assert "(2 from an earlier run)" in cli(*RUN).err
    assert len(analysed) == 3


def test_a_killed_parallel_run_ends_as_a_serial_one(cli, write_ecg, read_folder):
    for seed in range(20):
        write_ecg(f"in/x{seed}.csv", seed=seed, duration_s=10)
    command = [sys.executable, "-m", "delineate", *RUN, "--json", "--jobs", "2"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as process:
        assert json.loads(process.stdout.readline())["name"] == NAMES[0]
        process.kill()
        process.communicate(timeout=60)  # the pipe closes once the workers have gone too
    Path("out/.0123456789ab.part.json").write_text("{")
    assert "from an earlier run" in cli(*RUN).err
    cli(*RUN, "--out", "serial")
    assert read_folder("out") == read_folder("serial")


def test_a_new_run_keeps_the_earlier_recordings_and_failures(cli, write_ecg):
    Path("in/bad.edf").write_text("not EDF")
    cli(*RUN)
    before = read_rows()
    cli("analyze", write_ecg("later/fourth.csv", seed=4), *RUN[2:])
    cli("analyze", write_ecg("other/third.csv", "af").parent, *RUN[2:])
    cli("analyze", "other", *RUN[2:])
    rows = read_rows()
    assert list(rows) == [*before, "fourth", "third_2"]
    assert {name: rows[name] for name in before} == before
    assert (rows["third_2"]["path"], rows["third_2"]["label"]) == ("other/third.csv", "AF")
    assert all(name in Path("out/index.html").read_text("utf-8") for name in rows)


def test_deleted_results_and_removed_bad_files_leave_the_summary(cli, write_ecg):
    Path("in/bad.edf").write_text("not EDF")
    cli(*RUN)
    for path in (Path("in/bad.edf"), *Path("out").glob("third.*")):
        path.unlink()
    cli("analyze", write_ecg("fourth.csv"), *RUN[2:])
    assert list(read_rows()) == ["p1/ecg", "p2/ecg", "fourth"]


def test_a_missing_namesake_does_not_displace_a_result(cli):
    cli(*RUN)
    cli("analyze", "typo/third.csv", "in/p1/ecg.csv", *RUN[2:])
    rows = read_rows()
    assert rows["third"]["label"] == "NSR"
    assert "no such file" in rows["third_2"]["error"]


def test_a_moved_folder_is_no_new_set_of_recordings(cli):
    cli(*RUN)
    Path("in").rename("moved")
    assert "(3 from an earlier run)" in cli("analyze", "moved", *RUN[2:]).err
    assert list(read_rows()) == NAMES


def test_a_lone_result_is_replaced_by_a_namesake_with_a_warning(cli):
    cli("analyze", "in/p1/ecg.csv", *RUN[2:])
    assert "replaces that of in/p1/ecg.csv" in cli("analyze", "in/p2/ecg.csv", *RUN[2:]).err


def mark_corrected(path):
    result = json.loads(path.read_text())
    result["settings"]["corrected"], result["rhythm"]["label"] = True, "OTHER"
    path.write_text(json.dumps(result))
    return path.read_bytes()


@pytest.mark.parametrize("change", ["--force", "--method paper", "--lead V9"])
def test_no_setting_discards_corrections(cli, change):
    cli(*RUN)
    corrected = mark_corrected(Path("out/third.json"))
    assert "not analysed again: third." in cli(*RUN, *change.split()).err
    assert Path("out/third.json").read_bytes() == corrected
    row = read_rows()["third"]
    assert (row["label"], row["corrected"], row["error"]) == ("OTHER", "True", "")


def test_a_changed_input_is_not_given_the_old_corrected_result(cli, write_ecg):
    cli(*RUN)
    corrected = mark_corrected(Path("out/third.json"))
    write_ecg("in/third.csv", "af")
    run = cli(*RUN)
    assert (run.code, Path("out/third.json").read_bytes()) == (1, corrected)
    assert "before it changed, so it is kept" in run.err
    assert read_rows()["third"]["label"] == "OTHER"


def test_sinus_rhythm_with_a_serious_event_says_so_everywhere(cli, monkeypatch, write_ecg):
    analyze = analysis.analyze

    def add_run(recording, **settings):
        result = analyze(recording, **settings)
        run = make_event(EventKind.VENTRICULAR_RUN, 5, 7, "3 V beats in a row.", 20)
        types = ["V" if 6 <= beat < 9 else "N" for beat in range(len(result.beats))]
        rhythm = replace(result.rhythm, events=(run,))
        return replace(result, rhythm=rhythm, beats=result.beats.assign(beat_type=types))

    monkeypatch.setattr(analysis, "analyze", add_run)
    run = cli(*RUN)
    assert run.out.count("NSR: ventricular run; mostly sinus rhythm\n  Needs review") == 2
    assert run.out.count("AF: ventricular run; also atrial fibrillation") == 1
    assert "Ventricular run: once, at 0:00:05 elapsed. 3 V beats in a row." in run.out
    assert "3 need review, 2 of them NSR." in run.err
    row = read_rows()["third"]
    assert (row["needs_review"], row["n_v_beats"]) == ("True", "3")
    assert row["events"] == "ventricular_run:1"
    for index in range(3):
        write_ecg(f"in/x{index}.csv")
    assert cli("analyze", "in").out.count("needs review: ventricular run") == 6


def test_every_file_that_is_passed_over_is_listed_and_counted(cli):
    unknown = [Path("in/a.mwf"), Path("in/p1/b.xml"), Path("in/p2/c")]
    for file in unknown:
        file.write_text("<OtherMaker/>")
    for _ in range(2):  # the second run finds the results of the first in the folder
        run = cli("analyze", "in", "--out", "in/out", "--outputs", "json,csv,wfdb")
        listed = [line for line in run.err.splitlines() if "Passed over" in line]
        assert [Path(line.split(": ")[1]) for line in listed] == unknown
        assert "3 other files were passed over." in run.err
