"""DICOM waveforms (PS3.3, C.10.9). No attribute of the patient is ever looked at."""

from pathlib import Path

import numpy as np
import pydicom
from pydicom.dataset import Dataset
from pydicom.filereader import read_file_meta_info
from pydicom.uid import DeflatedExplicitVRLittleEndian
from pydicom.waveforms.numpy_handler import multiplex_array

from delineate.errors import InputError
from delineate.readers.channels import TWELVE_LEADS
from delineate.readers.limits import check_unpacked_size
from delineate.readers.request import Request, Trace

_MAX_DEFLATE_RATIO = 1032
# SCP-ECG and MDC give the leads the same numbers, in codes such as 5.6.3-9-61 and 2:61.
_LEAD_NUMBERS = dict(zip((1, 2, 61, 62, 63, 64, 3, 4, 5, 6, 7, 8), TWELVE_LEADS, strict=True))
_LEAD_CODES = {
    f"{prefix}{number}": lead
    for prefix in ("5.6.3-9-", "2:")
    for number, lead in _LEAD_NUMBERS.items()
}


def read_trace(path: Path, request: Request) -> Trace:
    deflated = read_file_meta_info(path).get("TransferSyntaxUID") == DeflatedExplicitVRLittleEndian
    check_unpacked_size(path.stat().st_size * (_MAX_DEFLATE_RATIO if deflated else 1))
    dataset = pydicom.dcmread(path)
    groups: list[Dataset] = list(dataset.get("WaveformSequence") or [])
    if not groups:
        raise InputError(
            "This DICOM file holds no waveform, or is cut short before it; "
            "export the ECG as a DICOM waveform, or as a PDF."
        )
    channels = _list_channels(groups)
    names = list(channels)
    name = names[request.choose(names)]
    group_index, column = channels[name]
    group = groups[group_index]
    stated = group.get("SamplingFrequency")
    fs = request.settle_rate(float(stated) if stated else None, group.NumberOfWaveformSamples)
    if sum(other.get("WaveformOriginality") == "ORIGINAL" for other in groups) > 1:
        request.notes.append(f"It has several waveform groups; the longest with {name} was read.")
    if group.WaveformSampleInterpretation in ("MB", "AB"):
        raise InputError("Its waveform is companded audio; give an ECG.")

    stored = multiplex_array(dataset, group_index, as_raw=True)[:, column]
    padding = group.get("WaveformPaddingValue")
    missing = stored == np.frombuffer(padding, stored.dtype, 1) if padding else False
    if dataset.original_encoding[1] is False:  # big endian, which pydicom leaves to its caller
        stored = stored.byteswap()
    channel = group.ChannelDefinitionSequence[column]
    sensitivity = float(channel.get("ChannelSensitivity") or 0)
    gain = (sensitivity or 1) * float(channel.get("ChannelSensitivityCorrectionFactor") or 1)
    samples = stored * gain + float(channel.get("ChannelBaseline") or 0)
    units = channel.get("ChannelSensitivityUnitsSequence")
    unit = units[0].get("CodeValue") if units and sensitivity else None
    return Trace(np.where(missing, np.nan, samples), fs, name, unit)


def _list_channels(groups: list[Dataset]) -> dict[str, tuple[int, int]]:
    """Map each name to its group and column. The longest group wins, never a median beat."""
    channels: dict[str, tuple[int, int]] = {}
    durations = [
        group.NumberOfWaveformSamples / float(group.get("SamplingFrequency") or 1)
        for group in groups
    ]
    for index in sorted(range(len(groups)), key=lambda index: -durations[index]):
        if channels and groups[index].get("WaveformOriginality") == "DERIVED":
            continue
        for column, channel in enumerate(groups[index].ChannelDefinitionSequence):
            name = _name_channel(channel)
            if name in channels and channels[name][0] == index:
                name = f"{name} {column}"
            channels.setdefault(name, (index, column))
    return channels


def _name_channel(channel: Dataset) -> str:
    source = (channel.get("ChannelSourceSequence") or [Dataset()])[0]
    name = _LEAD_CODES.get(source.get("CodeValue")) or channel.get("ChannelLabel")
    return str(name or source.get("CodeMeaning") or "channel")
