"""Leads, rates and units, as they are settled for every format."""

import edfio
import numpy as np
import pytest
from numpy.testing import assert_allclose

from delineate import InputError, read
from delineate.readers.formats.wfdb_record.signal_file import SignalFile
from tests.readers.writers import write_wfdb


@pytest.fixture
def table(write):
    def make(columns):
        rows = np.column_stack(list(columns.values()))
        return write(["fs: 250", ";".join(columns), *(";".join(map(str, row)) for row in rows)])

    return make


@pytest.mark.parametrize("unit", ["?V", "??V", "\ufffdV", "ÂµV", "Î¼V", "æV", "¦ÌV", "µV", "μV"])
def test_a_spoilt_micro_sign_is_not_volts(table, microvolts, unit):
    recording = read(table({f"ECG ({unit})": microvolts}))
    assert (recording.lead, recording.units) == ("ECG", "mV")
    assert_allclose(recording.signal, microvolts / 1000)


@pytest.mark.parametrize(("unit", "factor"), [("V", 1), ("V", 1e-3), ("mV", 1), ("uV", 1e-3)])
def test_an_impossible_amplitude_loses_its_unit(table, microvolts, unit, factor):
    recording = read(table({f"ECG ({unit})": microvolts * factor}))
    assert recording.units is None
    assert "as no ECG does" in recording.notes[0]
    assert_allclose(recording.signal, microvolts * factor)


def test_an_offset_an_artefact_or_a_dead_lead_keeps_the_unit(table, millivolts):
    swamped = np.tile(millivolts, 2) + 300
    swamped[:900:50] = 0
    recording = read(table({"I (mV)": swamped, "II (mV)": np.tile(millivolts, 2) / 1000}), "all")
    assert [lead.units for lead in recording.leads.values()] == ["mV", "mV"]


def test_signals_tell_the_ecg_where_names_do_not(table, millivolts):
    random, time = np.random.default_rng(0), np.arange(len(millivolts)) / 250
    others = {
        "EXG 1": random.normal(size=len(time)),
        "EXG 2": np.sin(2 * time),
        "EXG 3": 1.0 * (time % 0.8 < 0.02),  # a trigger
        "EXG 4": np.exp(-(((time % 0.8 - 0.3) / 0.12) ** 2)),  # a finger's pulse
    }
    path = table(others | {"EXG 5": millivolts})
    assert read(path).lead == "EXG 5"
    assert list(read(path, "all").leads) == ["EXG 5"]
    with pytest.raises(InputError, match="choose one with --lead"):
        read(table(others))


def test_repeated_and_missing_names_become_keys_that_read_takes(write, tmp_path, millivolts):
    np.save(tmp_path / "a.npy", np.c_[millivolts, -millivolts])
    repeated = write(["ECG;ECG", *(f"{value};{-value}" for value in millivolts)])
    for path, keys in [
        (repeated, ["ECG", "ECG (2)"]),
        (tmp_path / "a.npy", ["channel 0", "channel 1"]),
    ]:
        assert list(read(path, "all", 250).leads) == keys
        second = read(path, keys[1:], 250).leads[keys[1]]
        assert second.channel == 1
        assert_allclose(second.signal, -millivolts)


def test_an_empty_lead_stays_as_a_gap(write, millivolts):
    recording = read(write(["I;II;V1", *(f"{v};;{v}" for v in millivolts)]), "all", 250)
    assert np.isnan(recording.leads["II"].signal).all()


def test_a_lead_at_another_rate_is_left_out(write, millivolts):
    signals = [edfio.EdfSignal(millivolts[::2], 125, label="V1")]
    signals.append(edfio.EdfSignal(millivolts, 250, label="II"))
    path = write(edfio.Edf(signals).to_bytes(), "a.edf")
    recording = read(path, "all")
    assert list(recording.leads) == ["II"]
    assert "than II: V1" in recording.notes[0]
    with pytest.raises(InputError, match="one at a time"):
        read(path, "II,V1")


def test_the_leads_of_a_stretch_share_one_decoding(tmp_path, microvolts, on_disk, monkeypatch):
    monkeypatch.setattr("delineate.readers.lazy_signals._KEPT_BYTES", 5000)
    path = write_wfdb(tmp_path, dict.fromkeys(["I", "II", "V1"], np.tile(microvolts, 4)))
    leads, decode, decoded = read(path, "all").leads.values(), SignalFile.decode, []

    def count(file, first, last):
        decoded.append(last - first)
        return decode(file, first, last)

    monkeypatch.setattr(SignalFile, "decode", count)
    for start in range(0, 6000, 500):
        for lead in leads:
            lead.read(start, start + 500)
    assert 5000 < sum(decoded) <= 6000  # each frame once, and few were still kept from opening
