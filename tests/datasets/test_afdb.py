import numpy as np
import pytest
import wfdb

from delineate.datasets import afdb
from delineate.errors import InputError


@pytest.fixture
def root(tmp_path):
    """One record in the published layout, with two signals."""
    folder = tmp_path / "afdb"
    folder.mkdir()
    signals = np.column_stack([np.sin(np.arange(1500) / 9), np.cos(np.arange(1500) / 9)])
    wfdb.wrsamp("04015", 250, ["mV"] * 2, ["ECG1", "ECG2"], signals, write_dir=folder)
    wfdb.wrann("04015", "qrs", np.arange(100, 1400, 200), ["N"] * 7, write_dir=folder)
    notes = ["(AFIB", "(AFL", "(N", "(AFIB"]
    changes = np.array([300, 600, 800, 1200])
    wfdb.wrann("04015", "atr", changes, ["+"] * 4, aux_note=notes, write_dir=folder)
    return tmp_path


def test_a_beat_is_in_af_from_an_afib_mark_to_the_next_mark(root):
    (record,) = afdb.load(root)
    assert record.beats[record.in_af].tolist() == [300, 500, 1300]


def test_either_signal_is_read_where_the_copy_has_them(root):
    (record,) = afdb.load(root)
    assert [record.read(lead).signal[0] for lead in (0, 1)] == pytest.approx([0, 1], abs=1e-3)


def test_a_copy_without_signals_loads_and_says_so_when_asked_for_one(root):
    (root / "afdb/04015.dat").unlink()
    (record,) = afdb.load(root)
    with pytest.raises(InputError, match="no signals"):
        record.read()


def test_missing_beats_are_named(root):
    (root / "afdb/04015.qrs").unlink()
    with pytest.raises(InputError, match=r"04015\.qrs is missing"):
        afdb.load(root)
