import json
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
import wfdb

import delineate
from delineate import InputError, InputWarning

QUICK = ["json", "csv", "wfdb"]


def read_folder(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def test_default_outputs_can_be_saved_again_beside_the_input(make_analysis, tmp_path):
    (tmp_path / "ecg.csv").write_text("the input")
    analysis = make_analysis(duration_s=8, files=[tmp_path / "ecg.csv"])
    paths = analysis.save(tmp_path)
    endings = ["json", "beats.csv", "waves.csv", "waves", "png", "html", "beats"]
    assert paths == [tmp_path / f"ecg.{ending}" for ending in endings]
    first = read_folder(tmp_path)
    assert len(first) == len(endings) + 1
    analysis.save(tmp_path)
    assert read_folder(tmp_path) == first


def test_beat_table_has_whole_positions_and_empty_unknowns(make_analysis, tmp_path):
    analysis = make_analysis("af")
    path, _ = analysis.save(tmp_path, "csv")
    cells = pd.read_csv(path, dtype=str, keep_default_na=False)
    assert list(cells) == list(analysis.beats)
    assert set(cells["p_onset"]) == {""}
    assert cells["r_peak"].tolist() == analysis.beats["r_peak"].astype(str).tolist()
    np.testing.assert_allclose(pd.read_csv(path)["qtc_ms"], analysis.beats["qtc_ms"], atol=0.05)


@pytest.mark.parametrize("signal", [np.zeros(2500), np.full(2500, np.nan), np.ones(1)], ids=len)
def test_empty_result_has_every_output(tmp_path, signal):
    assert len(delineate.analyze(signal, 250).save(tmp_path)) == 7
    summary = json.loads((tmp_path / "recording.json").read_text())
    assert (summary["rhythm"]["label"], summary["heart_rate"]) == ("UNREADABLE", None)
    assert pd.read_csv(tmp_path / "recording.beats.csv").empty
    assert len(wfdb.rdann(str(tmp_path / "recording"), "waves").sample) == 0


@pytest.mark.parametrize(
    ("name", "stem"),
    [
        ("ecg 2024.01.05", "ecg 2024.01.05"),
        ("心電図 é", "心電図 é"),
        ("=1+1", "=1+1"),
        ("../up", ".._up"),
        ("..", "recording"),
    ],
)
def test_awkward_names_stay_in_the_folder_and_read_back(sinus, tmp_path, name, stem):
    paths = sinus.save(tmp_path / "out", QUICK, name=name)
    assert {path.parent for path in paths} == {tmp_path / "out"}
    assert len(wfdb.rdann(str(tmp_path / "out" / stem), "waves").sample) == 3 * len(sinus.waves)


@pytest.mark.parametrize(
    ("source", "other", "message"),
    [
        ("ecg.json", "ecg.json", "is the recording itself"),
        ("ecg.png", "ecg.png", "is the recording itself"),
        ("ecg.hea", "ecg.waves", "not an earlier result"),
        ("ecg.edf", "ecg.json", "not an earlier result"),
    ],
)
def test_inputs_and_what_lies_beside_them_survive(make_analysis, tmp_path, source, other, message):
    for name in (source, other):
        (tmp_path / name).write_text("mine")
    before = read_folder(tmp_path)
    with pytest.raises(InputError, match=message):
        make_analysis(files=[tmp_path / source]).save(tmp_path)
    assert read_folder(tmp_path) == before


def test_input_is_recognised_through_a_link(make_analysis, tmp_path):
    (tmp_path / "out").mkdir()
    (tmp_path / "out" / "ecg.json").write_text("mine")
    (tmp_path / "link.json").symlink_to(tmp_path / "out" / "ecg.json")
    with pytest.raises(InputError, match="is the recording itself"):
        make_analysis(files=[tmp_path / "link.json"]).save(tmp_path / "out")


def test_annotations_edited_in_another_program_survive(sinus, tmp_path):
    [path] = sinus.save(tmp_path, ["wfdb"])
    path.write_bytes(path.read_bytes()[:-8] + bytes(2))
    with pytest.raises(InputError, match="was edited"):
        sinus.save(tmp_path, ["wfdb"])


@pytest.mark.parametrize("kept", ["json", "wfdb"])
def test_corrected_result_is_replaced_only_by_another(sinus, tmp_path, kept):
    corrected = replace(sinus, settings={"corrected": True})
    corrected.save(tmp_path, [kept, "csv"])
    with pytest.raises(InputError, match="corrected result"):
        sinus.save(tmp_path, ["csv"])
    assert len(corrected.save(tmp_path, QUICK)) == 4


def test_corrections_file_survives_a_recording_of_its_name(sinus, tmp_path):
    document = {"format": "delineate-corrections", "format_version": 1}
    (tmp_path / "a.corrections.json").write_text(json.dumps(document))
    with pytest.raises(InputError, match="corrections"):
        sinus.save(tmp_path, QUICK, name="a.corrections")


def test_failed_write_leaves_the_earlier_files_and_no_scratch(sinus, tmp_path, monkeypatch):
    sinus.save(tmp_path, QUICK)
    before = read_folder(tmp_path)

    def fill_disk(path, content):
        path.write_text("half")
        raise OSError("No space left on device")

    monkeypatch.setattr(type(tmp_path), "write_bytes", fill_disk)
    with pytest.raises(OSError, match="No space"):
        replace(sinus, model_id="another").save(tmp_path, QUICK)
    assert read_folder(tmp_path) == before


@pytest.mark.parametrize("choice", [{"outputs": ["movie"]}, {"plot": "gif"}])
def test_unknown_choices_are_refused_with_the_known_ones(sinus, tmp_path, choice):
    with pytest.raises(InputError, match=r"json, csv|png, svg"):
        sinus.save(tmp_path, **choice)


@pytest.mark.parametrize("outputs", ["json", "csv", "wfdb"])
def test_unnamed_results_do_not_overwrite_each_other(make_analysis, tmp_path, outputs):
    first, second = (make_analysis(name="recording", seed=seed) for seed in (1, 2))
    paths = first.save(tmp_path, outputs)
    before = read_folder(tmp_path)
    with pytest.warns(InputWarning, match="this one is recording_2"):
        [other] = second.save(tmp_path, "json")
    assert other.name == "recording_2.json"
    assert first.save(tmp_path, outputs) == paths
    assert read_folder(tmp_path) == before | {other.name: other.read_bytes()}


def test_per_sample_files_are_the_results_own(sinus, tmp_path):
    labels, probabilities = sinus.save(tmp_path, "labels,probabilities")
    table = pd.read_csv(labels, index_col="sample")
    assert table["label"].to_dict() == dict(enumerate(sinus.labels()))
    np.testing.assert_array_equal(np.load(probabilities), sinus.probabilities())


def test_each_leads_beats_are_in_one_table_with_harmless_names(join_leads, tmp_path):
    analysis = join_leads(["=1+1", "II"])
    table = pd.read_csv(analysis.save(tmp_path, "csv")[-1])
    peaks = [lead.beats["r_peak"].tolist() for lead in analysis.by_lead.values()]
    assert table.groupby("lead")["r_peak"].agg(list).to_dict() == {
        "'=1+1": peaks[0],
        "II": peaks[1],
    }
