import gzip
import json

import pytest
from numpy.testing import assert_allclose

from delineate import InputError, read


@pytest.fixture
def path(write, millivolts):
    table = "".join(f"{-value}\t{value}\n" for value in millivolts)
    return write(gzip.compress(table.encode()), "sub-01/func/sub-01_task-rest_physio.tsv.gz")


def test_fields_are_inherited_from_the_folders_above(write, path, millivolts):
    shared = {"SamplingFrequency": 100, "Columns": ["cardiac", "ecg"]}
    write(json.dumps(shared), "task-rest_physio.json")
    write(json.dumps({"Columns": ["ecg", "cardiac"]}), "sub-01/task-other_physio.json")
    write(json.dumps({"SamplingFrequency": 250}), "sub-01/func/sub-01_task-rest_physio.json")
    recording = read(path)
    assert (recording.lead, recording.fs) == ("ecg", 250)
    assert_allclose(recording.signal, millivolts)


def test_a_description_that_is_missing_or_does_not_fit(write, path):
    with pytest.raises(InputError, match="is not beside it"):
        read(path)
    write(json.dumps({"SamplingFrequency": 250, "Columns": ["ecg"]}), "task-rest_physio.json")
    with pytest.raises(InputError, match="has 2 columns"):
        read(path)
