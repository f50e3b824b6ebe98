"""An MNE `Raw`, and the files that are read as one."""

import sys
from datetime import UTC, datetime

import numpy as np
import pytest
from numpy.testing import assert_allclose

from delineate import InputError, analyze, read
from tests.readers.writers import make_raw, write_brainvision, write_fif


def test_the_type_of_a_channel_counts_before_its_name(microvolts, millivolts):
    raw = make_raw({"II": -microvolts, "BIO002": microvolts}, ["seeg", "ecg"])
    recording = analyze(raw).recording
    assert (recording.lead, recording.fs, recording.units) == ("BIO002", 250, "mV")
    assert_allclose(recording.signal, millivolts)


def test_a_cropped_raw_starts_later(microvolts):
    raw = make_raw({"ECG": microvolts}).set_meas_date(datetime(2024, 3, 2, 9, 30, tzinfo=UTC))
    assert read(raw.crop(2)).start == datetime(2024, 3, 2, 9, 30, 2, tzinfo=UTC)


@pytest.mark.parametrize(
    ("write", "title"), [(write_brainvision, "BrainVision"), (write_fif, "FIF")]
)
def test_the_extra_is_named_if_it_is_missing(tmp_path, microvolts, monkeypatch, write, title):
    path = write(tmp_path, {"II": microvolts})
    monkeypatch.setitem(sys.modules, "mne", None)
    with pytest.raises(InputError, match=rf"{title} files .*ecg-delineate\[mne\]"):
        read(path)


def test_a_new_brainvision_segment_is_a_gap(tmp_path, microvolts):
    markers = ["New Segment,,1,1,0,20240302093015000000", "New Segment,,701,1,0"]
    recording = read(write_brainvision(tmp_path, {"ECG": microvolts}, markers))
    assert recording.start == datetime(2024, 3, 2, 9, 30, 15)
    assert np.flatnonzero(np.isnan(recording.signal)).tolist() == list(range(688, 712))


def test_brainvision_files_that_were_renamed_or_lost(tmp_path, microvolts, millivolts):
    write_brainvision(tmp_path, {"ECG": microvolts})
    for file in list(tmp_path.iterdir()):
        file.rename(file.with_stem("new"))
    for suffix in ("vhdr", "eeg", "vmrk"):
        assert_allclose(read(tmp_path / f"new.{suffix}").signal, millivolts)
    (tmp_path / "new.eeg").unlink()
    with pytest.raises(InputError, match=r"ecg\.eeg is missing"):
        read(tmp_path / "new.vhdr")
