"""The shipped model on real records, none of them from a test fold."""

import numpy as np
import pytest
import wfdb

import delineate
from delineate.datasets.folds import fold_records
from delineate.datasets.records.holter import load_record
from delineate.datasets.records.marked import BEAT_SYMBOLS, read_waves
from delineate.evaluation.scoring.waves import load_wave_set, score_waves


@pytest.fixture
def find_record(database):
    """Give a record's header. One of a test fold is refused, so that nothing is tuned on it."""

    def find(dataset, name):
        assert name not in fold_records(dataset, "test")
        return next(database(dataset).rglob(f"{name}.hea"))

    return find


def test_ludb_validation_f1_holds(database):
    leads = load_wave_set("ludb_12", "val", database("ludb").parent)
    scores = score_waves(leads, leads.find_all(lambda lead: delineate.analyze(lead).waves))
    assert scores.figures["f1"].value >= 97.5


@pytest.mark.parametrize(("name", "label", "bpm"), [("A00101", "AF", 103), ("A00026", "NSR", 58)])
def test_handheld_records(find_record, name, label, bpm):
    result = delineate.analyze(delineate.read(find_record("cinc2017", name)))
    assert result.rhythm.label == label
    assert result.heart_rate == pytest.approx(bpm, abs=2)


def test_bundle_branch_block_is_wide(find_record):
    path = find_record("mitdb", "109")
    marks = wfdb.rdann(str(path.with_suffix("")), "atr", sampto=360 * 60)
    true = marks.sample[np.isin(marks.symbol, list(BEAT_SYMBOLS))]
    beats = delineate.analyze(delineate.read(path, 0).read(0, 360 * 60), 360).beats
    assert beats["r_peak"].to_numpy(int) == pytest.approx(true, abs=20)
    assert beats["qrs_ms"].median() > 120


@pytest.mark.parametrize(
    ("record", "lead", "wave"),
    [("24", "v5", "t"), ("24", "v2", "qrs"), ("42", "v1", "qrs")],
    ids=["inverted T", "QS", "rS"],
)
def test_downward_waves_peak_at_their_trough(find_record, record, lead, wave):
    path = find_record("ludb", record)
    recording = delineate.read(path, lead)
    true = read_waves(path, lead).query("wave == @wave")
    found = delineate.analyze(recording).waves.query("wave == @wave")
    for marked in true.itertuples():
        trough = marked.onset + recording.signal[int(marked.onset) : int(marked.offset)].argmin()
        assert (found["peak"] - trough).abs().min() / recording.fs < 0.04


@pytest.mark.parametrize(
    ("name", "kind"),
    [("207", "ventricular_fibrillation"), ("205", "ventricular_run"), ("119", "bigeminy")],
)
def test_a_dangerous_rhythm_is_named_and_needs_review(find_record, name, kind):
    result = delineate.analyze(delineate.read(find_record("mitdb", name)))
    assert kind in [event.kind for event in result.rhythm.events]
    assert result.rhythm.needs_review


def test_an_overloaded_amplifier_is_no_pause(find_record):
    result = delineate.analyze(delineate.read(find_record("mitdb", "116")))
    assert result.rhythm.unreadable
    assert result.beats["rr_ms"].max() < 2000


def test_a_finger_pulse_is_no_ecg(database):
    result = delineate.analyze(delineate.read(database("inputs") / "pulse_oximeter.csv", fs=100))
    assert (result.rhythm.label, result.heart_rate) == ("UNREADABLE", None)
    assert "not look like an ECG" in result.rhythm.reasons[0]


def test_a_ventricular_tachycardia_of_merging_complexes_has_its_rate(find_record):
    record = load_record(find_record("vfdb", "611"))
    longest = max(record.spans_of("VT"), key=lambda span: span.duration_s)
    start = round((longest.start_s + 60) * 250)
    result = delineate.analyze(record.read().read(start, start + 30 * 250), 250)
    runs = [part for part in result.rhythm.timeline if part.kind == "ventricular"]
    assert sum(part.duration_s for part in runs) > 25
    assert result.heart_rate == pytest.approx(130, abs=15)
