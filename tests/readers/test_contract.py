"""What every format must do. A new one joins by a function in `writers.py`."""

import io
import multiprocessing
import os
import pickle
import shutil
import sys
import warnings
from concurrent.futures import ThreadPoolExecutor
from contextlib import nullcontext

import numpy as np
import pytest
from numpy.testing import assert_allclose

from delineate import InputError, InputWarning, read
from delineate.readers import find_recordings
from delineate.readers.detection import FORMATS, REPORT
from tests.readers.writers import FS, WRITERS

ONE_LEAD = {"Withings", "JSON", "Fitbit", "Health Auto Export"}
NO_UNIT = {"JSON", "Fitbit"}
READ_AS_FAR_AS_IT_GOES = {"text", "long table", "BrainVision", "XDF", "ISHNE"}
SEVERAL_FILES = {"WFDB", "BrainVision", "BIDS"}
STRETCHES = [(start, start + 211) for start in range(0, 1280, 37)]


@pytest.fixture(scope="module")
def leads(microvolts):
    return {"II": microvolts, "V1": -np.roll(microvolts, 3)}


@pytest.fixture(scope="module", params=WRITERS)
def title(request):
    return request.param


@pytest.fixture(scope="module")
def path(title, leads, tmp_path_factory):
    return WRITERS[title](tmp_path_factory.mktemp("format"), leads)


@pytest.fixture(scope="module")
def expected(title, leads):
    """The samples of each lead, as they should be read."""
    signals = [own / (1 if title in NO_UNIT else 1000) for own in leads.values()]
    return np.array(signals[:1] if title in ONE_LEAD else signals)


def read_stretches(recording, stretches=STRETCHES):
    leads = recording.leads.values()
    return np.array([[lead.read(*stretch) for lead in leads] for stretch in stretches])


def cut_stretches(signals, stretches=STRETCHES):
    return np.array([signals[:, start:stop] for start, stop in stretches])


def test_every_format_has_a_writer():
    titles = {known.title for known in FORMATS if known is not REPORT}  # read inexactly, elsewhere
    assert titles - set(WRITERS) == {"Siemens log"}  # whose rate is fixed; it has its own tests


def test_the_default_lead(title, path, expected):
    recording = read(path)
    assert (recording.fs, recording.name, recording.files[0]) == (FS, path.name.split(".")[0], path)
    assert recording.units == (None if title in NO_UNIT else "mV")
    assert_allclose(recording.signal, expected[0], atol=1e-9)
    assert "Quibble" not in f"{recording} {recording.notes}"


def test_a_folder_finds_it_once(path):
    (found,) = find_recordings(path.parent)
    assert found.is_relative_to(path)


def test_all_leads(title, path, leads, expected):
    recording = read(path, "all")
    assert title in ONE_LEAD or list(recording.leads) == list(leads)
    assert [lead.lead for lead in recording.leads.values()] == list(recording.leads)
    assert_allclose([lead.signal for lead in recording.leads.values()], expected, atol=1e-9)

    backwards = list(recording.leads)[::-1]
    chosen = read(path, backwards)
    assert list(chosen.leads) == backwards
    assert_allclose([lead.signal for lead in chosen.leads.values()], expected[::-1], atol=1e-9)


def test_another_rate_or_an_absent_lead(title, path):
    states_rate = title != "Fitbit"
    with pytest.warns(InputWarning, match="contradicts") if states_rate else nullcontext():
        assert read(path, fs=np.array([[500]])).fs == 500
    with pytest.raises(InputError, match="no lead V6"):
        read(path, "V6")


def test_an_open_file(title, path, expected, on_disk):
    with path.open("rb") as file:
        assert read(file).files[0] == path
    if title in SEVERAL_FILES:  # one of them alone is no recording
        return
    upload = io.BytesIO(path.read_bytes())
    upload.name = path.name
    recording = read(upload, "all")
    assert (recording.name, recording.files) == ("ecg", ())
    assert_allclose(read_stretches(recording), cut_stretches(expected), atol=1e-9)


def test_a_long_recording_survives_pickle_and_threads(path, expected, on_disk):
    recording = pickle.loads(pickle.dumps(read(path, "all")))
    with ThreadPoolExecutor(3) as pool:
        for result in pool.map(read_stretches, [recording] * 3):
            assert_allclose(result, cut_stretches(expected), atol=1e-9)


@pytest.mark.skipif(not hasattr(os, "fork"), reason="this system cannot fork")
@pytest.mark.filterwarnings("ignore:.*fork.*:DeprecationWarning")
def test_forked_workers_do_not_disturb_each_other(path, expected, on_disk):
    recording = read(path, "all")

    def compare(stretches):
        found, wanted = read_stretches(recording, stretches), cut_stretches(expected, stretches)
        sys.exit(0 if np.allclose(found, wanted) else 1)

    fork = multiprocessing.get_context("fork")
    workers = [fork.Process(target=compare, args=(STRETCHES[::step],)) for step in (1, -1)]
    for worker in workers:
        worker.start()
    assert_allclose(read_stretches(recording), cut_stretches(expected), atol=1e-9)
    for worker in workers:
        worker.join()
    assert [worker.exitcode for worker in workers] == [0, 0]


def test_a_cut_file_is_refused(title, leads, tmp_path):
    path = WRITERS[title](tmp_path, leads)
    samples = max(read(path).files, key=lambda file: file.stat().st_size)
    samples.write_bytes(samples.read_bytes()[: samples.stat().st_size * 2 // 3])
    if title in READ_AS_FAR_AS_IT_GOES:
        assert 900 <= len(read(path)) < 1100
        return
    with pytest.raises(InputError) as caught:
        read(path)
    assert str(caught.value).startswith(f"{path}: ")
    assert "Quibble" not in str(caught.value)


def test_a_damaged_file_is_read_or_refused_in_one_line(path, tmp_path):
    shutil.copytree(path.parent, tmp_path, dirs_exist_ok=True)
    content, random = path.read_bytes(), np.random.default_rng(0)
    for _ in range(12):
        spoilt = np.frombuffer(content, np.uint8).copy()
        spoilt[random.integers(min(len(content), 2500), size=3)] = random.integers(256, size=3)
        (tmp_path / path.name).write_bytes(spoilt.tobytes())
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", InputWarning)
            try:
                recording = read(tmp_path / path.name, "all")
                said = f"{recording} {recording.notes}"
            except InputError as error:
                said = str(error)
        assert said.isprintable()
        assert "Quibble" not in said
