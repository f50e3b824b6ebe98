from dataclasses import replace

import numpy as np
import pytest
import wfdb

from delineate import InputError, Recording
from delineate.datasets.records.folder import load_folder
from delineate.saving.training_record import save_corrected


@pytest.mark.parametrize(("gain", "units"), [(1, "mV"), (1e-6, None), (1e12, None)])
def test_fine_tuning_reads_the_signal_with_its_gaps(sinus, tmp_path, gain, units):
    signal = sinus.recording.signal * gain
    signal[100:140] = np.nan
    recording = Recording(signal, 250.5, name="Zoë's ecg 1.2", lead="Ableitung Ⅱ", units=units)
    save_corrected(replace(sinus, recording=recording), tmp_path, ["wfdb"])
    [lead] = load_folder(tmp_path)
    np.testing.assert_allclose(lead.recording.signal, signal, atol=1e-6 * gain)
    assert (lead.recording.fs, lead.recording.units) == (250.5, units)
    assert lead.waves["offset"].tolist() == sinus.waves["offset"].tolist()
    stored = wfdb.rdrecord(str(tmp_path / recording.name), physical=False)
    assert stored.checksum[0] % 2**16 == stored.calc_checksum()[0] % 2**16


def test_only_the_same_recording_is_replaced(sinus, make_analysis, tmp_path):
    assert save_corrected(sinus, tmp_path, ["wfdb"]) == save_corrected(sinus, tmp_path, ["wfdb"])
    with pytest.raises(InputError, match="another recording of the same name"):
        save_corrected(make_analysis(seed=1), tmp_path, ["wfdb"])


@pytest.mark.parametrize("name", ["ecg.hea", "ecg.dat"])
def test_somebody_elses_record_survives(sinus, tmp_path, name):
    (tmp_path / name).write_text("mine")
    with pytest.raises(InputError, match="not an earlier result"):
        save_corrected(sinus, tmp_path, ["wfdb"])
    assert [path.read_text() for path in tmp_path.iterdir()] == ["mine"]


def test_every_lead_of_a_result_is_in_its_record(sinus, tmp_path):
    signals = {"II": sinus.recording.signal, "V1": -0.01 * sinus.recording.signal}
    by_lead = {
        name: replace(sinus, recording=Recording(signal, 250, lead=name, name="ecg"))
        for name, signal in signals.items()
    }
    save_corrected(replace(by_lead["II"], by_lead=by_lead), tmp_path, ["wfdb"])
    stored = wfdb.rdrecord(str(tmp_path / "ecg"))
    assert stored.sig_name == list(signals)
    np.testing.assert_allclose(stored.p_signal.T, list(signals.values()), atol=1e-7)
