import itertools

import numpy as np
import pytest
from numpy.testing import assert_allclose
from pydicom import dcmread, uid

from delineate import InputError, read
from tests.readers.writers import dataset, dicom_group, save_dicom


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


@pytest.mark.parametrize(
    "syntax",
    [uid.ImplicitVRLittleEndian, uid.ExplicitVRBigEndian, uid.DeflatedExplicitVRLittleEndian],
)
def test_the_rhythm_group_is_scaled_and_its_padding_is_a_gap(tmp_path, microvolts, syntax):
    order, stored = "<" if syntax.is_little_endian else ">", microvolts.copy()
    stored[100:200] = -32768
    groups = [group(microvolts[:300], "DERIVED", order), group(stored, "ORIGINAL", order)]
    recording = read(save_dicom(tmp_path / "00001", groups, syntax))
    assert (recording.fs, recording.lead, recording.units) == (250, "II", "mV")
    assert_allclose(recording.signal, np.where(stored > -32768, (2 * stored + 10) / 1000, np.nan))


def test_a_file_without_a_whole_waveform(tmp_path, microvolts):
    with pytest.raises(InputError, match="no waveform"):
        read(save_dicom(tmp_path / "a.dcm", []))
    path = save_dicom(tmp_path / "a.dcm", [group(microvolts, "ORIGINAL", "<")])
    path.write_bytes(path.read_bytes()[:-1000])
    with pytest.raises(InputError, match="cut short"):
        read(path)


@pytest.mark.parametrize("originality", ["ORIGINAL", "DERIVED"])
def test_the_rhythm_strip_is_chosen_in_any_order(tmp_path, microvolts, originality):
    groups = [
        dicom_group({"I": microvolts}, WaveformOriginality=originality),
        dicom_group({"II": microvolts[:300]}),
        dicom_group({"II": np.tile(microvolts, 2)}, MultiplexGroupLabel="MEDIAN BEAT"),
    ]
    if originality == "ORIGINAL":
        groups.append(dicom_group({"I": -np.tile(microvolts, 2)}, WaveformOriginality="DERIVED"))
        groups[-1].ChannelDefinitionSequence[0].ChannelLabel = "II"
    for order in itertools.permutations(groups):
        recording = read(save_dicom(tmp_path / "a.dcm", list(order)))
        assert_allclose(recording.signal, microvolts / 1000)


def test_a_median_beat_alone_is_refused(tmp_path, microvolts):
    beat = dicom_group({"II": microvolts[:300]}, MultiplexGroupLabel="Median")
    with pytest.raises(InputError, match="only a median beat"):
        read(save_dicom(tmp_path / "a.dcm", [beat]))


def test_leads_that_follow_one_another_are_not_joined(tmp_path, microvolts):
    later = dicom_group({"V1": microvolts}, MultiplexGroupTimeOffset=6000)
    path = save_dicom(tmp_path / "a.dcm", [dicom_group({"II": microvolts}), later])
    assert list(read(path, "all").leads) == ["II"]


@pytest.mark.parametrize("syntax", [uid.ImplicitVRLittleEndian, uid.ExplicitVRLittleEndian])
@pytest.mark.parametrize("dropped", ["preamble", "signature", "meta"])
def test_a_file_without_a_preamble(tmp_path, microvolts, syntax, dropped):
    path = save_dicom(tmp_path / "IM1", [dicom_group({"II": microvolts})], syntax)
    meta_end = 144 + dcmread(path).file_meta.FileMetaInformationGroupLength
    start = {"preamble": 128, "signature": 132, "meta": meta_end}[dropped]
    path.write_bytes(path.read_bytes()[start:])
    assert_allclose(read(path).signal, microvolts / 1000)


def test_a_deflated_file_is_limited_by_its_true_size(tmp_path):
    noise = np.random.default_rng(0).integers(-2000, 2000, 800_000)
    deflated = uid.DeflatedExplicitVRLittleEndian
    path = save_dicom(tmp_path / "a.dcm", [dicom_group({"II": noise})], deflated)
    assert path.stat().st_size > 2**20
    assert_allclose(read(path).signal, noise / 1000)
    save_dicom(path, [dicom_group({"II": np.zeros(17 * 2**20, np.int16)})], deflated)
    with pytest.raises(InputError, match="100 times"):
        read(path)
