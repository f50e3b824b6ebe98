"""The bytes of a WFDB annotation file, with a stamp that tells ours from an edited one.

They are packed here because `wfdb.wrann` refuses an empty file and many record names, and loops in
Python over the million marks of a day.
"""

import re
import zlib
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from delineate.arrays import Ints

# WFDB's code for each symbol. A word holds a code in 6 bits and the time since the last in 10.
CODES = {"N": 1, "V": 5, "S": 9, "Q": 13, "~": 14, '"': 22, "p": 24, "t": 27, "+": 28}
CODES |= {"[": 32, "]": 33, "(": 39, ")": 40}
_SKIP, _SUBTYPE, _CHANNEL, _AUX = 59, 61, 62, 63  # words that qualify an annotation
_MAX_STEP = 1023
_MAX_SKIP = 2**31 - 1
_STAMP = re.compile(rb"delineate (model|corrected) ([0-9a-f]{8})")  # of even length: no padding


class Marks(NamedTuple):
    """Many plain annotations of one signal, in the order of time."""

    samples: Ints
    codes: Ints
    channel: int = 0


class Remark(NamedTuple):
    """One annotation with a note or a subtype. It comes before the marks at its sample."""

    sample: int
    symbol: str
    note: str = ""
    subtype: int = 0


def encode_file(
    signals: Sequence[Marks], remarks: Sequence[Remark], fs: float, corrected: bool
) -> bytes:
    """Merge annotations by time into a file. Remarks go to the first of the signals."""
    first = Marks(
        np.array([remark.sample for remark in remarks], np.int64),
        np.array([CODES[remark.symbol] for remark in remarks], np.int64),
        signals[0].channel,
    )
    parts = [first, *signals]
    samples = np.concatenate([part.samples for part in parts])
    codes = np.concatenate([part.codes.astype(np.uint16) for part in parts])
    channels = np.concatenate([np.full(len(part.codes), part.channel, np.int16) for part in parts])
    order = np.argsort(samples, kind="stable")
    steps, codes, channels = np.diff(samples[order], prepend=0), codes[order], channels[order]
    switches = np.where(np.diff(channels, prepend=np.int16(0)) != 0, channels, -1)

    body, done = [], 0
    for place in np.flatnonzero(order < len(remarks)).tolist():
        rows = slice(done, place + 1)
        body += [_pack(steps[rows], codes[rows], switches[rows]), _qualify(remarks[order[place]])]
        done = place + 1
    marks = b"".join([*body, _pack(steps[done:], codes[done:], switches[done:]), bytes(2)])

    origin = "corrected" if corrected else "model"
    notes = (f"## time resolution: {fs:.12g}", f"delineate {origin} {zlib.crc32(marks):08x}")
    at_start = bytes([0, CODES['"'] << 2])
    return b"".join(at_start + _qualify(Remark(0, '"', note)) for note in notes) + marks


def find_origin(content: bytes) -> str | None:
    """Return "model" or "corrected" for a file of ours, "edited" if it has changed since."""
    stamp = _STAMP.search(content, 0, 100)
    if stamp is None:
        return None
    marks = content[stamp.end() :]
    return stamp[1].decode() if zlib.crc32(marks) == int(stamp[2], 16) else "edited"


def _pack(steps: Ints, codes: Ints, switches: Ints) -> bytes:
    """Pack annotations from the time since the last, and the signal to switch to, or -1."""
    if len(steps) and steps.max() > _MAX_SKIP:  # code 0 is no annotation: it only passes time
        at = int(steps.argmax())
        steps = np.insert(steps, at, _MAX_SKIP)
        steps[at + 1] -= _MAX_SKIP
        return _pack(steps, np.insert(codes, at, 0), np.insert(switches, at, -1))
    far = steps > _MAX_STEP
    near_step = np.where(far, codes == 0, steps)  # a word of zeros would end the file
    skip = steps - near_step
    words = np.empty((len(steps), 5), "<u2")
    words[:, 0] = _SKIP << 10
    words[:, 1] = skip >> 16
    words[:, 2] = skip & 0xFFFF
    words[:, 3] = codes << 10 | near_step
    words[:, 4] = _CHANNEL << 10 | (switches & 0xFF).astype(np.uint16)
    used = np.column_stack([far, far, far, np.ones_like(far), switches >= 0])
    return bytes(words[used].tobytes())


def _qualify(remark: Remark) -> bytes:
    subtype = bytes([remark.subtype & 0xFF, _SUBTYPE << 2]) if remark.subtype else b""
    if not remark.note:
        return subtype
    text = remark.note.encode("ascii")
    return subtype + bytes([len(text), _AUX << 2]) + text + bytes(len(text) % 2)
