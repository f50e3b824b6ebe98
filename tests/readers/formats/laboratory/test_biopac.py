import sys

import pytest

from delineate import InputError, read
from tests.readers.writers import write_biopac


def test_the_extra_is_named_if_it_is_missing(tmp_path, microvolts, monkeypatch):
    monkeypatch.setitem(sys.modules, "bioread", None)
    with pytest.raises(InputError, match=r"ecg-delineate\[biopac\]"):
        read(write_biopac(tmp_path, {"II": microvolts}))


@pytest.mark.parametrize(
    ("position", "field"),
    [(10, b"\xff\x7f"), (1894 + 88, b"\0\0\0\x10"), (1894 + 250, b"\xff\xff")],
)
def test_impossible_counts_are_refused_quietly(tmp_path, microvolts, capfd, position, field):
    path = write_biopac(tmp_path, {"II": microvolts})
    data = path.read_bytes()
    path.write_bytes(data[:position] + field + data[position + len(field) :])
    with pytest.raises(InputError):
        read(path)
    assert capfd.readouterr() == ("", "")
