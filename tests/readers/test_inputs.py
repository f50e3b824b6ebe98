"""Files as hospitals, laboratories and hobbyists have them, against their known answers."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from delineate import read
from delineate.readers import find_recordings

TWELVE = {"I", "II", "III", "aVR", "aVL", "aVF", "V1", "V2", "V3", "V4", "V5", "V6"}
OWN_SIGNAL = {"muse_1.xml", "muse_2.xml", "hl7_aecg.xml", "biopac.acq", "pulse_oximeter.csv"}


def test_each_file_gives_the_signal_that_it_holds(database):
    folder, truth = database("inputs"), read(database("cinc2017") / "A00026").signal
    listed = pd.read_csv(folder / "EXPECTED.csv", keep_default_na=False)
    assert {folder / file for file in listed.file} <= set(find_recordings(folder))
    for row in listed[~listed.file.isin(OWN_SIGNAL)].itertuples():
        recording = read(folder / row.file, fs=300 if row.arguments else None)
        assert recording.fs == 300, row.file
        assert (recording.units or "none") in row.units.split(" or "), row.file
        assert recording.lead == "II" or not row.file.lower().endswith(".hea"), row.file
        present = np.isfinite(recording.signal)
        assert (~present).sum() == (2700 if row.file == "leads_off.txt" else 0), row.file
        signal = recording.signal
        if row.arguments:  # an ADC's counts, of a microvolt each
            signal = (signal - 2048) / 1000
        assert_allclose(signal[present], truth[present], atol=1e-4, err_msg=row.file)


@pytest.mark.parametrize("file", ["muse_1.xml", "muse_2.xml", "hl7_aecg.xml"])
def test_a_resting_ecg_has_twelve_leads_of_ten_seconds(database, file):
    recording = read(database("inputs") / file, "all")
    assert (set(recording.leads), recording.fs, recording.duration_s) == (TWELVE, 500, 10)
    mv = {name: lead.signal for name, lead in recording.leads.items()}
    assert 0.9 < np.ptp(mv["II"]) < 2
    assert_allclose(mv["I"] + mv["III"], mv["II"], atol=0.01)
    assert_allclose(mv["aVR"] + mv["aVL"] + mv["aVF"], 0, atol=0.01)


def test_biopac_channels_at_three_rates(database):
    import bioread

    path = database("inputs") / "biopac.acq"
    recording = read(path)
    assert (recording.lead, recording.fs, recording.units) == ("EKG - ERS100C", 1000, "mV")
    assert_allclose(recording.signal, bioread.read_file(str(path)).channels[1].data)
    assert list(read(path, "all").leads) == ["EKG - ERS100C"]


@pytest.mark.parametrize(("name", "record"), [("mitdb", "100"), ("qtdb", "sele0107")])
def test_real_records_equal_the_wfdb_package(database, name, record):
    import wfdb

    path = database(name) / record
    expected = wfdb.rdrecord(str(path))
    recording = read(path, "all")
    assert list(recording.leads) == expected.sig_name
    assert read(path).lead == expected.sig_name[0]
    assert np.array_equal([lead.signal for lead in recording.leads.values()], expected.p_signal.T)


def test_each_laboratory_file_gives_the_signal_that_it_holds(database):
    folder, truth = database("lab_inputs"), read(database("cinc2017") / "A00026").signal
    listed = pd.read_csv(folder / "EXPECTED.csv", keep_default_na=False)
    assert {folder / file for file in listed.file} <= set(find_recordings(folder))
    for row in listed.itertuples():
        recording = read(folder / row.file, fs=300 if row.arguments else None)
        assert recording.fs == 300, row.file
        assert (recording.units or "none") in row.units.split(" or "), row.file
        gain = 1000 if row.arguments else 1  # Fitbit's own numbers
        assert_allclose(recording.signal / gain, truth, atol=1e-4, err_msg=row.file)


@pytest.mark.parametrize("file", ["cardiosoft.xml", "philips_sierra.xml", "twelve_leads.scp"])
def test_the_leads_of_real_carts_agree_with_each_other(database, file):
    recording = read(database("lab_inputs") / "real" / file, "all")
    assert (set(recording.leads), recording.fs) == (TWELVE, 500)
    # Philips ends each lead with the same calibration pulse.
    mv = {name: lead.signal[:5000] for name, lead in recording.leads.items()}
    assert 0.3 < np.ptp(mv["II"]) < 2.5
    assert_allclose(mv["I"] + mv["III"], mv["II"], atol=0.02)
    assert_allclose(mv["aVR"] + mv["aVL"] + mv["aVF"], 0, atol=0.03)


def test_a_real_philips_file_equals_the_sierraecg_package(database):
    import sierraecg

    path = database("lab_inputs") / "real" / "philips_sierra.xml"
    leads = read(path, "all").leads
    for expected in sierraecg.read_file(str(path)).leads:
        assert_allclose(leads[expected.label].signal, expected.samples * 0.005, atol=1e-9)
