"""The MATLAB files of EEGLAB, LabChart and Spike2."""

from datetime import datetime

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.io import savemat

from delineate import InputError, read
from tests.readers.writers import eeglab_fields, labchart_variables


@pytest.fixture
def save(tmp_path):
    def save_variables(variables, name="a.mat"):
        savemat(tmp_path / name, variables, appendmat=False)
        return tmp_path / name

    return save_variables


@pytest.fixture
def dataset(microvolts):
    return eeglab_fields({"Cz": -microvolts, "ECG": microvolts})


@pytest.mark.parametrize("structure", [None, "EEG", "ALLEEG", "cleaned"])
def test_eeglab_under_any_name(save, dataset, millivolts, structure):
    recording = read(save({structure: dataset} if structure else dataset))
    assert (recording.lead, recording.fs, recording.units) == ("ECG", 250, "mV")
    assert_allclose(recording.signal, millivolts)


def test_eeglab_with_one_channel_does_not_read_its_times(save, microvolts, millivolts):
    assert_allclose(read(save(eeglab_fields({"ECG": microvolts}), "a.set")).signal, millivolts)


def test_eeglab_samples_in_a_renamed_file_beside_it(save, dataset, millivolts):
    path = save(dataset | {"data": "before.fdt"}, "a.set")
    with pytest.raises(InputError, match=r"a\.fdt, which is missing"):
        read(path)
    dataset["data"].T.astype("<f4").tofile(path.with_suffix(".fdt"))
    for given in (path, path.with_suffix(".fdt")):
        assert_allclose(read(given).signal, millivolts)


def test_an_eeglab_boundary_is_a_gap(save, dataset):
    events = np.array([("go", 100), ("boundary", 700.5)], [("type", object), ("latency", object)])
    signal = read(save(dataset | {"event": events})).signal
    assert np.flatnonzero(np.isnan(signal)).tolist() == list(range(688, 712))


def test_eeglab_epochs_and_several_datasets_are_refused(save, dataset):
    epochs = dataset | {"trials": 3, "pnts": 500, "data": dataset["data"].reshape(2, 500, 3)}
    with pytest.raises(InputError, match="3 epochs"):
        read(save(epochs))
    with pytest.raises(InputError, match="2 EEGLAB datasets"):
        read(save({"rest": dataset, "task": dataset}))


def test_labchart_blocks_keep_their_times(save, microvolts, millivolts):
    first = {"Resp": -microvolts, "ECG": microvolts}
    second = {"Resp": microvolts[:0], "ECG": microvolts[:500]}
    recording = read(
        save(labchart_variables(first, second, days=[739_313.5, 739_313.5 + 1 / 8640]))
    )
    assert_allclose(recording.signal, np.r_[millivolts, np.full(1000, np.nan), millivolts[:500]])
    assert recording.start == datetime(2024, 3, 2, 12)


@pytest.mark.parametrize(
    "layout",
    [
        lambda x: {
            "data_block1": np.array([-x, x]),
            "titles_block1": ["Resp", "ECG"],
            "units_block1": ["V", "mV"],
            "ticktimes_block1": np.arange(len(x)) / 250,
        },
        lambda x: {
            "a_Ch1": {"title": "Resp", "interval": 0.008, "values": -x[::2], "units": "V"},
            "a_Ch2": {"title": "ECG", "interval": 0.004, "values": x, "units": "mV"},
        },
    ],
    ids=["LabChart's simple export", "Spike2"],
)
def test_names_that_a_program_ties_to_samples(save, millivolts, layout):
    recording = read(save(layout(millivolts)))
    assert (recording.lead, recording.fs, recording.units) == ("ECG", 250, "mV")
    assert_allclose(recording.signal, millivolts)
