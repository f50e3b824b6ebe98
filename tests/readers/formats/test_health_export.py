import zipfile

import pytest
from numpy.testing import assert_allclose

from delineate import InputError, read
from delineate.readers import find_recordings

FOLDER = "apple_health_export/electrocardiograms"


@pytest.fixture
def export(tmp_path, watch_csv, microvolts):
    def make(*members):
        with zipfile.ZipFile(tmp_path / "export.zip", "w", zipfile.ZIP_DEFLATED) as archive:
            archive.writestr("apple_health_export/export.xml", "<HealthData/>")
            for member in members:
                archive.writestr(member, watch_csv(microvolts))
        return tmp_path / "export.zip"

    return make


def test_each_ecg_has_a_path(export, millivolts):
    names = [f"{FOLDER}/ecg_2024-01-01.csv", f"{FOLDER}/ecg_2024-01-02.csv"]
    archive = export(*names, f"__MACOSX/{FOLDER}/._ecg_1.csv", "../ecg_1.csv", "/ecg_1.csv")
    paths = find_recordings(archive)
    assert paths == find_recordings(archive.parent) == [archive / name for name in names]
    recording = read(paths[1])
    assert (recording.name, recording.files) == ("ecg_2024-01-02", (archive,))
    assert_allclose(recording.signal, millivolts)
    with pytest.raises(InputError, match="holds 2 ECGs"):
        read(archive)


def test_an_archive_with_one_ecg_or_none(export):
    assert read(export(f"{FOLDER}/ecg_1.csv")).fs == 512.508
    with pytest.raises(InputError, match="no electrocardiograms"):
        read(export())


def test_the_unpacked_size_is_limited(export, monkeypatch):
    monkeypatch.setattr("delineate.readers.formats.health_export.MAX_PARSED_BYTES", 1000)
    with pytest.raises(InputError, match="unpacks to more"):
        read(export(f"{FOLDER}/ecg_1.csv"))
