import edfio
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from delineate import InputError, read
from delineate.readers.formats.edf import _Header
from tests.readers.seeded import seeded
from tests.readers.writers import write_edf


@pytest.fixture
def make_edf(microvolts):
    def make(kind=edfio.Edf, signal=edfio.EdfSignal):
        signals = [
            signal(np.sin(np.arange(150.0)), 25, label="Resp"),
            signal(microvolts, 250, label="ECG II", physical_dimension="uV"),
        ]
        patient = edfio.Patient(name="Jo_Quibble")
        return kind(signals, patient=patient, annotations=[]).to_bytes()

    return make


@pytest.mark.parametrize("kinds", [(edfio.Edf, edfio.EdfSignal), (edfio.Bdf, edfio.BdfSignal)])
def test_edf_and_bdf_whole_and_in_parts(write, make_edf, millivolts, on_disk, kinds):
    recording = read(write(make_edf(*kinds), "night.rec"))
    assert (recording.fs, recording.lead, recording.units) == (250, "ECG II", "mV")
    assert_allclose(recording.read(249, 1251), millivolts[249:1251], atol=2e-5)
    assert_allclose(recording.signal, millivolts, atol=2e-5)


def test_discontinuous_records_keep_their_times(write, make_edf, millivolts):
    data = make_edf().replace(b"EDF+C", b"EDF+D")
    data = data.replace(b"+5\x14\x14", b"+8\x14\x14").replace(b"+4\x14\x14", b"+7\x14\x14")
    expected = np.r_[millivolts[:1000], np.full(750, np.nan), millivolts[1000:]]
    assert_allclose(read(write(data, "a.edf")).signal, expected, atol=2e-5)
    with pytest.raises(InputError, match="overlap"):
        read(write(data.replace(b"+8\x14\x14", b"+1\x14\x14"), "a.edf"))


def test_a_file_that_was_never_closed_has_its_length_from_its_size(write, make_edf):
    data = make_edf()
    assert len(read(write(data[:236] + b"-1      " + data[244:-9], "a.edf"))) == 1250


@pytest.mark.parametrize(("size", "message"), [(-9, "5 of 6 data records"), (300, "header")])
def test_a_cut_file_is_refused(write, make_edf, size, message):
    with pytest.raises(InputError, match=message):
        read(write(make_edf()[:size], "a.edf"))


@pytest.mark.parametrize(
    ("position", "field"),
    [
        (0, b"0\0\0\0\0\0\0\0"),
        (0, b"1       "),
        (8, "Jö\nQuibble".encode("latin-1")),
        (168, b"1/2/202410:00:00"),
        (184, b"0       "),  # the size of the header
        (236, b"        "),  # the number of records
        (236, b"6.0\0junk"),
        (244, b"1,000000"),  # their duration
        (252, b"  2\0"),
        (272, b"II\0junk"),  # the second signal's label
        (464, b"n/a     "),  # the first signal's physical minimum
        (472, b"-32768,0"),
    ],
)
def test_a_field_that_bends_the_rules(tmp_path, write, microvolts, position, field):
    data = write_edf(tmp_path, {"Resp": -microvolts, "II": microvolts}).read_bytes()
    recording = read(write(data[:position] + field + data[position + len(field) :], "a.edf"))
    assert (recording.fs, recording.lead, recording.units) == (250, "II", "mV")
    assert_allclose(recording.signal, microvolts / 1000)


def test_a_signal_without_its_range_keeps_its_shape(tmp_path, write, microvolts):
    data = write_edf(tmp_path, {"II": microvolts}).read_bytes()
    recording = read(write(data.replace(b"-32768", b"      ", 1), "a.edf"))
    assert recording.units is None
    assert_allclose(recording.signal, microvolts)


@seeded
@given(st.sampled_from([0.004, 0.2, 1, 6]), st.integers(0, 1500), st.integers(0, 1500))
def test_any_stretch_of_any_record_size(tmp_path, microvolts, on_disk, record_s, start, stop):
    path = write_edf(tmp_path, {"I": -microvolts, "II": microvolts}, record_s)
    assert_allclose(read(path).read(start, stop), microvolts[start:stop] / 1000)


def test_a_stretch_of_one_long_record_is_read_alone(tmp_path, microvolts, on_disk, monkeypatch):
    recording = read(write_edf(tmp_path, {"II": np.tile(microvolts, 10)}, record_s=60))
    read_records, asked = _Header.read_records, []
    monkeypatch.setattr(
        _Header, "read_records", lambda *given: asked.append(given[2:]) or read_records(*given)
    )
    recording.read(7000, 7100)
    assert asked == [(range(1), range(14_000, 14_200))]
