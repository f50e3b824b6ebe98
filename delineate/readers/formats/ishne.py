"""ISHNE Holter files, after Badilini (1998), "The ISHNE Holter standard output file format"."""

import binascii
import struct
from pathlib import Path

import numpy as np

from delineate.arrays import Floats
from delineate.errors import InputError
from delineate.readers.channels.names import TWELVE_LEADS
from delineate.readers.lazy_signals import BLOCK_BYTES, BlockCache, Frames, Stored
from delineate.readers.limits import MAX_PARSED_BYTES
from delineate.readers.request import Channel, Request, Trace
from delineate.readers.start_time import start_from_fields
from delineate.recording import SampleSource

_HEADER_BYTES = 522  # a block of free text may follow
_CHECKED_FROM = 10  # the checksum covers the header from here
# The checksum, the number of samples, where they start, the number of leads, their codes, their
# nanovolts a step, and the rate. What is skipped, the patient above all, is never looked at.
_HEADER = struct.Struct("<8xH4xI4xI130xh24s24x24s42xH")
_START = struct.Struct("<138x3h6x3h")  # day, month and year; hour, minute and second
_MAX_LEADS = 12
_MAX_PADDING_BYTES = 2**12  # after the samples, to fill a block of the disk
_FILLERS = b"\x00\x1a\x20\xff"
_LEAD_NAMES = dict(enumerate(("X", "Y", "Z", *TWELVE_LEADS, "ES", "AS", "AI"), start=2))
_NOT_GIVEN = 2**16 - 9  # -9, read without its sign
_LEAD_FAULT = -32768
_SAMPLE = np.dtype("<i2")


class _Body(Frames):
    def __init__(self, path: Path, start: int, n_frames: int, n_leads: int) -> None:
        super().__init__(n_frames, n_leads, BlockCache())
        self._path, self._start, self._n_leads = path.absolute(), start, n_leads

    def decode(self, first: int, last: int) -> Stored:
        offset = self._start + first * self._n_leads * _SAMPLE.itemsize
        values = np.fromfile(self._path, _SAMPLE, (last - first) * self._n_leads, offset=offset)
        return values.reshape(last - first, self._n_leads)


class _Lead(SampleSource):
    def __init__(self, body: _Body, column: int, gain: float) -> None:
        self._body, self._columns, self._gain = body, slice(column, column + 1), gain

    def __len__(self) -> int:
        return self._body.n_frames

    def read(self, start: int, stop: int) -> Floats:
        stored = self._body.take(start, stop, self._columns)[:, 0]
        return np.where(stored == _LEAD_FAULT, np.nan, stored * self._gain)


def read_traces(path: Path, request: Request) -> list[Trace]:
    size = path.stat().st_size
    with path.open("rb") as file:
        header = file.read(_HEADER_BYTES)
        if len(header) < _HEADER_BYTES:
            raise _damaged_header()
        checksum, n_stated, start, n_leads, codes, steps, rate = _HEADER.unpack_from(header)
        if not (
            1 <= n_leads <= _MAX_LEADS and _HEADER_BYTES <= start <= min(size, MAX_PARSED_BYTES)
        ):
            raise _damaged_header()
        header += file.read(start - _HEADER_BYTES)
    # Some writers leave it 0, and a tool that removes the patient's name may leave it as it was.
    if checksum not in (0, binascii.crc_hqx(header[_CHECKED_FROM:], 0xFFFF)):
        request.doubts.append("Its header fails its checksum; check the rate and the leads.")

    body = _Body(path, start, _count_frames(path, start, n_stated, n_leads, request), n_leads)
    fs = None if rate in (0, _NOT_GIVEN) else float(rate)
    codes = np.frombuffer(codes, "<i2", n_leads).tolist()
    names = [_LEAD_NAMES.get(code, f"ECG {number}") for number, code in enumerate(codes, 1)]
    day, month, year, hour, minute, second = _START.unpack_from(header)
    clock = start_from_fields(year, month, day, hour, minute, second)
    traces = []
    for index in request.shortlist([Channel(name, is_certain=True) for name in names]):
        nanovolts = float(np.frombuffer(steps, "<u2")[index])
        gain, unit = (1.0, None) if nanovolts in (0, _NOT_GIVEN) else (nanovolts, "nV")
        traces.append(Trace(_Lead(body, index, gain), fs, names[index], unit, clock=clock))
    return traces


def _count_frames(path: Path, start: int, n_stated: int, n_leads: int, request: Request) -> int:
    """Writers differ in whether they state the samples of one lead, or of all together."""
    frame_bytes = n_leads * _SAMPLE.itemsize
    n_bytes = path.stat().st_size - start
    n_frames = n_bytes // frame_bytes
    if n_frames == 0:
        raise InputError("It ends after its header; copy or export it again.")
    if n_stated in (0, n_frames):
        return n_frames
    n_filled = n_bytes - _measure_padding(path, start)
    if n_stated % n_leads == 0 and n_filled <= n_stated * _SAMPLE.itemsize <= n_bytes:
        n_stated //= n_leads
    if n_stated > n_frames:
        request.notes.append(
            f"It is cut short, with {n_frames:,} of the {n_stated:,} samples that its header "
            "states, and was read as far as it goes."
        )
        return n_frames
    if n_filled - n_stated * frame_bytes > _MAX_PADDING_BYTES:
        request.doubts.append("It is longer than its header says, and was read to its end.")
        return min(-(-n_filled // frame_bytes), n_frames)
    if n_stated < n_frames:
        request.notes.append("It is padded after its samples; the padding was left out.")
    return n_stated


def _measure_padding(path: Path, start: int) -> int:
    """Count the equal bytes with which a file ends, if they are of a kind that fills space."""
    end = size = path.stat().st_size
    with path.open("rb") as file:
        file.seek(size - 1)
        filler = file.read(1)
        while filler in _FILLERS and end > start:
            first = file.seek(max(end - BLOCK_BYTES, start))
            content = file.read(end - first).rstrip(filler)
            end = first + len(content)
            if content:
                break
    return size - end


def _damaged_header() -> InputError:
    return InputError("Its ISHNE header is damaged or cut short; copy or export it again.")
