"""Any bytes are a valid signal file, and must mean what they mean to the `wfdb` package."""

import numpy as np
import pytest
import wfdb
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_array_equal

from delineate import read
from tests.readers.seeded import seeded
from tests.readers.writers import write_wfdb

N_FRAMES = 240


@seeded
@given(
    fmt=st.sampled_from([16, 24, 32, 61, 80, 160, 212, 310, 311]),
    per_frame=st.lists(st.integers(1, 3), min_size=1, max_size=3),
    offset=st.sampled_from([0, 24]),
    skew=st.sampled_from([0, 6]),
    start=st.integers(0, N_FRAMES - 1),
    seed=st.integers(0, 99),
)
def test_packed_formats(write, on_disk, fmt, per_frame, offset, skew, start, seed):
    data = np.random.default_rng(seed).integers(256, size=40 * N_FRAMES, dtype=np.uint8)
    if fmt == 311:  # the two unused bits of each word
        data[3::4] &= 0x3F
    write(data.tobytes(), "a.dat")

    def write_header(skew):
        lines = [
            f"a.dat {fmt}x{count}:{skew}+{offset} 7(3)/adu 0 0 0 0 0 V{number}"
            for number, count in enumerate(per_frame, 1)
        ]
        return write([f"a {len(lines)} 250 {N_FRAMES}", *lines], "a.hea")

    unskewed = wfdb.rdrecord(str(write_header(0).with_suffix("")), smooth_frames=False)
    for index, signal in enumerate(unskewed.e_p_signal):
        shift = skew * per_frame[index]
        expected = np.r_[signal[shift:], np.full(shift, np.nan)]
        recording = read(write_header(skew), index)
        assert_array_equal(recording.read(start, len(signal)), expected[start:])


def test_differences(write, on_disk):
    steps = np.random.default_rng(0).integers(-128, 128, (N_FRAMES, 2), dtype=np.int8)
    write(steps.tobytes(), "a.dat")
    path = write("a 2 250\na.dat 8 1/adu 8 0 5 0 0 I\na.dat 8 1/adu 8 0 -9 0 0 II\n", "a.hea")
    assert_array_equal(read(path).read(100, 200), (steps[:, 1].cumsum() - 9)[100:200])


@pytest.mark.parametrize("fmt", ["508", "516", "524"])
def test_flac(tmp_path, microvolts, on_disk, fmt):
    small = microvolts // 16
    recording = read(write_wfdb(tmp_path, {"I": -small, "II": small}, fmt))
    assert_array_equal(recording.read(401, 1403), small[401:1403] / 1000)
