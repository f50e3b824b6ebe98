from datetime import datetime

import numpy as np
from numpy.testing import assert_allclose

from delineate import read
from tests.readers.writers import write_siemens


def test_each_channel_is_read_without_its_triggers(tmp_path, microvolts):
    steps = np.array([microvolts, -microvolts]) + 2000
    recording = read(write_siemens(tmp_path, dict(enumerate(steps))), "all")
    assert (list(recording.leads), recording.fs) == (["ECG1", "ECG2"], 400)
    assert recording.start == datetime(2024, 3, 2, 9, 30, 15)
    assert_allclose([lead.signal for lead in recording.leads.values()], steps)


def test_a_log_that_was_saved_as_csv_keeps_its_ticks(tmp_path, write, microvolts):
    lines = write_siemens(tmp_path, {0: microvolts + 3000}).read_text().splitlines()
    recording = read(write([",".join(line.split()) for line in lines[4:]]))
    assert recording.fs == 400
    assert_allclose(recording.signal, microvolts + 3000)
