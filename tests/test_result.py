import pickle
import shutil
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import delineate
from delineate import EventKind, InputError, Label
from delineate.beats.hrv import FIGURES
from delineate.datasets.simulation import simulate
from delineate.model import load_model
from delineate.preprocess.settings import CLASSES
from delineate.rhythm.urgency import make_event
from delineate.rhythm.verdict import Span
from delineate.waves import probabilities


@pytest.fixture(scope="module")
def result():
    signal = simulate(duration_s=30, fs=360).recording.signal
    signal[3600:3960] = np.nan
    signal[7200:8280] = 0.5
    return delineate.analyze(signal, 360)


def with_ten_minutes(result, **verdict):
    """Return a result whose RR alternates by 100 ms in the first 200 s, and by 20 ms after."""
    rr_ms = 1000 + np.tile([0.5, -0.5], 300) * np.repeat([100, 20], [200, 400])
    columns = {"r_peak": np.rint(np.cumsum(rr_ms) * 0.36), "nn_ms": rr_ms, "beat_type": "N"}
    rhythm = replace(result.rhythm, **{"label": Label.NSR, "events": ()} | verdict)
    return replace(result, beats=pd.DataFrame(columns), rhythm=rhythm)


def test_labels_are_the_waves_with_pad_where_there_is_no_signal(result):
    expected = np.full(len(result.recording), "iso")
    for wave in result.waves.itertuples():
        expected[wave.onset : wave.offset + 1] = wave.wave
    labels = result.labels()
    signal = labels != "pad"
    np.testing.assert_array_equal(labels[signal], expected[signal])
    assert set(labels[3605:3955]) == set(labels[7205:8275]) == {"pad"}
    assert (~signal).sum() == pytest.approx(360 + 1080, abs=10)


def test_probabilities_sum_to_one_and_mostly_agree_with_the_labels(result):
    chances = result.probabilities()
    assert chances.shape == (len(result.recording), 5)
    np.testing.assert_allclose(chances.sum(axis=1), 1, atol=1e-4)
    assert (np.array(CLASSES)[chances.argmax(axis=1)] == result.labels()).mean() > 0.93


def test_a_range_is_that_part_of_the_whole_wherever_chunks_end(result, monkeypatch):
    labels, chances = result.labels(), result.probabilities()
    monkeypatch.setattr(probabilities, "_CHUNK_S", 7.3)
    np.testing.assert_array_equal(result.labels(2001, 7500), labels[2001:7500])
    np.testing.assert_allclose(result.probabilities(2001, 7500), chances[2001:7500], atol=0.01)
    assert len(result.labels(10_799, 99_999)) == len(result.probabilities(10_799)) == 1
    assert result.probabilities(5, 5).shape == (0, 5)
    with pytest.raises(InputError, match="not sample indices"):
        result.labels(0, 2.5)


def test_an_unreadable_result_has_no_figures(result):
    unreadable = replace(result, rhythm=replace(result.rhythm, label=Label.UNREADABLE))
    assert set(unreadable.intervals.values()) == {None}
    assert set(unreadable.hrv["reasons"]) == set(FIGURES)


def test_hrv_leaves_out_af_and_flutter(result):
    flutter = make_event(EventKind.FLUTTER, 0, 200, "", 600)
    in_af = {"label": Label.AF, "episodes": (Span(0, 200),), "af_burden": 1 / 3}
    assert with_ten_minutes(result).hrv["rmssd_ms"] > 50
    assert with_ten_minutes(result, events=(flutter,)).hrv["rmssd_ms"] == 20
    assert with_ten_minutes(result, **in_af).hrv["rmssd_ms"] == 20


def test_hrv_of_mostly_af_is_null_with_the_reason(result):
    hrv = with_ten_minutes(result, label=Label.AF, episodes=(Span(0, 400),), af_burden=0.67).hrv
    assert all(hrv[name] is None and "AF" in hrv["reasons"][name] for name in FIGURES)


def test_a_pickle_keeps_everything(result):
    copy = pickle.loads(pickle.dumps(result))
    assert copy.to_dict() == result.to_dict()
    np.testing.assert_array_equal(copy.probabilities(0, 500), result.probabilities(0, 500))


def test_a_pickle_opens_where_its_model_is_gone(result, tmp_path):
    folder = shutil.copytree(load_model().folder, tmp_path / "model")
    stored = pickle.dumps(replace(result, _model=load_model(folder), model_id="another"))
    shutil.rmtree(folder)
    copy = pickle.loads(stored)
    assert copy.intervals == result.intervals
    with pytest.raises(InputError, match="is not here"):
        copy.probabilities()
