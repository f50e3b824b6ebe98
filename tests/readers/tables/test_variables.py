"""MATLAB and NumPy files."""

import struct
import zlib

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.io import savemat

from delineate import InputError, InputWarning, read


@pytest.mark.parametrize(
    "layout",
    [
        lambda x: {"ecg": x, "Fs": 250, "rpeaks": np.arange(60, 1500, 20), "patient": "Quibble"},
        lambda x: {"x": x, "fs": 250.0, "rpeaks": np.arange(60, 1500, 20)},
        lambda x: {"t": np.arange(len(x)) / 250, "signal": x[:, None]},
        lambda x: {"ecg": x, "y": -x, "fs": 250, "channel": "A"},
        lambda x: {"signal": x, "fs": 250, "labels": ["N", "V", "N"]},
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


@pytest.mark.parametrize(
    ("layout", "message"),
    [
        (lambda x: {"data": np.r_[-x, x], "labels": ["EDA", "ECG"]}, "speaks of 2 channels"),
        (lambda x: {"data": np.r_[-x, x], "nchannels": 2}, "speaks of 2 channels"),
        (lambda x: {"value": np.r_[-x, x], "lead": np.repeat(["V1", "II"], 1500)}, "speaks of 2"),
        (lambda x: {"data": np.c_[-x, x].ravel()}, "pattern every 2 rows"),
        (lambda x: {"data": np.c_[-x, x], "other": x, "labels": "ECG"}, "No channel is named"),
        (lambda x: {"data": np.c_[-x, x], "times": np.arange(1500), "label": "ECG"}, "No channel"),
        (lambda x: {"data": np.arange(1500) % 256}, "only counts up"),
        (lambda x: {"ecg": np.arange(1500), "x": x}, "only counts up"),
    ],
)
def test_a_layout_that_is_not_understood_is_refused(tmp_path, millivolts, layout, message):
    savemat(tmp_path / "a.mat", layout(millivolts) | {"fs": 250})
    with pytest.raises(InputError, match=message):
        read(tmp_path / "a.mat")


def test_each_signal_has_its_own_rate(tmp_path, millivolts):
    variables = {"ecg": millivolts, "fs_ecg": 250, "resp": millivolts[::2], "fs": 125}
    savemat(tmp_path / "a.mat", variables)
    assert [read(tmp_path / "a.mat", lead).fs for lead in ("ecg", "resp")] == [250, 125]


def test_trials_are_not_taken_for_leads(tmp_path, millivolts):
    savemat(tmp_path / "a.mat", {"a": {"ecg": millivolts}, "b": {"ecg": -millivolts}, "fs": 250})
    with pytest.warns(InputWarning, match="2 variables with the same channel"):
        assert_allclose(read(tmp_path / "a.mat").signal, millivolts)
    assert_allclose(read(tmp_path / "a.mat", 1).signal, -millivolts)
    with pytest.raises(InputError, match="trials or patients"):
        read(tmp_path / "a.mat", "all")


def test_hum_is_not_taken_for_channels_in_turn(tmp_path, millivolts):
    turns = 2 * np.pi * np.arange(1500) / 300
    np.save(tmp_path / "mains.npy", millivolts + np.sin(50 * turns))
    assert read(tmp_path / "mains.npy", fs=300).notes == ()
    np.save(tmp_path / "harmonic.npy", millivolts + np.sin(100 * turns))
    with pytest.warns(InputWarning, match="pattern every 3 rows"):
        assert len(read(tmp_path / "harmonic.npy", fs=300)) == 1500
