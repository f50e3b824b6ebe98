from datetime import datetime

import numpy as np
from numpy.testing import assert_allclose

from delineate import read
from delineate.readers import find_recordings
from tests.readers.writers import health_auto_export_text


def test_each_ecg_after_other_measurements(write, tmp_path, microvolts):
    with_gap = np.where(np.arange(1500) // 100 == 7, np.nan, microvolts)
    write(health_auto_export_text(-microvolts, with_gap, metrics=[{"qty": 1}] * 5000), "a.json")
    first, second = map(read, find_recordings(tmp_path))
    assert_allclose([first.signal, second.signal], [-microvolts / 1000, with_gap / 1000])
    assert first.start == datetime.fromisoformat("2024-03-02T09:30:15+01:00")
