import edfio
import numpy as np
import pytest
from numpy.testing import assert_allclose

from delineate import InputError, read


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
