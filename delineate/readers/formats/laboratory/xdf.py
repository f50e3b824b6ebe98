"""XDF, from Lab Streaming Layer, through `pyxdf`. Only the chosen streams are loaded."""

import struct
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path
from typing import IO
from xml.etree.ElementTree import Element

import numpy as np
import pyxdf
from defusedxml.ElementTree import fromstring

from delineate.errors import InputError
from delineate.readers.channels.names import describe_typed
from delineate.readers.failures import silence
from delineate.readers.lazy_signals import InMemory
from delineate.readers.limits import MAX_CHANNELS, check_channel_count, check_unpacked_size
from delineate.readers.request import Channel, Request, Trace
from delineate.readers.start_time import parse_start
from delineate.readers.tables.column_roles import Column, Roles
from delineate.readers.tables.row_times import place_rows, start_timeline

_SIGNATURE_BYTES = 4
_FILE_HEADER, _STREAM_HEADER, _SAMPLES, _STREAM_FOOTER = 1, 2, 3, 6  # kinds of chunk
_MAX_XML_BYTES = 2**22


@dataclass
class _Stream:
    channels: list[Channel]
    n_bytes: int = 0


def read_traces(path: Path, request: Request) -> list[Trace]:
    streams = _survey(path, request)
    places = [(key, column) for key, own in streams.items() for column in range(len(own.channels))]
    channels = [channel for own in streams.values() for channel in own.channels]
    chosen = [places[index] for index in request.shortlist(channels)]
    keys = sorted({key for key, _ in chosen})
    check_unpacked_size(sum(streams[key].n_bytes for key in keys))
    with path.open("rb") as file, silence("pyxdf.pyxdf"):
        loaded, header = pyxdf.load_xdf(
            file, keys, synchronize_clocks=False, dejitter_timestamps=False
        )
    opened = parse_start(header["info"].get("datetime", [None])[0]) if header else None
    earliest_s = min(stream["time_stamps"][0] for stream in loaded)

    traces = {}
    for stream in loaded:
        key, times = stream["info"]["stream_id"], stream["time_stamps"]
        columns = [column for own, column in chosen if own == key]
        described = [streams[key].channels[column] for column in columns]
        signals = [InMemory(stream["time_series"][:, own].astype(np.float64)) for own in columns]
        stamps = Column(0, "time", "s", times - times[0])  # its clock counts from any moment
        timeline = start_timeline(stamps)
        timeline.add(stamps.head)
        roles = Roles([Column(0, own.name, own.unit, times[:0]) for own in described], stamps, None)
        placed = place_rows(signals, roles, timeline, described[0].fs, request)
        for column, trace in zip(columns, placed, strict=True):
            traces[key, column] = replace(trace, start_s=float(times[0] - earliest_s), clock=opened)
    return [traces[place] for place in chosen]


def _survey(path: Path, request: Request) -> dict[int, _Stream]:
    """List the streams of numbers, and check each size that `pyxdf` would take on trust."""
    streams: dict[int, _Stream] = {}
    with path.open("rb") as file:
        for kind, size in _walk_chunks(file, path.stat().st_size, request):
            if kind == _FILE_HEADER:
                _parse_xml(file, size)
            elif kind in (_STREAM_HEADER, _SAMPLES, _STREAM_FOOTER):
                key = int.from_bytes(file.read(4), "little")
                if kind == _STREAM_HEADER:
                    streams[key] = _Stream(_list_channels(_parse_xml(file, size - 4)))
                elif kind == _STREAM_FOOTER:
                    _parse_xml(file, size - 4)
                elif (n_samples := _read_length(file)) * len(streams[key].channels) > size:
                    raise InputError(
                        "A chunk of it claims more samples than it has; copy it again."
                    )
                elif n_samples:
                    streams[key].n_bytes += size
            check_channel_count(len(streams))
    return {key: own for key, own in streams.items() if own.channels and own.n_bytes}


def _walk_chunks(file: IO[bytes], n_bytes: int, request: Request) -> Iterator[tuple[int, int]]:
    """Yield the kind and the size of each whole chunk, with the file at its content."""
    end = _SIGNATURE_BYTES
    while file.seek(end) < n_bytes:
        length = _read_length(file)
        end = file.tell() + length
        if length < 2 or end > n_bytes:
            request.notes.append("It is cut short or damaged, and was read as far as it goes.")
            return
        yield struct.unpack("<H", file.read(2))[0], length - 2


def _read_length(file: IO[bytes]) -> int:
    """Read a number that its first byte says is 1, 4 or 8 bytes long; 0 if it says otherwise."""
    width = int.from_bytes(file.read(1), "little")
    return int.from_bytes(file.read(width), "little") if width in (1, 4, 8) else 0


def _parse_xml(file: IO[bytes], size: int) -> Element:
    check_unpacked_size(size, _MAX_XML_BYTES)
    return fromstring(file.read(max(size, 0)).decode(errors="replace"))


def _list_channels(info: Element) -> list[Channel]:
    count = int(info.findtext("channel_count", "0"))
    if info.findtext("channel_format") == "string" or count > MAX_CHANNELS:  # markers, or video
        return []
    fs = float(info.findtext("nominal_srate", "0")) or None
    described = info.findall("desc/channels/channel")
    if len(described) != count:  # then nothing says which is which
        described = [Element("channel")] * count
    channels = []
    for number, own in enumerate(described, start=1):
        kind = own.findtext("type") or info.findtext("type") or ""
        name = own.findtext("label") or own.findtext("name")
        name = name or f"{kind or 'channel'} {number if count > 1 else ''}".strip()
        channels.append(describe_typed(name, kind, own.findtext("unit"))._replace(fs=fs))
    return channels
