import json
from dataclasses import replace

import numpy as np
import pytest
import wfdb

import delineate
from delineate import InputError
from delineate.datasets.records.folder import count_marks, load_folder
from delineate.saving.training_record import save_corrected


def test_the_marks_are_counted(write_marked, tmp_path):
    lead = write_marked(tmp_path, "a")
    write_marked(tmp_path, "b", beats_only=True)
    p, qrs, t = ((lead.waves["wave"] == wave).sum() for wave in ("p", "qrs", "t"))
    records = load_folder(tmp_path)
    assert [record.marks_waves for record in records] == [True, False]
    assert count_marks(records) == (
        f"2 records with {p} P, {qrs} QRS, {t} T waves, and {qrs} marked by their peak alone"
    )


def test_a_long_unmarked_stretch_is_unknown(write_marked, tmp_path):
    write_marked(tmp_path, "a", keep=lambda waves: ~waves["peak"].between(2500, 5000))
    (record,) = load_folder(tmp_path)
    assert record.covers(np.array([1000, 3750, 6000])).tolist() == [True, False, True]


@pytest.mark.parametrize(("scale", "message"), [(2, "signal ends at"), (0.1, "ms wide")])
def test_marks_on_another_time_base_are_refused(write_marked, tmp_path, scale, message):
    write_marked(tmp_path, "a", scale=scale)
    with pytest.raises(InputError, match=message):
        load_folder(tmp_path)


def test_a_lead_gets_its_own_marks_where_each_has_some(tmp_path):
    place, signals = str(tmp_path), np.random.default_rng(0).normal(size=(1000, 2))
    wfdb.wrsamp("a", 250, ["mV"] * 2, ["I", "II"], signals, write_dir=place)
    samples, channels = np.array([100, 104, 110, 112, 120, 130]), np.array([0, 1] * 3)
    wfdb.wrann("a", "waves", samples, list("((NN))"), chan=channels, write_dir=place)
    for lead, expected in (("I", [100, 110, 120]), ("II", [104, 112, 130])):
        (record,) = load_folder(tmp_path, lead=lead)
        assert record.waves[["onset", "peak", "offset"]].to_numpy().tolist() == [expected]


def test_a_corrected_result_loses_its_unreadable_stretches(write_marked, tmp_path):
    result = delineate.analyze(write_marked(tmp_path / "source", "a").recording)
    result = replace(result, settings=result.settings | {"corrected": True})
    save_corrected(result, tmp_path / "corrected", ["json", "wfdb", "wfdb-beats"])
    (path,) = (tmp_path / "corrected").glob("*.json")
    document = json.loads(path.read_text())
    document["rhythm"]["unreadable"] = [{"start_s": 10, "end_s": 12}]
    path.write_text(json.dumps(document))
    (record,) = load_folder(tmp_path / "corrected")
    assert not record.model_labelled
    assert not record.waves["peak"].between(2500, 3000).any()
    assert record.covers(np.array([2000, 2750, 4000])).tolist() == [True, False, True]
    assert len(record.beats.beats) == len(result.beats)
