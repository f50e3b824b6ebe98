import pickle

import numpy as np
import pandas as pd
import pytest

from delineate import InputError, Recording
from delineate.recording import recording_of_leads

SAMPLES = np.arange(600.0).reshape(300, 2)


@pytest.mark.parametrize(
    "samples",
    [
        SAMPLES,
        SAMPLES.T,
        SAMPLES.astype(int).tolist(),
        pd.DataFrame(SAMPLES),
        pd.DataFrame({"v1": SAMPLES[:, 1], "time": 0, "II": SAMPLES[:, 0]}),
    ],
)
def test_each_lead_gets_its_column(samples):
    leads = recording_of_leads(samples, 250, np.array(["II", "V1"])).leads
    assert [lead.lead for lead in leads.values()] == list(leads) == ["II", "V1"]
    assert np.array_equal([lead.signal for lead in leads.values()], SAMPLES.T)


@pytest.mark.parametrize(
    ("samples", "leads", "message"),
    [
        (SAMPLES, ["I", "II", "III"], r"shape \(samples, 3\)"),
        (SAMPLES[:, 0], ["I", "II"], "shape"),
        (SAMPLES, ["II", "ii"], "twice"),
        (SAMPLES, "II", "list of names"),
        (SAMPLES, [0, 1], "list of names"),
        (pd.DataFrame(SAMPLES, columns=["II", "V5"]), ["I", "II"], "no column I;"),
    ],
)
def test_names_that_do_not_fit(samples, leads, message):
    with pytest.raises(InputError, match=message):
        recording_of_leads(samples, 250, leads)


@pytest.mark.parametrize("fs", [np.uint8(250), np.float32(250), np.array(250), np.array([[250.0]])])
def test_a_rate_from_numpy(fs):
    assert type(Recording(SAMPLES[:, 0], fs).fs) is float
    assert recording_of_leads(SAMPLES, fs, ["I", "II"]).fs == 250


@pytest.mark.parametrize("fs", [np.array([250, 500]), np.array("250"), np.array(np.nan), None])
def test_what_is_no_rate(fs):
    with pytest.raises(InputError, match="true rate"):
        Recording(SAMPLES[:, 0], fs)


def test_a_pickle_holds_the_samples_once():
    recording = Recording(np.zeros(10_000), 250)
    assert len(recording.signal) == 10_000
    assert len(pickle.dumps(recording)) < 90_000


@pytest.mark.parametrize(("units", "gain"), [("uV", 1e-3), ("µV", 1e-3), ("V", 1e3), ("mv", 1)])
def test_a_unit_of_voltage_becomes_millivolts(units, gain):
    recording = Recording(SAMPLES[:, 0], 250, units=units)
    assert recording.units == "mV"
    assert np.allclose(recording.signal, SAMPLES[:, 0] * gain)


def test_another_unit_leaves_the_samples_alone():
    recording = Recording(SAMPLES[:, 0], 250, units="adu")
    assert (recording.units, recording.signal[1]) == ("adu", 2)
