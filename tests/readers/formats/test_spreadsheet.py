import datetime

import numpy as np
import openpyxl
import pytest
from numpy.testing import assert_allclose

from delineate import read


@pytest.mark.parametrize(
    "stamp",
    [
        lambda ms: ms,
        lambda ms: f"{ms / 1000}".replace(".", ","),
        lambda ms: datetime.timedelta(milliseconds=ms),
        lambda ms: datetime.datetime(2024, 1, 1, 23, 59, 59) + datetime.timedelta(milliseconds=ms),
    ],
)
def test_the_sheet_with_the_ecg_is_found(tmp_path, millivolts, stamp):
    expected = millivolts[:400].copy()
    expected[30] = np.nan
    workbook = openpyxl.Workbook()
    workbook.active.append(["Name", "Jo Quibble"])
    pulse, sheet = workbook.create_sheet("Pulse"), workbook.create_sheet("Quibble")
    for row in [["time", "HR"], *([second, 60 + second % 3] for second in range(100))]:
        pulse.append(row)
    for row in [["Resting ECG"], [], [None, "Time", "Lead II (mV)"]]:
        sheet.append(row)
    for index, value in enumerate(expected):
        sheet.append([None, stamp(4 * index), None if np.isnan(value) else value])
    workbook.save(tmp_path / "a.xlsx")

    recording = read(tmp_path / "a.xlsx")
    assert (recording.fs, recording.lead, recording.units) == (250, "Lead II", "mV")
    assert recording.notes[-1].startswith("Read sheet 3 of 3")
    assert_allclose(recording.signal, expected)
