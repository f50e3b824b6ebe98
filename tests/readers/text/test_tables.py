"""A table gives the same result however it is dressed, or says what is unclear."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from delineate import InputError, InputWarning, read


@pytest.fixture
def rows(millivolts):
    return [f"{i / 250:.3f},{value:.3f}" for i, value in enumerate(millivolts)]


@settings(
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=100,
    suppress_health_check=[HealthCheck.function_scoped_fixture],
)
@given(
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252"]),
    end=st.sampled_from(["\n", "\r\n", "\r", "\r\r\n"]),
    marks=st.sampled_from([",.", ";.", ";,", "\t.", "\t,", "|.", " .", " ,"]),
    title=st.sampled_from([[], ["Ruhe-EKG für Jo Quibble", ""], ["Name;Jo Quibble", "Age,63"]]),
    dress=st.sets(st.sampled_from(["units", "quotes", "trailing", "blank", "reversed", "footer"])),
    empty=st.sets(st.integers(0, 299), max_size=5),
)
def test_dress_does_not_matter(write, microvolts, encoding, end, marks, title, dress, empty):
    delimiter, decimal = marks
    expected = microvolts[:300] + 0.25
    expected[list(empty)] = np.nan
    missing = "NaN" if delimiter == " " else ""
    table = [["Time", "ECG"], ["s", "µV"]] if "units" in dress else [["Time (s)", "ECG [µV]"]]
    table += [
        [f"{cell}".replace(".", decimal).replace("nan", missing) for cell in (i / 250, value)]
        for i, value in enumerate(expected)
    ]
    quote = '"' * ("quotes" in dress)
    lines = [
        delimiter.join(f"{quote}{cell}{quote}" for cell in row[:: -1 if "reversed" in dress else 1])
        + delimiter * ("trailing" in dress)
        for row in table
    ]
    if "blank" in dress:
        lines[150:150] = ["", delimiter]
    lines = title + lines + ["", "End of export"] * ("footer" in dress)

    recording = read(write(end.join(lines), encoding=encoding))
    assert (recording.fs, recording.lead, recording.units) == (250, "ECG", "mV")
    assert_allclose(recording.signal, expected / 1000)


@pytest.mark.parametrize("encoding", ["shift_jis", "gbk", "cp1251"])
def test_headings_in_another_code_page(write, rows, millivolts, encoding):
    recording = read(write(["Время,Сигнал", *rows], encoding=encoding))
    assert recording.fs == 250
    assert_allclose(recording.signal, millivolts)


@pytest.mark.parametrize("header", [False, True])
@pytest.mark.parametrize("index", [False, True])
def test_what_pandas_writes(tmp_path, millivolts, header, index):
    signal = millivolts.copy()
    signal[[5, 700, 701]] = np.nan
    pd.DataFrame({"ecg": signal}).to_csv(tmp_path / "a.csv", header=header, index=index)
    assert_allclose(read(tmp_path / "a.csv", fs=250).signal, signal)


def test_what_numpy_writes(tmp_path, millivolts):
    table = np.c_[np.arange(len(millivolts)) / 360, -millivolts, millivolts]
    np.savetxt(tmp_path / "a.txt", table, header="t I II")
    recording = read(tmp_path / "a.txt")
    assert (recording.fs, recording.lead) == (360, "II")
    assert_allclose(recording.signal, millivolts)


@pytest.mark.parametrize("names", [[""], ["I,", "II,"]])
def test_a_channel_a_row(write, millivolts, names):
    path = write(name + ",".join(map(str, millivolts)) for name in names)
    assert_allclose(read(path, fs=250).signal, millivolts)


@pytest.mark.parametrize("heading", [[], ["ECG"]])
def test_one_column_with_decimal_commas(write, millivolts, heading):
    path = write(heading + [f"{value:.3f}".replace(".", ",") for value in millivolts])
    assert_allclose(read(path, fs=250).signal, millivolts)


def test_two_whole_numbers_may_be_one_decimal(write, microvolts):
    path = write(f"{value + 500:.0f},{value + 700:.0f}" for value in microvolts)
    with pytest.raises(InputError, match="two channels, or one with decimal commas"):
        read(path, fs=250)
    assert_allclose(read(path, 1, 250).signal, microvolts + 700)


def test_commas_as_both_marks_are_refused(write, rows):
    with pytest.raises(InputError, match="semicolons"):
        read(write(["time,ecg", *(row.replace(".", ",") for row in rows)]))


@pytest.mark.parametrize("mark", ",.")
def test_thousands_are_read_with_a_warning(write, microvolts, mark):
    lines = [f"{i * 4:,};{value:,.0f}".replace(",", mark) for i, value in enumerate(microvolts)]
    with pytest.warns(InputWarning, match="thousands"):
        recording = read(write(["ms;ecg", *lines]))
    assert recording.fs == 250
    assert_allclose(recording.signal, microvolts)


def test_a_spoilt_cell_is_a_gap_with_a_warning(write, rows, millivolts):
    rows[1200] = "4.800,lead off"
    with pytest.warns(InputWarning, match="data row 1201"):
        signal = read(write(["time,ecg", *rows])).signal
    assert np.flatnonzero(signal != millivolts).tolist() == [1200]


def test_blank_lines_in_one_column_are_ambiguous(write, millivolts):
    lines = list(map(str, millivolts))
    lines[700:800] = [""] * 100
    with pytest.warns(InputWarning, match="Blank lines"):
        signal = read(write([*lines[:10], "", *lines[10:], "", ""]), fs=250).signal
    assert np.flatnonzero(signal != millivolts).tolist() == list(range(700, 800))


@pytest.mark.parametrize("last", ["Total,12.5", "4497.0,12.5", "6.0", "# stopped", "\0\0\0"])
def test_a_last_line_that_is_no_sample(write, rows, millivolts, last):
    assert_allclose(read(write("\n".join(["time_s,ecg", *rows, last]))).signal, millivolts)


def test_a_long_table_is_read_in_blocks(write, on_disk):
    expected = np.arange(9000.0) % 97
    lines = [f"{i / 360:.3f},{value}" for i, value in enumerate(expected)]
    expected[5000:5400] = np.nan
    recording = read(write(["time,ecg", *lines[:5000], "time,ecg", "# resumed", *lines[5400:]]))
    assert recording.fs == 360
    assert_allclose(recording.read(4990, 5410), expected[4990:5410])
    assert_allclose(recording.signal, expected)


@pytest.mark.parametrize(
    "pattern",
    [
        "%Y-%m-%dT%H:%M:%S.%f+01:00",
        "%d/%m/%Y %H:%M:%S.%f",
        "%m/%d/%Y %I:%M:%S.%f %p",
        "%d %b %Y %H:%M:%S,%f",
        "%H:%M:%S.%f",
        "%M:%S.%f",
        "'[%H:%M:%S.%f %d/%m/%Y]'",
    ],
)
def test_clock_times_across_midnight(write, millivolts, pattern):
    times = pd.date_range("2024-02-01 23:59:58", periods=len(millivolts), freq="4ms")
    lines = [f"{t};{v}" for t, v in zip(times.strftime(pattern), millivolts, strict=True)]
    recording = read(write(["When;ECG", *lines[:900], *lines[1000:]]))
    assert recording.fs == 250
    assert np.flatnonzero(recording.signal != millivolts).tolist() == list(range(900, 1000))


@pytest.mark.parametrize(
    "line",
    [
        "# fs=250",
        "Sampling frequency (Hz),250",
        "Sample rate: 0.25 kHz",
        "Abtastrate;250,0 Hz",
        "Interval=\t0.004 s",
        "4 msec/sample",
    ],
)
def test_a_rate_above_the_table(write, millivolts, line):
    recording = read(write(["Notch filter: 50 Hz", "Heart rate: 72", line, *millivolts]))
    assert recording.fs == 250
    assert_allclose(recording.signal, millivolts)


def test_a_signal_is_not_taken_for_time(write, millivolts):
    drift = [f"{i / 250},{i / 1000}" for i in range(300)]
    assert read(write(["time,value", *drift]), "value").signal[-1] == 0.299
    assert_allclose(read(write(["ECG time series", *millivolts]), fs=250).signal, millivolts)


def test_a_column_of_subjects_is_no_channel(write, rows, millivolts):
    recording = read(write(["patient_id,time,value", *(f"7,{row}" for row in rows)]))
    assert_allclose(recording.signal, millivolts)


def test_a_signal_may_start_with_a_long_gap(write, rows, millivolts):
    rows[:1100] = [row.partition(",")[0] + "," for row in rows[:1100]]
    signal = read(write(["time,value", *rows])).signal
    assert np.flatnonzero(signal != millivolts).tolist() == list(range(1100))


def test_a_rate_is_never_guessed(write, millivolts):
    with pytest.raises(InputError, match="--fs"):
        read(write(["Low-pass frequency: 150 Hz", "Heart rate: 72", "ECG", *millivolts]))


def test_stamps_that_contradict_the_header_win(write, rows):
    with pytest.warns(InputWarning, match="header says 500 Hz"):
        assert read(write(["fs: 500", "time_s,ecg", *rows])).fs == 250


@pytest.mark.parametrize(
    "above", ["Name,Jo Quibble", "Quibble,Jo", "ECG of Jo Quibble", "Quibble,03.02.1961", "Quibble"]
)
@pytest.mark.parametrize("timed", [False, True])
def test_a_name_above_the_data_is_not_taken_for_a_lead(write, rows, millivolts, above, timed):
    recording = read(write([above, *(rows if timed else millivolts)]), 0, 250)
    assert recording.lead is None
    assert "Quibble" not in str(recording.notes)
    assert_allclose(recording.signal, millivolts)
