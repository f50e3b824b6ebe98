import numpy as np
import pytest
from numpy.testing import assert_allclose
from pydicom import uid
from pydicom.dataset import Dataset, FileMetaDataset

from delineate import InputError, read


def dataset(**attributes):
    made = Dataset()
    made.update(attributes)
    return made


def group(samples, originality, order):
    channels = [
        dataset(
            ChannelSourceSequence=[dataset(CodeValue=code, CodeMeaning="Ableitung")],
            ChannelSensitivity=4,
            ChannelSensitivityCorrectionFactor=0.5,
            ChannelBaseline=10,
            ChannelSensitivityUnitsSequence=[dataset(CodeValue="uV")],
        )
        for code in ("2:1", "2:2")
    ]
    made = dataset(
        WaveformOriginality=originality,
        NumberOfWaveformChannels=2,
        NumberOfWaveformSamples=len(samples),
        SamplingFrequency=250,
        ChannelDefinitionSequence=channels,
        WaveformBitsAllocated=16,
        WaveformSampleInterpretation="SS",
    )
    made.add_new("WaveformPaddingValue", "OW", np.array([-32768], f"{order}i2").tobytes())
    made.add_new("WaveformData", "OW", np.c_[0 * samples, samples].astype(f"{order}i2").tobytes())
    return made


def save(path, groups, syntax=uid.ExplicitVRLittleEndian):
    file = dataset(PatientName="Quibble^Jo", WaveformSequence=groups, SOPInstanceUID="1.2.3")
    file.SOPClassUID = uid.GeneralECGWaveformStorage
    file.file_meta = FileMetaDataset()
    file.file_meta.TransferSyntaxUID = syntax
    file.save_as(path, enforce_file_format=True)
    return path


@pytest.mark.parametrize(
    "syntax",
    [uid.ImplicitVRLittleEndian, uid.ExplicitVRBigEndian, uid.DeflatedExplicitVRLittleEndian],
)
def test_the_rhythm_group_is_scaled_and_its_padding_is_a_gap(tmp_path, microvolts, syntax):
    order, stored = "<" if syntax.is_little_endian else ">", microvolts.copy()
    stored[100:200] = -32768
    groups = [group(microvolts[:300], "DERIVED", order), group(stored, "ORIGINAL", order)]
    recording = read(save(tmp_path / "00001", groups, syntax))
    assert (recording.fs, recording.lead, recording.units) == (250, "II", "mV")
    assert_allclose(recording.signal, np.where(stored > -32768, (2 * stored + 10) / 1000, np.nan))


def test_a_file_without_a_whole_waveform(tmp_path, microvolts):
    with pytest.raises(InputError, match="no waveform"):
        read(save(tmp_path / "a.dcm", []))
    path = save(tmp_path / "a.dcm", [group(microvolts, "ORIGINAL", "<")])
    path.write_bytes(path.read_bytes()[:-1000])
    with pytest.raises(InputError, match="cut short"):
        read(path)
