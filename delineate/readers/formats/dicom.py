"""DICOM waveforms (PS3.3, C.10.9). No attribute of the patient is ever looked at."""

import io
import re
import zlib
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pydicom
from pydicom.dataset import Dataset
from pydicom.filereader import read_dataset, read_preamble
from pydicom.uid import DeflatedExplicitVRLittleEndian

from delineate.arrays import Floats
from delineate.errors import InputError
from delineate.readers.channels.names import TWELVE_LEADS
from delineate.readers.limits import check_channel_count, check_packing, check_unpacked_size
from delineate.readers.request import Channel, Request, Trace
from delineate.readers.start_time import parse_start
from delineate.recording import SampleSource, Start

# SCP-ECG and MDC give the leads the same numbers, in codes such as 5.6.3-9-61 and 2:61.
_LEAD_NUMBERS = dict(zip((1, 2, 61, 62, 63, 64, 3, 4, 5, 6, 7, 8), TWELVE_LEADS, strict=True))
_LEAD_CODES = {
    f"{prefix}{number}": lead
    for prefix in ("5.6.3-9-", "2:")
    for number, lead in _LEAD_NUMBERS.items()
}
_BEAT_LABEL = re.compile(r"median|averag|represent|template|dominant|mean|beat\b", re.IGNORECASE)
_MAX_BEAT_S = 2.0  # a group as short as this holds one beat
_NO_DATE = "00000000"
_PREAMBLE_BYTES = 128
_FILE_META_GROUP = 2
_INFLATED_BYTES = 2**14  # at a time; deflate expands a thousandfold at most


class _Place(NamedTuple):
    """Where a channel is: its multiplex group, and its column there."""

    group: Dataset
    column: int

    @property
    def definition(self) -> Dataset:
        channel: Dataset = self.group.ChannelDefinitionSequence[self.column]
        return channel


class _Samples(SampleSource):
    """A channel's stored values, scaled as they are read."""

    def __init__(self, place: _Place, byte_order: str) -> None:
        group, channel = place.group, place.definition
        interpretation = group.WaveformSampleInterpretation
        if interpretation in ("MB", "AB"):
            raise InputError("Its waveform is companded audio; give an ECG.")
        kind = "u" if interpretation.startswith("U") else "i"
        self._dtype = np.dtype(f"{byte_order}{kind}{group.WaveformBitsAllocated // 8}")
        self._shape = (group.NumberOfWaveformSamples, group.NumberOfWaveformChannels)
        self._data: bytes = group.get("WaveformData") or b""
        if len(self._data) < self._shape[0] * self._shape[1] * self._dtype.itemsize:
            raise InputError("It is cut short inside its waveform; copy or export it again.")
        self._column = place.column
        self._padding: bytes | None = group.get("WaveformPaddingValue")
        sensitivity = float(channel.get("ChannelSensitivity") or 1)
        self._gain = sensitivity * float(channel.get("ChannelSensitivityCorrectionFactor") or 1)
        self._baseline = float(channel.get("ChannelBaseline") or 0)

    def __len__(self) -> int:
        return int(self._shape[0])

    def read(self, start: int, stop: int) -> Floats:
        stored = np.ndarray(self._shape, self._dtype, self._data)[start:stop, self._column]
        samples: Floats = stored * self._gain + self._baseline
        if self._padding:
            samples[stored == np.frombuffer(self._padding, self._dtype, 1)] = np.nan
        return samples


def read_traces(path: Path, request: Request) -> list[Trace]:
    check_unpacked_size(path.stat().st_size)
    content = path.read_bytes()
    if content.startswith(b"DICM") and not content.startswith(b"DICM", _PREAMBLE_BYTES):
        content = bytes(_PREAMBLE_BYTES) + content
    _check_deflated_size(content)
    dataset = pydicom.dcmread(io.BytesIO(content), force=True)  # even without the signature
    groups: list[Dataset] = list(dataset.get("WaveformSequence") or [])
    if not groups:
        raise InputError(
            "This DICOM file holds no waveform, or is cut short before it; "
            "export the ECG as a DICOM waveform, or as a PDF."
        )
    strips = _find_rhythm_strips(groups)
    if len(strips) > 1:
        request.notes.append("It has several waveform groups; each lead's longest was read.")
    places = _place_channels(strips)
    channels = [
        Channel(name, _find_unit(place.definition), _find_rate(place.group))
        for name, place in places.items()
    ]
    byte_order = ">" if dataset.original_encoding[1] is False else "<"
    clock = _find_start(dataset)
    traces = []
    for index in request.shortlist(channels):
        name, unit, fs, *_ = channels[index]
        place = places[str(name)]
        start_s = float(place.group.get("MultiplexGroupTimeOffset") or 0) / 1000
        traces.append(Trace(_Samples(place, byte_order), fs, name, unit, start_s, clock))
    return traces


def _find_start(dataset: Dataset) -> Start:
    """Return when the waveform was acquired. The study's own time may be hours before."""
    stamps = [str(dataset.get("AcquisitionDateTime") or "")]
    for event in ("Acquisition", "Content"):
        day, clock = (str(dataset.get(f"{event}{part}") or "") for part in ("Date", "Time"))
        stamps.append((day or _NO_DATE) + clock)
    return next(filter(None, map(parse_start, stamps)), None)


def _check_deflated_size(content: bytes) -> None:
    """Inflate a deflated file piece by piece, to know its size before pydicom holds it whole."""
    with io.BytesIO(content) as file:
        read_preamble(file, force=True)
        meta = read_dataset(
            file, False, True, stop_when=lambda tag, *_: tag.group != _FILE_META_GROUP
        )
        if meta.get("TransferSyntaxUID") != DeflatedExplicitVRLittleEndian:
            return
        inflater, size = zlib.decompressobj(-zlib.MAX_WBITS), 0
        while not inflater.eof and (block := file.read(_INFLATED_BYTES)):
            size += len(inflater.decompress(block))
            check_unpacked_size(size)
            check_packing(file.tell(), size)


def _find_rhythm_strips(groups: list[Dataset]) -> list[Dataset]:
    """Return the groups of continuous signal, the longest first; derived ones only if all are.

    Makers mark a median beat as derived or as original, so it is known by its label or its length.
    """
    strips = [group for group in groups if not _is_one_beat(group)]
    strips = strips or [group for group in groups if not _is_labelled_as_beat(group)]
    strips = strips or [group for group in groups if _measure_duration_s(group) > _MAX_BEAT_S]
    if not strips:
        raise InputError("It holds only a median beat; export the ECG with its rhythm strip.")
    originals = [group for group in strips if not _is_derived(group)]
    return sorted(originals or strips, key=_measure_duration_s, reverse=True)


def _is_one_beat(group: Dataset) -> bool:
    return _is_labelled_as_beat(group) or _measure_duration_s(group) <= _MAX_BEAT_S


def _is_labelled_as_beat(group: Dataset) -> bool:
    return _BEAT_LABEL.search(str(group.get("MultiplexGroupLabel") or "")) is not None


def _is_derived(group: Dataset) -> bool:
    return bool(group.get("WaveformOriginality") == "DERIVED")


def _measure_duration_s(group: Dataset) -> float:
    return float(group.NumberOfWaveformSamples / (_find_rate(group) or 1))


def _place_channels(strips: list[Dataset]) -> dict[str, _Place]:
    """Map each name to its channel in the first group that has it."""
    places: dict[str, _Place] = {}
    for group in strips:
        for column, channel in enumerate(group.ChannelDefinitionSequence):
            name = _name_channel(channel)
            if name in places and places[name].group is group:
                name = f"{name} {column}"
            places.setdefault(name, _Place(group, column))
            check_channel_count(len(places))
    return places


def _name_channel(channel: Dataset) -> str:
    source = (channel.get("ChannelSourceSequence") or [Dataset()])[0]
    name = _LEAD_CODES.get(source.get("CodeValue")) or channel.get("ChannelLabel")
    return str(name or source.get("CodeMeaning") or "channel")


def _find_unit(channel: Dataset) -> str | None:
    units = channel.get("ChannelSensitivityUnitsSequence")
    return units[0].get("CodeValue") if units and channel.get("ChannelSensitivity") else None


def _find_rate(group: Dataset) -> float | None:
    return float(group.get("SamplingFrequency") or 0) or None
