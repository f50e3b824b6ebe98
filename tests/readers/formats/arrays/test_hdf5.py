import h5py
import numpy as np
import pytest
from numpy.testing import assert_allclose

from delineate import InputError, read
from tests.readers.writers import save_matlab_73


@pytest.mark.parametrize(
    "layout",
    [
        lambda x: {"ecg": x, "Fs": 250, "rpeaks": np.arange(60, 1500, 20), "patient": "Quibble"},
        lambda x: {"t": np.arange(len(x)) / 250, "signal": x[:, None]},
        lambda x: {"rec": {"resp": -x, "ECG": {"data": x, "samplingRate": 250}}},
        lambda x: {"val": np.stack([-x, x]), "fs": 250, "leads": ["V1", "II"]},
        lambda x: {"val": np.c_[-x, x], "fs": 250, "leads": ["V1", "II"]},
        lambda x: {"ecg": [x], "fs": 250},
    ],
)
@pytest.mark.parametrize("repeats", [1, 4])
def test_layouts_short_and_long(tmp_path, millivolts, on_disk, layout, repeats):
    signal = np.tile(millivolts, repeats)
    recording = read(save_matlab_73(tmp_path / "a.mat", layout(signal)))
    assert recording.fs == 250
    assert_allclose(recording.signal, signal)


def test_nothing_is_read_from_another_file(tmp_path, write, millivolts):
    other = save_matlab_73(tmp_path / "other.mat", {"ecg": millivolts})
    raw = write(millivolts.tobytes(), "other.bin")
    with h5py.File(save_matlab_73(tmp_path / "a.mat", {"fs": 250}), "r+") as file:
        file["linked"] = h5py.ExternalLink(str(other), "ecg")
        file.create_dataset("stored", (1500,), "f8", external=[(str(raw), 0, 12_000)])
        file["circle"] = file["/"]
    with pytest.raises(InputError, match="no vector"):
        read(tmp_path / "a.mat")


def test_a_dataset_far_larger_than_its_file_is_refused(tmp_path):
    with h5py.File(save_matlab_73(tmp_path / "a.mat", {"fs": 250}), "r+") as file:
        file.create_dataset("ecg", (10**8, 1), "f8", chunks=True)
    with pytest.raises(InputError, match="100 times"):
        read(tmp_path / "a.mat")
