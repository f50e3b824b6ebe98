import json
from dataclasses import replace

import numpy as np
import pytest
import wfdb

import delineate
from delineate import InputError, InputWarning
from delineate.datasets.records.folder import load_folder
from delineate.datasets.simulation import simulate
from delineate.evaluation.command import main
from delineate.rhythm.verdict import Span


@pytest.fixture
def folder(tmp_path):
    return tmp_path / "Müller's records, [2024] (a=b)"


@pytest.fixture
def evaluate(folder, tmp_path):
    def run(*overrides):
        out = tmp_path / "out, {ü} [1]"
        main([f"folder={folder}", f"out={out}", "plots=false", *overrides])
        return json.loads((out / "results.json").read_text())["results"]

    return run


def test_a_folder_is_scored_like_a_database(evaluate, write_marked, folder, tmp_path):
    for seed in range(2):
        write_marked(folder / f"patient {seed}", "ecg", seed)
    results = evaluate("plots=true", "worst=1")
    assert list(results) == ["folder"]
    assert results["folder"]["records"] == 2
    assert results["folder"]["figures"]["f1"]["value"] > 95
    assert len(list(tmp_path.rglob("plots/folder/*.png"))) == 4


def test_waves_that_are_never_marked_are_not_scored(evaluate, write_marked, folder):
    write_marked(folder, "a", keep=lambda waves: waves["wave"] == "qrs")
    figures = evaluate()["folder"]["figures"]
    assert "p_onset.f1" not in figures
    assert figures["f1"]["value"] > 95


def test_beat_annotations_score_beats_and_types(evaluate, write_marked, folder):
    # The second half is unmarked, and the marks call beats ventricular that are not.
    write_marked(folder, "a", beats_only=True, keep=lambda waves: waves["peak"] < 3750, types="NV")
    results = evaluate()
    assert list(results) == ["folder_beats", "folder_types"]
    assert results["folder_beats"]["figures"]["f1"]["value"] == 100
    assert results["folder_types"]["figures"]["V.sensitivity"]["value"] == 0


@pytest.mark.parametrize(("marks_fs", "signals"), [(1000, 1), (250, 2), (125, 2)])
def test_beats_score_the_same_at_any_resolution_and_on_two_signals(
    evaluate, folder, marks_fs, signals
):
    lead = simulate(duration_s=30)
    folder.mkdir()
    both = np.column_stack([lead.recording.signal] * 2)
    wfdb.wrsamp("a", 250, ["mV"] * 2, ["I", "II"], both, fmt=["16"] * 2, write_dir=str(folder))
    peaks = lead.waves.query("wave == 'qrs'")["peak"].to_numpy()
    samples = np.repeat(np.rint(peaks * marks_fs / 250).astype(int), signals)
    channels = np.resize(np.arange(signals), len(samples))
    symbols = ["N"] * len(samples)
    wfdb.wrann("a", "waves", samples, symbols, chan=channels, fs=marks_fs, write_dir=str(folder))
    (record,) = load_folder(folder)
    assert record.beats.beats == pytest.approx(peaks, abs=2)
    assert evaluate()["folder_beats"]["figures"]["f1"]["value"] == 100


def test_a_model_is_not_scored_against_its_own_marks(evaluate, write_marked, folder, recwarn):
    write_marked(folder, "a")
    (folder / "a.waves").unlink()
    delineate.analyze(delineate.read(folder / "a.hea")).save(folder, "wfdb")
    with pytest.raises(InputError, match="delineate's own"):
        evaluate()
    write_marked(folder, "b")
    assert evaluate()["folder"]["records"] == 1
    assert "Left out 1 of 2" in str(recwarn.pop(InputWarning).message)


def test_a_score_against_corrected_results_opens_with_a_caution(
    evaluate, write_marked, folder, tmp_path, capsys
):
    caution = "The marks of 1 of your records began as a model's own."
    write_marked(folder, "a")
    write_marked(folder, "b")
    evaluate()
    assert "began as" not in capsys.readouterr().out

    (folder / "b.waves").unlink()
    result = delineate.analyze(delineate.read(folder / "b.hea"))
    replace(result, settings={**result.settings, "corrected": True}).save(folder, "wfdb")
    evaluate()
    assert caution in capsys.readouterr().out
    for name in ("results.md", "results.json"):
        assert caution in next(tmp_path.rglob(name)).read_text()


def test_a_beat_at_the_edge_of_an_unreadable_stretch_is_not_false(evaluate, write_marked, folder):
    write_marked(folder, "a")
    (folder / "a.waves").unlink()
    result = delineate.analyze(delineate.read(folder / "a.hea"))
    start_s = result.beats["r_time_s"][10] - 0.01  # its P wave is still marked
    rhythm = replace(result.rhythm, unreadable=(Span(start_s, start_s + 3),))
    settings = {**result.settings, "corrected": True}
    replace(result, rhythm=rhythm, settings=settings).save(folder, "json,wfdb,wfdb-beats")
    assert evaluate()["folder_beats"]["figures"]["precision"]["value"] == 100
