"""AliveCor's `.atc` files, after the ATC File Format Specification 1.7."""

import struct
from pathlib import Path

import numpy as np

from delineate.errors import InputError
from delineate.readers.channels.names import TWELVE_LEADS
from delineate.readers.limits import check_unpacked_size
from delineate.readers.request import Channel, Request, Trace
from delineate.readers.start_time import parse_start

_FIRST_BLOCK = 12  # after the signature and the version
_BLOCK_HEAD = struct.Struct("<4sI")  # identifier, length
_CHECKSUM_BYTES = 4
_FORMAT = struct.Struct("<BHH")  # sample format, rate, nanovolts a step
_DATE_BYTES = 32  # with which the info block starts
_SIGNED_16_BIT = 1
_LEADS = {
    f"ecg{tag}".encode(): lead for tag, lead in zip(" 23456789abc", TWELVE_LEADS, strict=True)
}


def read_traces(path: Path, request: Request) -> list[Trace]:
    check_unpacked_size(path.stat().st_size)
    blocks = _split_blocks(path.read_bytes())
    tags = [tag for tag in _LEADS if tag in blocks]
    if len(blocks.get(b"fmt ", b"")) < _FORMAT.size or not tags:
        raise InputError("It lacks its format block or its ECG block; export it again.")
    sample_format, rate, nanovolts = _FORMAT.unpack_from(blocks[b"fmt "])
    if sample_format != _SIGNED_16_BIT:
        raise InputError(f"Its sample format {sample_format} is unknown; export it as EDF or PDF.")
    unit = "nV" if nanovolts else None
    clock = parse_start(blocks.get(b"info", b"")[:_DATE_BYTES].decode("latin-1"))
    traces = []
    for index in request.shortlist([Channel(_LEADS[tag]) for tag in tags]):
        block = blocks[tags[index]]
        steps = np.frombuffer(block, "<i2", len(block) // 2)
        samples = steps * float(nanovolts or 1)
        traces.append(Trace(samples, rate or None, _LEADS[tags[index]], unit, clock=clock))
    return traces


def _split_blocks(data: bytes) -> dict[bytes, bytes]:
    """Return the blocks by identifier, each checked against its sum."""
    blocks = {}
    position = _FIRST_BLOCK
    while len(data) - position >= _BLOCK_HEAD.size:
        tag, length = _BLOCK_HEAD.unpack_from(data, position)
        if tag == bytes(4):  # padding
            break
        end = position + _BLOCK_HEAD.size + length
        if end + _CHECKSUM_BYTES > len(data):
            raise InputError("It is cut short inside a block; copy or export it again.")
        block = data[position:end]
        stated = int.from_bytes(data[end : end + _CHECKSUM_BYTES], "little")
        # Recorders differ in whether they add up signed or unsigned bytes.
        sums = [int(np.frombuffer(block, kind).sum(dtype=np.int64)) % 2**32 for kind in "Bb"]
        if stated not in sums and (tag in _LEADS or tag == b"fmt "):
            raise InputError("A block fails its checksum, so it is damaged; export it again.")
        blocks[tag] = block[_BLOCK_HEAD.size :]
        position = end + _CHECKSUM_BYTES
    return blocks
