import tempfile
import webbrowser
from pathlib import Path

import pytest


@pytest.fixture
def opened(monkeypatch):
    """List the addresses that the browser is asked for."""
    addresses = []
    monkeypatch.setattr(webbrowser, "open", lambda address: addresses.append(address) or True)
    return addresses


def test_every_name_of_a_result_opens_its_page(cli, write_ecg, opened):
    cli("analyze", write_ecg("a.1.csv"), "--out", "out", "--outputs", "json,csv,html")
    paths = ["out", "out/a.1", "out/a.1.html", "out/a.1.json", "out/a.1.beats.csv"]
    assert [cli("review", path).code for path in paths] == [0] * len(paths)
    assert opened == [Path("out/a.1.html").resolve().as_uri()] * len(paths)


def test_folder_run_opens_its_index(cli, write_ecg, opened):
    cli("analyze", write_ecg("a.csv"), write_ecg("b.csv"), "--out", "out", "--outputs", "json")
    assert cli("review", "out", "--no-browser").out.strip() == str(Path("out/index.html"))
    assert not opened


def test_recording_is_analysed_first(cli, write_ecg, tmp_path, monkeypatch):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    monkeypatch.setattr(webbrowser, "open", lambda address: False)
    run = cli("review", write_ecg("a.csv"))
    assert "<title>a: " in Path(run.out.strip()).read_text(encoding="utf-8")
    assert (run.code, "No browser" in run.err) == (0, True)


def test_result_without_a_page_says_how_to_get_one(cli, write_ecg, opened):
    cli("analyze", write_ecg("a.csv"), "--out", "out", "--outputs", "json")
    for path in ("out", "out/a.json", "out/missing.html"):
        run = cli("review", path)
        assert (run.code, "no review page" in run.err) == (1, True)
    assert not opened


@pytest.mark.parametrize(
    ("arguments", "remedy"),
    [
        (["a.csv", "--serve"], "no folder of results"),
        ([".", "--serve"], "no folder of results"),
        ([".", "--serve", "--lead", "II"], "as it was analysed"),
        (["a.csv", "--port", "8000"], "add --serve"),
    ],
)
def test_the_server_needs_a_folder_of_results(cli, write_ecg, arguments, remedy):
    write_ecg("a.csv")
    run = cli("review", *arguments)
    assert (run.code, remedy in run.err) == (1, True)
