import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from delineate import InputError, InputWarning, read
from delineate.readers import find_recordings
from tests.readers.seeded import seeded
from tests.readers.writers import ishne_bytes


@seeded
@given(
    codes=st.lists(st.integers(-9, 19), min_size=1, max_size=12),
    fs=st.sampled_from([128, 180, 1000]),
    nanovolts=st.sampled_from([1000, 2500, 10_000]),
    remark=st.binary(max_size=41),
    counts=st.sampled_from(["one lead", "all leads", "nothing"]),
)
def test_every_lead_comes_back(write, on_disk, codes, fs, nanovolts, remark, counts):
    steps = np.random.default_rng(0).integers(-900, 900, (300, len(codes)))
    steps[7, -1] = -32768
    n_stated = {"one lead": len(steps), "all leads": steps.size, "nothing": 0}[counts]
    recording = read(write(ishne_bytes(steps, codes, fs, nanovolts, remark, n_stated), "a"), "all")
    assert recording.fs == fs
    expected = np.where(steps == -32768, np.nan, steps * nanovolts / 1e6)
    assert_allclose([lead.signal for lead in recording.leads.values()], expected.T)


def test_lead_codes(write):
    data = ishne_bytes(np.zeros((300, 7)), [0, 1, 2, 5, 10, 16, 19], nanovolts=-9)
    leads = read(write(data, "a.ecg"), "all").leads
    assert list(leads) == ["ECG 1", "ECG 2", "X", "I", "aVF", "V6", "AI"]
    assert leads["X"].units is None


def test_a_header_that_disagrees(write, microvolts):
    data = ishne_bytes(microvolts, [6])
    with pytest.warns(InputWarning, match="checksum"):
        read(write(data.replace(b"Jo", b"  "), "a.ecg"))
    with pytest.warns(InputWarning, match="longer"):
        assert len(read(write(data + 2 * data[-3000:], "a.ecg"))) == 4500
    with pytest.raises(InputError, match="header is damaged"):
        read(write(data[:156] + b"\x0d" + data[157:], "a.ecg"))


@pytest.mark.parametrize("n_stated", [1500, 3000], ids=["one lead", "all leads"])
@pytest.mark.parametrize("padding", [bytes(101), bytes(9000), b"\xff" * 9000])
def test_padding_is_left_out(write, microvolts, n_stated, padding):
    data = ishne_bytes(np.c_[-microvolts, microvolts], [5, 6], n_stated=n_stated)
    recording = read(write(data + padding, "a.ecg"))
    assert_allclose(recording.signal, microvolts / 1000)
    assert "padded" in recording.notes[-1]


@pytest.mark.parametrize("n_lost", [1, 4, 2001])
def test_a_cut_file_is_read_as_far_as_it_goes(write, microvolts, n_lost):
    data = ishne_bytes(np.c_[-microvolts, microvolts], [5, 6])
    recording = read(write(data[:-n_lost], "a.ecg"))
    assert_allclose(recording.signal, microvolts[: (6000 - n_lost) // 4] / 1000)
    assert "cut short" in recording.notes[-1]


def test_other_files_with_its_suffix(write, tmp_path, millivolts):
    assert len(read(write(millivolts, "text.ecg"), fs=250)) == len(millivolts)
    assert find_recordings(tmp_path) == []
