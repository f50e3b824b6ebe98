import struct
from datetime import datetime

import numpy as np
from numpy.testing import assert_allclose

from delineate import read
from tests.readers.writers import xdf_stream


def test_the_ecg_stream_with_its_gap_and_its_start(write, microvolts, millivolts):
    info = b"<info><version>1.0</version><datetime>2024-03-02T09:30:15+0100</datetime></info>"
    header = struct.pack("<BIH", 4, len(info) + 2, 1) + info
    times = 5000 + np.r_[0:700, 950:1750] / 250
    brain = xdf_stream(1, {"Cz": -microvolts}, kind="EEG")
    heart = xdf_stream(2, {"chest": microvolts}, times)
    recording = read(write(b"XDF:" + header + brain + heart, "a.xdf"))
    assert (recording.lead, recording.fs) == ("chest", 250)
    assert recording.start == datetime.fromisoformat("2024-03-02T09:30:15+01:00")
    assert_allclose(recording.signal, np.insert(millivolts, 700, np.full(250, np.nan)))
