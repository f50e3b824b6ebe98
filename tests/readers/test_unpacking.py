import gzip
import io
import zipfile

import pytest
from numpy.testing import assert_allclose

from delineate import InputError, read
from tests.readers.writers import WRITERS


@pytest.mark.parametrize(
    "title", ["text", "JSON", "MUSE XML", "HL7 aECG", "Withings", "EDF or BDF"]
)
def test_a_format_is_known_inside_gzip_and_without_a_name(tmp_path, microvolts, title):
    path = WRITERS[title](tmp_path, {"II": microvolts})
    recording = read(io.BytesIO(gzip.compress(path.read_bytes())))
    assert recording.name == "recording"
    assert_allclose(recording.signal, read(path).signal)


def test_an_open_file_is_read_from_its_position_and_left_open(write, millivolts):
    with write(["skip this", "fs: 250", *millivolts]).open("rb") as file:
        file.readline()
        assert_allclose(read(file).signal, millivolts)
        assert not file.closed


def test_a_member_of_an_archive(tmp_path, millivolts):
    with zipfile.ZipFile(tmp_path / "a.zip", "w") as archive:
        archive.writestr("../deep/night.txt", "\n".join(map(str, millivolts)))
    with zipfile.ZipFile(tmp_path / "a.zip") as archive, archive.open("../deep/night.txt") as file:
        assert read(file, fs=250).name == "night"


def test_what_is_no_binary_file(write):
    with write("1\n").open() as file, pytest.raises(InputError, match='mode "rb"'):
        read(file)
    with pytest.raises(InputError, match="closed"):
        read(file)
    with pytest.raises(InputError, match="BytesIO"):
        read(b"1\n")


def test_a_bomb_is_refused(write):
    with pytest.raises(InputError, match="100 times its size"):
        read(write(gzip.compress(b"0\n" * 2**22) * 500, "a.csv.gz"), fs=250)
    with pytest.raises(InputError, match="twice"):
        read(write(gzip.compress(gzip.compress(b"0\n")), "a.csv.gz"), fs=250)
