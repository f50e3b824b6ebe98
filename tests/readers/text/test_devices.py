import csv
import io
import json

import numpy as np
import pytest
from numpy.testing import assert_allclose

from delineate import InputError, read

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


@pytest.mark.parametrize(
    "edit",
    [lambda cells: [*cells[1::-1], *cells[2:]], lambda cells: [*cells[:2], "ok", *cells[2:]]],
)
def test_an_apple_watch_export_with_edited_columns_is_refused(write, watch_csv, microvolts, edit):
    export = watch_csv(microvolts + 0.125, "511,562 Hertz", mark=",")
    edited = io.StringIO()
    rows = csv.reader(export.splitlines())
    csv.writer(edited, lineterminator="\n").writerows(row and edit(row) for row in rows)
    with pytest.raises(InputError, match="export it again"):
        read(write(edited.getvalue()))


@pytest.mark.parametrize("heading", [["time,ECG", "s,µV", ""], ["time,uV"]])
def test_a_table_that_only_names_a_watch_is_read(write, microvolts, heading):
    lines = [f"{i / 250},{value}" for i, value in enumerate(microvolts)]
    recording = read(write(["# From a Watch5,1", *heading, *lines]))
    assert recording.fs == 250
    assert_allclose(recording.signal, microvolts / 1000)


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


@pytest.mark.parametrize("delimiter", "\t,")
@pytest.mark.parametrize("counts", [None, "1500", "1500 samples"])
@pytest.mark.parametrize("has_time", [False, True])
def test_acqknowledge(write, millivolts, delimiter, counts, has_time):
    rows = [["min", "CH1", "CH40"]] + [["", counts, counts]] * bool(counts)
    rows += [[f"{100 + i / 18_000:.6g}", "0.5", f"{value}"] for i, value in enumerate(millivolts)]
    preamble = ["Quibble.acq", "3.333 msec/sample", "2 channels", "Trigger", ""]
    preamble += ["ECG, X, RSPEC-R", "mV"]
    lines = [delimiter.join([*row[not has_time :], ""]) for row in rows]
    recording = read(write(preamble + lines, "a.txt"))
    assert (recording.fs, recording.lead, recording.units) == (300, "ECG, X, RSPEC-R", "mV")
    assert_allclose(recording.signal, millivolts)


@pytest.mark.parametrize("has_time", [False, True])
def test_labchart(write, millivolts, has_time):
    preamble = ["Interval=\t0.004 s", "ChannelTitle=\tECG\tForce", "Range=\t10.000 V\t2.000 V"]
    preamble.append("UnitName=\tmV\t*")
    lines = [f"{i / 250}\t" * has_time + f"{value}\t1" for i, value in enumerate(millivolts)]
    recording = read(write(preamble + lines, "a.txt"))
    assert (recording.fs, recording.lead, recording.units) == (250, "ECG", "mV")
    assert_allclose(recording.signal, millivolts)


def test_shimmer_has_three_leads_and_no_name(write, millivolts):
    names = ["Timestamp_Unix", "Accel_LN_X", "ECG_EMG_Status1", "ECG_LA-RA_24BIT"]
    names += ["ECG_LL-RA_24BIT", "ECG_Vx-RL_24BIT", "ECG_RESP_24BIT", "ECGtoHR_LL_RA"]
    lines = ['"sep=\t"', "\t".join(f"Subject_Quibble_{name}_CAL" for name in names)]
    lines.append("ms\tm/(s^2)\tno_units\tmV\tmV\tmV\tmV\tBPM")
    lines += [
        f"{1.7e12 + 4 * i}\t9.8\t128\t{-v}\t{v}\t{-v}\t{v}\t60" for i, v in enumerate(millivolts)
    ]
    recording = read(write(lines))
    assert (recording.fs, recording.lead, recording.units) == (250, "ECG_LL-RA_24BIT_CAL", "mV")
    assert_allclose(recording.signal, millivolts)
    assert [name[4:9] for name in read(write(lines), "all").leads] == ["LA-RA", "LL-RA", "Vx-RL"]


def test_physiozoo(write, millivolts):
    preamble = ["---", "Mammal:   dog", f"Fs:{' ' * 30}250", "Integration_level: electrocardiogram"]
    preamble += ["Channels:", "  - type: time", "    name: t", "    unit: second"]
    preamble += ["  - name: Data", "    type: electrography", "    unit: volt", "---", ""]
    lines = [f"{i / 250} {value / 1000}" for i, value in enumerate(millivolts)]
    recording = read(write(preamble + lines, "a.txt"))
    assert (recording.fs, recording.lead, recording.units) == (250, "ECG", "mV")
    assert_allclose(recording.signal, millivolts)


@pytest.mark.parametrize("has_headings", [False, True])
@pytest.mark.parametrize(
    ("count", "shows_loss"),
    [(lambda i: i % 256, True), (lambda i: 2 * i % 256, True), (lambda i: i % 200 // 2, False)],
)
def test_openbci_keeps_its_rate_whenever_rows_arrive(
    write, microvolts, has_headings, count, shows_loss
):
    preamble = ["%OpenBCI Raw EXG Data", "%Number of channels = 2", "%Sample Rate = 250 Hz"]
    preamble += [
        "Sample Index, EXG Channel 0, EXG Channel 1, Other, Timestamp, Timestamp (Formatted)"
    ] * has_headings
    arrivals_s = np.arange(len(microvolts)) // 120 / 2
    lines = [
        f"{count(i)}.0, -187500.02, {value}, 0.0, {1.7e9 + time}, 10:00:{time:06.3f}"
        for i, (value, time) in enumerate(zip(microvolts, arrivals_s, strict=True))
    ]
    expected = microvolts / 1000
    if shows_loss:
        del lines[1200:1210]
        expected[1200:1210] = np.nan
    recording = read(write(preamble + lines, "a.txt"))
    assert (recording.fs, recording.lead, recording.units) == (250, "EXG Channel 1", "mV")
    assert_allclose(recording.signal, expected)


@pytest.mark.parametrize(
    "preamble",
    [
        ["4 msec/sample", "2 channels", "RSP", "V", "ECG", "mV", "sec\tCH1\tCH2"],
        ["Interval=\t0.004 s", "ChannelTitle=\tRSP\tECG\tNote", "Range=\t2 V\t2 mV"],
    ],
)
def test_a_spoilt_or_an_added_column_shifts_no_name(write, millivolts, preamble):
    rows = [f"{i / 250}\t{i % 7}\t{value}\tchecked" for i, value in enumerate(millivolts)]
    assert_allclose(read(write(preamble + rows)).signal, millivolts)
    with pytest.raises(InputError):
        read(write(preamble + [f"{i / 250}\t{i % 7}\tover" for i in range(500)]))
