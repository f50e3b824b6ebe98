"""`delineate analyze` on single files."""

import json
import runpy
import sys
from pathlib import Path

import pytest

import delineate

SCRIPTS = Path(__file__).resolve().parents[2] / "scripts"


@pytest.mark.parametrize(("record", "label"), [("A00101.hea", "AF"), ("A00026", "NSR")])
def test_a_real_record_gives_its_verdict_and_reasons(cli, database, record, label):
    path = database("cinc2017") / record
    run = cli("analyze", path)
    assert (run.code, run.err) == (0, "")
    assert run.out.splitlines()[1].startswith(f"  {label}: ")
    result = delineate.analyze(delineate.read(path))
    assert all(reason in run.out for reason in result.rhythm.reasons)
    assert f"Heart rate {result.heart_rate:.0f} /min" in run.out


def test_json_is_a_line_a_recording_and_nothing_is_written(cli, write_ecg):
    paths = [write_ecg("b.csv", "af"), write_ecg("a.csv")]
    run = cli("analyze", *paths, "--json")
    results = [json.loads(line) for line in run.out.splitlines()]
    assert [(r["name"], r["rhythm"]["label"]) for r in results] == [("b", "AF"), ("a", "NSR")]
    assert set(Path().iterdir()) == set(paths)


def test_out_holds_every_output_and_the_printed_json(cli, write_ecg, read_folder):
    run = cli("analyze", write_ecg("a=1,[b].csv", duration_s=8), "--out", "new/out", "--json")
    files = read_folder("new/out")
    endings = ("json", "beats.csv", "waves.csv", "waves", "png", "html", "beats")
    assert set(files) == {f"a=1,[b].{ending}" for ending in endings}
    assert json.loads(files["a=1,[b].json"]) == json.loads(run.out)


def test_plot_adds_its_picture_to_the_chosen_outputs(cli, write_ecg, read_folder):
    cli(
        "analyze", write_ecg("a.csv", duration_s=5), "-o", "o", "--outputs", "json", "--plot", "SVG"
    )
    assert set(read_folder("o")) == {"a.json", "a.svg"}


def test_lead_method_and_calibration_reach_the_analysis(cli, write_ecg):
    path = write_ecg("a.csv")
    Path("line.json").write_text('{"format_version": 1, "intercept_ms": 0, "slope": 1.25}')
    plain = json.loads(cli("analyze", path, "--json").out)
    flags = ("--lead", "ecg", "--method", "paper", "--calibration", "line.json")
    changed = json.loads(cli("analyze", path, "--json", *flags).out)
    assert changed["method"] == "paper"
    assert changed["heart_rate"] == pytest.approx(plain["heart_rate"] / 1.25, abs=0.01)


def test_the_paper_speed_reaches_the_digitiser(cli, database):
    path = database("samples") / "report_handheld.pdf"
    result = json.loads(cli("analyze", path, "--json", "--speed", 50, "--crop", "0,0,1,1").out)
    assert result["recording"]["duration_s"] == pytest.approx(15, abs=0.2)


def test_a_doubt_is_one_warning_on_stderr(cli, write_ecg):
    run = cli("analyze", write_ecg("a.csv"), "--fs", 300)
    (warning,) = run.err.splitlines()
    assert run.code == 0
    assert warning.startswith("warning: a.csv: ")
    assert warning.removeprefix("warning: a.csv: ") not in run.out


def test_a_flat_line_is_a_result(cli, write_ecg):
    Path("flat.txt").write_text("0\n" * 2500)
    run = cli("analyze", "flat.txt", "--fs", 250)
    assert (run.code, run.out.splitlines()[1]) == (0, "  UNREADABLE")


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ("missing.csv", "missing.csv"),
        ("missing.csv --out out", "missing.csv"),
        ("empty.csv", "empty"),
        ("binary.edf", "binary.edf"),
        ("alone.hea", "alone.dat"),
        ("alone.hea --out out", "alone.dat"),
        ("column.txt", "--fs"),
        ("column.txt --fs 0", "sampling rate"),
        ("column.txt --fs fast", "--fs"),
        ("a.csv --lead V9", "V9"),
        ("a.csv --method magic", "magic"),
        ("a.csv --model nowhere", "nowhere"),
        ("a.csv --calibration a.csv", "delineate calibrate"),
        ("a.csv --crop 1,2", "four numbers"),
        ("a.csv --plot svg", "add --out"),
        ("a.csv --out out --plot gif", "png, svg, pdf"),
        ("a.csv --out out --outputs movie", "movie"),
        ("a.csv --out a.csv", "is a file"),
        ("a.csv --out a.csv/below", "a.csv/below"),
        ("a.csv --jobs -1", "--jobs"),
        ("a.csv --jsno", "--json"),
    ],
)
def test_an_error_is_one_line_and_a_failing_status(cli, write_ecg, arguments, words):
    write_ecg("a.csv", duration_s=3)
    Path("empty.csv").touch()
    Path("binary.edf").write_bytes(bytes(range(256)))
    Path("alone.hea").write_text("alone 1 250 1000\nalone.dat 16 200/mV 16 0 0 0 0 II\n")
    Path("column.txt").write_text("1\n2\n4\n1\n" * 500)
    run = cli("analyze", *arguments.split(), "--json")
    (line,) = run.err.splitlines()
    assert run.code != 0
    assert line.startswith("error: ")
    assert words in line
    assert "Unexpected" not in line
    assert run.out == ""
    assert not Path("out").exists()


def test_text_from_a_file_is_shown_and_not_obeyed(cli, write_ecg):
    path = write_ecg("[bold]a\x1b[2J\u202e.csv", duration_s=3, lead="ECG [red]\x1b]0;x\x07")
    run = cli("analyze", path, "gone\x1b[2J\n.csv")
    assert "[bold]a\\x1b[2J\\u202e" in run.out
    assert "gone\\x1b[2J\\n.csv" in run.err
    assert all(line.isprintable() for line in (run.out + run.err).split("\n"))


def test_the_inference_script_is_the_command(cli, write_ecg, monkeypatch, capsys):
    expected = cli("analyze", write_ecg("a.csv"), "--json").out
    monkeypatch.setattr(sys, "argv", ["infer.py", "a.csv", "--json"])
    with pytest.raises(SystemExit, match="0"):
        runpy.run_path(SCRIPTS / "infer.py", run_name="__main__")
    assert capsys.readouterr().out == expected


def test_the_demo_analyses_both_examples_and_a_real_ecg(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    with pytest.raises(SystemExit, match="0"):
        runpy.run_path(SCRIPTS / "demo.py", run_name="__main__")
    pages = {path.stem for path in Path("results/demo").glob("*.html")}
    assert pages == {"index", "simulated_af", "simulated_sinus", "real_mitdb_208"}
    assert {"  AF", "  NSR"} <= {line.split(":")[0] for line in capsys.readouterr().out.split("\n")}
