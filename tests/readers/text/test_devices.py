import json

import numpy as np
import pytest
from numpy.testing import assert_allclose

from delineate import read

OTHER_KEYS = "名前,生年月日,記録日,分類,症状,バージョン,デバイス,サンプルレート,誘導,単位"


@pytest.mark.parametrize(
    ("rate", "lead", "unit", "mark", "spelling"),
    [
        ("512.508ヘルツ", "第I誘導", "µV", ".", {}),
        ('"512,508\u202fhertz"', "Dérivation I", "µV", ",", {}),
        ("512,508 герца", "Отведение I", "мкВ", ",", {}),
        ("512,508 hertsiä", "Kytkentä I", "µV", ",", {"-": "\u2212"}),
        ("512.508 हर्ट्ज़", "लीड I", "µV", ".", {}),
        ("512.508 هرتز", "1", "ميكروفولت", "\u066b", {str(d): chr(0x660 + d) for d in range(10)}),
    ],
)
def test_apple_watch_in_any_language(
    write, watch_csv, microvolts, rate, lead, unit, mark, spelling
):
    text = watch_csv(microvolts + 0.125, rate, OTHER_KEYS, lead, unit, mark)
    recording = read(write(text.translate(str.maketrans(spelling))))
    assert (recording.fs, recording.lead, recording.units) == (512.508, "I", "mV")
    assert recording.notes == ()
    assert_allclose(recording.signal, (microvolts + 0.125) / 1000)


def test_polar_rows_of_uneven_length(write, millivolts):
    lines = [
        f"{1_625_889_697_969_255_482 + round(i * 1e9 / 130)},{value}" + ",62,970" * (i % 130 == 9)
        for i, value in enumerate(millivolts)
    ]
    recording = read(write(["time,ecg,hr,rr,marker", *lines]))
    assert recording.fs == 130
    assert_allclose(recording.signal, millivolts)


def test_polar_sensor_clock_beats_the_phone_clock(write, microvolts):
    lines = [
        f"2024-01-01T10:00:{i // 73 * 0.6:06.3f};{round(i * 1e9 / 130)};{value}"
        for i, value in enumerate(microvolts)
    ]
    assert read(write(["Phone timestamp;sensor timestamp [ns];ecg [uV]", *lines])).fs == 130


def test_opensignals_finds_the_sensor_and_lost_frames(write, microvolts):
    device = {
        "device": "bitalino_rev",
        "sampling rate": 100,
        "column": ["nSeq", "I1", "A1", "A2"],
        "label": ["A1", "A2"],
        "sensor": ["EDABITREV", "ECGBIT"],
    }
    lines = [f"{i % 16}\t0\t300\t{value:.0f}\t" for i, value in enumerate(microvolts)]
    del lines[510:515]
    header = ["# OpenSignals Text File Format", f"# {json.dumps({'a': device})}", "# EndOfHeader"]
    path = write(header + lines, "ecg.txt")
    recording = read(path)
    assert (recording.fs, recording.lead) == (100, "A2 ECGBIT")
    assert np.flatnonzero(recording.signal != microvolts).tolist() == list(range(510, 515))
    assert read(path, "a1").signal[0] == 300


def test_biosppy(write, microvolts):
    header = ["# Simple Text Format", "# Sampling Rate (Hz):= 1000.00", "# Labels:= EDA\tECG"]
    recording = read(write(header + [f"1.5\t{value}" for value in microvolts], "ecg.txt"))
    assert (recording.fs, recording.lead, recording.units) == (1000, "ECG", None)
    assert_allclose(recording.signal, microvolts)


def test_physionet_csv(write, millivolts):
    lines = [f"'0:{i / 250:06.3f}',0,{value}" for i, value in enumerate(millivolts)]
    recording = read(write(["'Elapsed time','V5','MLII'", "'hh:mm:ss.mmm','mV','mV'", *lines]))
    assert (recording.fs, recording.lead, recording.units) == (250, "MLII", "mV")
    assert_allclose(recording.signal, millivolts)


def test_arduino_serial_monitor(write, microvolts):
    lines = [f"10:00:{i / 250:06.3f} -> {value:.0f}" for i, value in enumerate(microvolts)]
    recording = read(write(lines, "log.txt"))
    assert recording.fs == 250
    assert_allclose(recording.signal, microvolts)
