import shutil

import numpy as np
import pytest

import delineate
from delineate.analysis import reanalyze
from delineate.datasets import mitdb
from delineate.datasets.simulation import simulate
from delineate.model import BEAT_CLASSIFIER, load_model


@pytest.mark.parametrize("seconds", [10, 120])
def test_premature_beats_are_typed_by_their_origin(seconds):
    lead = simulate("ectopic", seconds, seed=3)
    true = lead.waves.query("wave == 'qrs'")
    wide = (true["offset"] - true["onset"]).to_numpy() > 0.12 * 250
    rr = np.diff(true["onset"], prepend=-1000)
    expected = np.where(wide, "V", np.where(rr < 0.8 * 250 * 60 / 70, "S", "N"))
    beats = delineate.analyze(lead.recording).beats
    nearest = np.abs(beats["r_peak"].to_numpy(int) - true["peak"].to_numpy()[:, None]).argmin(
        axis=1
    )
    found = beats["beat_type"].to_numpy()[nearest]
    assert (found == expected)[1:-1].mean() > 0.99
    assert list(found == "V") == list(wide)
    assert set(expected) != {"N"}
    shapes = beats.groupby("beat_type")["qrs_shape"].unique()
    assert 0 not in shapes.get("V", [])


def test_no_beat_of_af_is_premature():
    assert "S" not in set(delineate.analyze(simulate("af", 120).recording).beats["beat_type"])


@pytest.mark.parametrize(
    ("name", "beat_type", "label"),
    [("109", "N", "NSR"), ("118", "N", "NSR"), ("107", "Q", "OTHER")],
    ids=["left bundle branch block", "right bundle branch block", "paced"],
)
def test_wide_beats_that_are_not_ventricular(database, name, beat_type, label):
    record = next(each for each in mitdb.load("val", database("mitdb").parent) if each.name == name)
    result = delineate.analyze(record.read().read(0, 360 * 120), 360)
    assert (result.beats["beat_type"] == beat_type).mean() > 0.9
    assert result.rhythm.label == label


def test_a_reviewers_types_stand_and_make_events():
    result = delineate.analyze(simulate().recording)
    given = dict.fromkeys(result.beats["r_peak"][10:13].tolist(), "V")
    corrected = reanalyze(result.recording, result.waves, beat_types=given)
    assert [event.kind for event in corrected.rhythm.events] == ["ventricular_run"]
    assert corrected.beats["nn_ms"][10:14].isna().all()


def test_a_damaged_classifier_is_refused(tmp_path):
    folder = shutil.copytree(load_model().folder, tmp_path / "model")
    (folder / BEAT_CLASSIFIER).write_bytes(b"cut")
    with pytest.raises(delineate.InputError, match="damaged"):
        delineate.analyze(simulate().recording, model=folder)
