"""Waves and AF episodes as a WFDB annotation file.

The bytes are packed here because `wfdb.wrann` refuses an empty file and many record names, and
loops in Python over the million marks of a day.
"""

import re
import zlib

import numpy as np

from delineate.arrays import Ints
from delineate.result import Result

# WFDB's annotation codes. A word holds a code in 6 bits and the time since the last in 10.
_PEAK_CODES = {"p": 24, "qrs": 1, "t": 27}
_NOTE, _RHYTHM, _ONSET, _OFFSET, _SKIP, _AUX = 22, 28, 39, 40, 59, 63
_MAX_STEP = 1023
_MAX_SKIP = 2**31 - 1
_STAMP = re.compile(rb"delineate (model|corrected) ([0-9a-f]{8})")  # of even length: no padding


def encode_annotations(analysis: Result) -> bytes:
    """Return `( p ) ( N ) ( t )` for the waves, and `+` with `(AFIB` or `(N` at rhythm changes."""
    waves = analysis.waves
    points = waves[["onset", "peak", "offset"]].to_numpy(np.int64)
    codes = np.tile([_ONSET, 0, _OFFSET], (len(waves), 1))
    codes[:, 1] = waves["wave"].map(_PEAK_CODES).to_numpy(np.int64)

    body, done, time = [], 0, 0
    for sample, rhythm in _list_changes(analysis):
        upto = int(np.searchsorted(points[:, 2], sample))
        if upto < len(points):  # a change inside a wave moves to its onset, out of the brackets
            sample = min(sample, int(points[upto, 0]))
        samples = np.append(points[done:upto], sample)
        body += [_pack(samples, np.append(codes[done:upto], _RHYTHM), time), _pack_text(rhythm)]
        done, time = upto, sample
    body += [_pack(points[done:].ravel(), codes[done:].ravel(), time), bytes(2)]
    marks = b"".join(body)

    origin = "corrected" if analysis.settings.get("corrected") else "model"
    notes = (
        f"## time resolution: {analysis.recording.fs:.12g}",
        f"delineate {origin} {zlib.crc32(marks):08x}",
    )
    note = _pack(np.array([0]), np.array([_NOTE]), 0)
    return b"".join(note + _pack_text(text) for text in notes) + marks


def find_origin(content: bytes) -> str | None:
    """Return "model" or "corrected" for a file of ours, "edited" if it has changed since."""
    stamp = _STAMP.search(content, 0, 100)
    if stamp is None:
        return None
    marks = content[stamp.end() :]
    return stamp[1].decode() if zlib.crc32(marks) == int(stamp[2], 16) else "edited"


def _list_changes(analysis: Result) -> list[tuple[int, str]]:
    """As in the MIT-BIH AF database, `(N` stands for every rhythm that is not AF."""
    fs, length = analysis.recording.fs, len(analysis.recording)
    changes = {0: "(N"} if analysis.rhythm.episodes else {}
    for episode in analysis.rhythm.episodes:
        changes[round(episode.start_s * fs)] = "(AFIB"
        changes[round(episode.end_s * fs)] = "(N"
    return sorted(change for change in changes.items() if change[0] < length)


def _pack(samples: Ints, codes: Ints, time: int) -> bytes:
    steps = np.diff(samples, prepend=time)
    if len(steps) and steps.max() > _MAX_SKIP:  # code 0 is no annotation: it only passes time
        at = int(steps.argmax())
        stop = samples[at] - steps[at] + _MAX_SKIP
        return _pack(np.insert(samples, at, stop), np.insert(codes, at, 0), time)
    far = steps > _MAX_STEP
    near_step = np.where(far, codes == 0, steps)  # a word of zeros would end the file
    skip = steps - near_step
    words = np.column_stack(
        [np.full(len(steps), _SKIP << 10), skip >> 16, skip & 0xFFFF, codes << 10 | near_step]
    )
    used = np.column_stack([far, far, far, np.ones_like(far)])
    return bytes(words[used].astype("<u2").tobytes())


def _pack_text(text: str) -> bytes:
    return bytes([len(text), _AUX << 2]) + text.encode("ascii") + bytes(len(text) % 2)
