"""MATLAB and NumPy files."""

import struct
import zlib

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.io import savemat

from delineate import InputError, read


@pytest.mark.parametrize(
    "layout",
    [
        lambda x: {"ecg": x, "Fs": 250, "rpeaks": np.arange(60, 1500, 20), "patient": "Quibble"},
        lambda x: {"x": x, "fs": 250.0, "rpeaks": np.arange(60, 1500, 20)},
        lambda x: {"t": np.arange(len(x)) / 250, "signal": x[:, None]},
        lambda x: {"M": np.c_[np.arange(len(x)) * 4, x]},
        lambda x: {"rec": {"resp": -x, "ECG": {"data": x, "samplingRate": 250}}},
        lambda x: {"val": np.stack([-x, x]), "fs": 250, "leads": np.array(["V1", "II"], object)},
        lambda x: {"data": np.c_[-x, x], "isi": 4, "isi_units": "ms", "labels": ["EDA", "ECG"]},
    ],
)
def test_matlab_layouts(tmp_path, millivolts, layout):
    savemat(tmp_path / "a.mat", layout(millivolts), do_compression=True)
    recording = read(tmp_path / "a.mat")
    assert (recording.fs, recording.units) == (250, None)
    assert_allclose(recording.signal, millivolts)


def test_matlab_version_4(tmp_path, microvolts):
    savemat(tmp_path / "a.mat", {"val": microvolts.astype(np.int16)}, format="4")
    assert_allclose(read(tmp_path / "a.mat", fs=300).signal, microvolts)


def test_matlab_files_that_are_refused(write):
    with pytest.raises(InputError, match="no valid MATLAB"):
        read(write(b"MATLAB 7.3 MAT-file".ljust(600), "a.mat"))
    packed = zlib.compress(struct.pack("<II", 14, 2**31))
    bomb = b"MATLAB 5.0".ljust(126) + b"IM" + struct.pack("<II", 15, len(packed)) + packed
    with pytest.raises(InputError, match="limit of 1024 MiB"):
        read(write(bomb, "a.mat"))


@pytest.mark.parametrize("dtype", ["<i2", ">i4", "f4"])
@pytest.mark.parametrize(
    "turn", [np.asarray, np.transpose, lambda a: a.T.copy(), lambda a: a[None]]
)
def test_npy_in_any_order_and_type(tmp_path, microvolts, on_disk, dtype, turn):
    np.save(tmp_path / "a.npy", turn(np.c_[-microvolts, microvolts].astype(dtype)))
    assert_allclose(read(tmp_path / "a.npy", 1, 250).read(3, 1499), microvolts[3:1499])
    with pytest.raises(InputError, match="0: unnamed, 1: unnamed"):
        read(tmp_path / "a.npy", fs=250)


def test_npz(tmp_path, microvolts):
    np.savez_compressed(tmp_path / "a.npz", ecg=microvolts, fs=360, unit="uV")
    recording = read(tmp_path / "a.npz")
    assert (recording.fs, recording.units) == (360, "mV")
    assert_allclose(recording.signal, microvolts / 1000)


@pytest.mark.parametrize(
    ("array", "message"),
    [
        (np.array([{}, 1], object), "Python objects"),
        (np.zeros((4, 5, 600)), "holds 4 ECGs"),
        (np.zeros((600, 5, 4)), "put the records first"),
        (np.zeros((2, 4, 5, 600)), "no vector or matrix"),
        (np.zeros(600, complex), "no vector or matrix"),
        (np.zeros((1100, 1100), np.int8), "limit of 1024"),
    ],
)
def test_arrays_that_are_refused(tmp_path, array, message):
    np.save(tmp_path / "a.npy", array)
    with pytest.raises(InputError, match=message):
        read(tmp_path / "a.npy", fs=250)
