"""The files that devices really saved, against their known answers."""

import numpy as np
import pytest

from delineate import InputError, read

SAMPLES = [  # file, --fs, rate, seconds, lead, units, the CinC2017 record that it holds
    ("table_nsr.csv", None, 300, 30, "ecg", "mV", "A00026"),
    ("column.txt", 130, 130, 30, None, None, "A00026"),
    ("apple_watch_en.csv", None, 512.508, 30, "I", "mV", "A00101"),
    ("apple_watch_de.csv", None, 511.562, 30, "I", "mV", "A00026"),
    ("polar_sensor_logger.txt", None, 130, 30, "ecg", "mV", "A00026"),
    ("arduino_adc.csv", None, 977, 30, "valor_ADC", None, "A00101"),
    ("sleep_study.edf", None, 256, 30, "EKG I", "mV", "A00101"),
    ("spreadsheet.xlsx", None, 250, 30, "Lead I", "mV", "A00026"),
    ("kardia_af.atc", None, 300, 30, "I", "mV", None),
    ("kardia_6_lead.atc", None, 300, 30, "II", "mV", None),
    ("opensignals.txt", None, 1000, 22.35, "A2 ECG", None, None),
    ("movesense.csv", None, 128, 24.75, "Count", None, None),
    ("resting_12_lead.dcm", None, 1000, 10, "II", "mV", None),
    ("cpsc2018_layouts/A0002.mat", 500, 500, 10, "II", None, None),
    ("cpsc2018_layouts/A0689.hea", None, 500, 10, "II", "mV", None),
]


@pytest.mark.parametrize(("file", "given", "fs", "seconds", "lead", "units", "source"), SAMPLES)
def test_sample(database, file, given, fs, seconds, lead, units, source):
    recording = read(database("samples") / file, fs=given)
    assert (recording.fs, recording.lead, recording.units) == (fs, lead, units)
    assert recording.duration_s == pytest.approx(seconds, abs=0.01)
    present = np.isfinite(recording.signal)
    assert (~present).sum() == (3 * fs if file.startswith("polar") else 0)
    if units:
        assert 0.2 < np.ptp(recording.signal[present]) < 10
    if source:
        truth = read(database("cinc2017") / source)
        times = np.flatnonzero(present) / fs
        expected = np.interp(times, np.arange(len(truth)) / truth.fs, truth.signal)
        assert np.corrcoef(expected, recording.signal[present])[0, 1] > 0.99
        if units:
            assert np.std(recording.signal[present]) == pytest.approx(np.std(expected), rel=0.05)


@pytest.mark.parametrize("file", ["column.txt", "cpsc2018_layouts/A0002.mat"])
def test_a_file_without_a_rate_asks_for_it(database, file):
    with pytest.raises(InputError, match="--fs"):
        read(database("samples") / file)
