"""BIOPAC's AcqKnowledge files, through `bioread`. Their journal is not used."""

import math
import zlib
from collections.abc import Iterator
from pathlib import Path
from typing import IO, Any

import numpy as np

from delineate.errors import InputError
from delineate.readers.failures import import_extra, silence
from delineate.readers.lazy_signals import Spool, Stored
from delineate.readers.limits import check_channel_count, check_packing
from delineate.readers.request import Channel, Request, Trace
from delineate.readers.start_time import make_start
from delineate.recording import Start

_VERSION, _N_CHANNELS = slice(2, 6), slice(10, 12)  # in the first header
_VERSIONS = range(30, 1000)
_MAX_PATTERN_SAMPLES = 2**24  # of all channels, until their rates fall in step again
_INFLATED_BYTES = 2**14  # at a time; deflate expands a thousandfold at most


def read_traces(path: Path, request: Request) -> list[Trace]:
    with path.open("rb") as file:
        _check_first_header(file)
        reader = _read_headers(file)
        stored = reader.datafile.channels
        channels = [
            Channel(own.name, own.units, round(own.samples_per_second, 6)) for own in stored
        ]
        indices = request.shortlist(channels)
        request.check_rate(channels[indices[0]].fs, stored[indices[0]].point_count)
        _check_layout(reader, path.stat().st_size)

        spools = {index: Spool(sharers=len(indices)) for index in indices}
        read_blocks = _inflate if reader.is_compressed else _deinterleave
        for index, raw in read_blocks(reader, indices):
            own = stored[index]
            spools[index].append(raw.astype(np.float64) * own.raw_scale_factor + own.raw_offset)
    if any(len(spool) < stored[index].point_count for index, spool in spools.items()):
        raise _damaged()
    clock = _find_start(reader.datafile)
    return [
        Trace(spools[i], channels[i].fs, channels[i].name, channels[i].unit, clock=clock)
        for i in indices
    ]


def _find_start(datafile: Any) -> Start:
    """From version 4.4, the marker that opens the first segment has the time when it was set."""
    for marker in datafile.event_markers or ():
        if marker.sample_index == 0 and marker.type_code == "apnd" and marker.date_created_utc:
            return make_start(marker.date_created_utc.date(), marker.date_created_utc.timetz())
    return None


def _check_first_header(file: IO[bytes]) -> None:
    """Refuse what `bioread` would search at length for channels that are not there."""
    start = file.read(_N_CHANNELS.stop)
    file.seek(0)
    for order in ("little", "big"):
        if int.from_bytes(start[_VERSION], order) in _VERSIONS:
            check_channel_count(int.from_bytes(start[_N_CHANNELS], order))
            return
    raise _damaged()


def _read_headers(file: IO[bytes]) -> Any:
    bioread = import_extra("bioread", "biopac", "BIOPAC")
    with silence("bioread"):
        reader = bioread.reader_for_streaming(file)
    if reader.datafile is None:
        raise _damaged()
    return reader


def _check_layout(reader: Any, file_bytes: int) -> None:
    channels = reader.datafile.channels
    dividers = [channel.frequency_divider for channel in channels]
    if min(dividers) < 1 or math.lcm(*dividers) * len(channels) > _MAX_PATTERN_SAMPLES:
        raise _damaged()
    if min(channel.point_count for channel in channels) < 0:
        raise _damaged()
    if reader.data_start_offset + reader.data_length > file_bytes:
        raise _damaged()


def _deinterleave(reader: Any, indices: list[int]) -> Iterator[tuple[int, Stored]]:
    for buffers in reader.stream(indices):
        for index in indices:
            yield index, buffers[index].buffer


def _inflate(reader: Any, indices: list[int]) -> Iterator[tuple[int, Stored]]:
    """Unpack each channel's own block in pieces, where `bioread` would hold it whole."""
    if not reader.datafile.channel_compression_headers:
        raise _damaged()
    for index in indices:
        header = reader.datafile.channel_compression_headers[index]
        dtype = reader.datafile.channels[index].dtype
        reader.acq_file.seek(header.compressed_data_offset)
        inflater, pending, n_packed, n_unpacked = zlib.decompressobj(), b"", 0, 0
        while not inflater.eof and (block := reader.acq_file.read(_INFLATED_BYTES)):
            pending += inflater.decompress(block)
            whole = len(pending) - len(pending) % dtype.itemsize
            n_packed, n_unpacked = n_packed + len(block), n_unpacked + whole
            check_packing(n_packed, n_unpacked)
            yield index, np.frombuffer(pending[:whole], dtype)
            pending = pending[whole:]


def _damaged() -> InputError:
    return InputError("It is damaged, cut short or no AcqKnowledge file; copy or save it again.")
