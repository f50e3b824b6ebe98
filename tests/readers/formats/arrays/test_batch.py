import h5py
import numpy as np
import pytest
from numpy.testing import assert_allclose

from delineate import InputError, read
from delineate.readers import find_recordings


@pytest.fixture
def records(millivolts):
    """Three records by twelve leads by samples, no two alike."""
    gains = np.arange(1, 37).reshape(3, 12, 1) / 36
    return gains * millivolts


@pytest.mark.parametrize("axes", [(0, 1, 2), (0, 2, 1)])
def test_each_record_of_an_npy_file(tmp_path, records, on_disk, axes):
    np.save(tmp_path / "a.npy", records.transpose(axes))
    paths = find_recordings(tmp_path)
    assert [path.stem for path in paths] == ["a_0", "a_1", "a_2"]
    for path, expected in zip(paths, records, strict=True):
        assert_allclose([lead.signal for lead in read(path, "all", 250).leads.values()], expected)
    with pytest.raises(InputError, match="no such"):
        read(tmp_path / "a.npy" / "a_3.npy", fs=250)


@pytest.mark.parametrize("axes", [(0, 1, 2), (0, 2, 1)])
def test_records_in_hdf5_are_named_by_their_ids(tmp_path, records, on_disk, axes):
    with h5py.File(tmp_path / "a.hdf5", "w") as file:
        file.update(tracings=records.transpose(axes), exam_id=[77, 5, 60], fs=[250, 250, 500])
    recordings = [read(path) for path in find_recordings(tmp_path)]
    found = [(own.name, own.lead, own.fs) for own in recordings]
    assert found == [("a_77", "II", 250), ("a_5", "II", 250), ("a_60", "II", 500)]
    assert_allclose([own.signal for own in recordings], records[:, 1])
