"""A corrected result with its lead as a WFDB record, which is what fine-tuning reads.

The record is written a chunk at a time, which `wfdb.wrsamp` cannot do.
"""

import math
import re
import zlib
from collections.abc import Iterable, Iterator
from pathlib import Path

import numpy as np

from delineate.arrays import Floats
from delineate.atomic import atomic_path, write_text
from delineate.recording import Recording
from delineate.report.files.guard import SIGNATURE, check_targets, refuse
from delineate.report.review.corrections import CHUNK, take_fingerprint
from delineate.report.save import make_stem, save_analysis
from delineate.result import Result

_MISSING = -(2**31)  # in WFDB's format 32
_FULL_SCALE_BITS = 30


def save_corrected(
    analysis: Result, folder: Path, outputs: Iterable[str], plot: str = "png"
) -> list[Path]:
    """Save as `save_analysis` does, and with the annotations the signal that they mark."""
    stem = make_stem(folder, analysis.recording.name)
    header, signal = _name_files(stem)
    check_targets(analysis, stem, [header, signal])
    comment = f"# {SIGNATURE} from signal {take_fingerprint(analysis.recording)}"
    if header.is_file() and comment.encode() not in header.read_bytes():
        raise refuse(header, "belongs to another recording of the same name")
    written = save_analysis(analysis, folder, outputs, plot)
    if Path(f"{stem}.waves") not in written:
        return written
    _write_record(analysis.recording, header, signal, comment)
    return [*written, header, signal]


def _name_files(stem: Path) -> tuple[Path, Path]:
    """Return the header and the signal file, whose name a header must be able to hold.

    >>> [path.name for path in _name_files(Path("out/a b.1"))]
    ['a b.1.hea', 'a_b_1_1086.dat']
    """
    name = re.sub(r"[^A-Za-z0-9_-]", "_", stem.name)
    if name != stem.name:
        name += f"_{zlib.crc32(stem.name.encode(errors='replace')) & 0xFFFF:04x}"
    return Path(f"{stem}.hea"), stem.with_name(f"{name}.dat")


def _write_record(recording: Recording, header: Path, signal: Path, comment: str) -> None:
    """Write the samples in 32 bits, with gaps as WFDB's missing value."""
    largest = max(
        float(np.abs(chunk[np.isfinite(chunk)]).max(initial=0)) for chunk in _read_chunks(recording)
    )
    gain = 2.0 ** (_FULL_SCALE_BITS - math.frexp(largest)[1])
    first, total = None, 0
    with atomic_path(signal) as scratch, scratch.open("wb") as file:
        for chunk in _read_chunks(recording):
            counts = np.where(np.isfinite(chunk), np.rint(chunk * gain), _MISSING).astype("<i4")
            first = int(counts[0]) if first is None else first
            total += int(counts.sum(dtype=np.int64))
            file.write(counts.tobytes())
        checksum = (total + 2**15) % 2**16 - 2**15
        units = recording.units or "NU"
        lead = re.sub(r"[^ -~]", "_", recording.lead or "ECG")
        write_text(  # before the signal lands: its comment shows a rerun that both are ours
            header,
            f"{signal.stem} 1 {recording.fs:.12g} {len(recording)}\n"
            f"{signal.name} 32 {gain!r}(0)/{units} 32 0 {first} {checksum} 0 {lead}\n"
            f"{comment}\n",
        )


def _read_chunks(recording: Recording) -> Iterator[Floats]:
    for start in range(0, len(recording), CHUNK):
        yield np.asarray(recording.read(start, start + CHUNK), np.float64)
