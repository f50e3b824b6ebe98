import zipfile
from datetime import UTC, datetime

from numpy.testing import assert_allclose

from delineate import read
from delineate.readers import find_recordings
from tests.readers.writers import fitbit_text


def test_each_row_is_a_reading(write, microvolts):
    paths = find_recordings(write(fitbit_text(microvolts, -microvolts)))
    assert_allclose([read(path).signal for path in paths], [microvolts, -microvolts])
    assert read(paths[0]).start == datetime(2024, 3, 2, 9, 30, 15, tzinfo=UTC)
    assert "250 Hz was used" in read(paths[0]).notes[0]


def test_readings_inside_a_takeout_archive(tmp_path, microvolts):
    with zipfile.ZipFile(tmp_path / "takeout.zip", "w") as archive:
        archive.writestr("Takeout/Fitbit/ECG/afib_ecg_reading_1.csv", fitbit_text(microvolts))
        archive.writestr("Takeout/Fitbit/steps.csv", "1,2\n")
    (path,) = find_recordings(tmp_path)
    assert_allclose(read(path).signal, microvolts)
