"""A corrected result with its leads as a WFDB record, which is what fine-tuning reads.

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
from delineate.report.files.guard import SIGNATURE, check_targets, is_ours, refuse
from delineate.result import Result
from delineate.review.corrections.fingerprint import CHUNK, take_fingerprint
from delineate.review.packed_signal import list_leads
from delineate.saving.outputs import choose_outputs, make_stem, save_analysis

_MISSING = -(2**31)  # in WFDB's format 32
_FULL_SCALE_BITS = 30


def save_corrected(
    analysis: Result,
    folder: Path,
    outputs: Iterable[str],
    plot: str = "png",
    name: str | None = None,
) -> list[Path]:
    """Save as `save_analysis` does, and with the annotations the signal that they mark."""
    stem = make_stem(folder, analysis.recording.name if name is None else name)
    header, signal = _name_files(stem)
    outputs = choose_outputs(outputs, plot)
    if _is_input(header, analysis) or "wfdb" not in outputs:  # no signal is wanting
        return save_analysis(analysis, folder, outputs, plot, name)

    check_targets(analysis, stem, [header, signal])
    leads = [lead.recording for lead in list_leads(analysis)]
    comments = [f"# {SIGNATURE} from signal {take_fingerprint(lead)}" for lead in leads]
    if header.is_file() and not any(text.encode() in header.read_bytes() for text in comments):
        raise refuse(header, "belongs to another recording of the same name")
    written = save_analysis(analysis, folder, outputs, plot, name)
    _write_record(leads, header, signal, comments)
    return [*written, header, signal]


def remove_record(analysis: Result, stem: Path) -> None:
    """Delete the signal that was saved with a correction, so that training no longer takes it."""
    header, signal = _name_files(stem)
    if is_ours(header) and not _is_input(header, analysis):
        signal.unlink(missing_ok=True)
        header.unlink()


def _is_input(header: Path, analysis: Result) -> bool:
    inputs = [file for file in analysis.recording.files if file.is_file()]
    return header.is_file() and any(map(header.samefile, inputs))


def _name_files(stem: Path) -> tuple[Path, Path]:
    """Return the header and the signal file, whose name a header must be able to hold.

    >>> [path.name for path in _name_files(Path("out/a b.1"))]
    ['a b.1.hea', 'a_b_1_1086.dat']
    """
    name = re.sub(r"[^A-Za-z0-9_-]", "_", stem.name)
    if name != stem.name:
        name += f"_{zlib.crc32(stem.name.encode(errors='replace')) & 0xFFFF:04x}"
    return Path(f"{stem}.hea"), stem.with_name(f"{name}.dat")


def _write_record(leads: list[Recording], header: Path, signal: Path, comments: list[str]) -> None:
    """Write the samples in 32 bits, with gaps as WFDB's missing value."""
    gains = [_choose_gain(lead) for lead in leads]
    first_frame, totals = None, np.zeros(len(leads), np.int64)
    with atomic_path(signal) as scratch, scratch.open("wb") as file:
        for chunks in zip(*map(_read_chunks, leads), strict=True):
            frames = np.column_stack(chunks)
            counts = np.where(np.isfinite(frames), np.rint(frames * gains), _MISSING).astype("<i4")
            first_frame = counts[0] if first_frame is None else first_frame
            totals += counts.sum(axis=0, dtype=np.int64)
            file.write(counts.tobytes())
        assert first_frame is not None  # a recording is never empty
        checksums = (totals + 2**15) % 2**16 - 2**15
        lines = [f"{signal.stem} {len(leads)} {leads[0].fs:.12g} {len(leads[0])}"]
        for lead, gain, first, checksum in zip(leads, gains, first_frame, checksums, strict=True):
            units, name = lead.units or "NU", re.sub(r"[^ -~]", "_", lead.lead or "ECG")
            lines.append(f"{signal.name} 32 {gain!r}(0)/{units} 32 0 {first} {checksum} 0 {name}")
        # Before the signal lands: the header's comments show a rerun that both files are ours.
        write_text(header, "\n".join([*lines, *comments, ""]))


def _choose_gain(recording: Recording) -> float:
    """Return the power of two that brings the largest sample just within the full scale."""
    largest = max(
        float(np.abs(chunk[np.isfinite(chunk)]).max(initial=0)) for chunk in _read_chunks(recording)
    )
    return 2.0 ** (_FULL_SCALE_BITS - math.frexp(largest)[1])


def _read_chunks(recording: Recording) -> Iterator[Floats]:
    for start in range(0, len(recording), CHUNK):
        yield np.asarray(recording.read(start, start + CHUNK), np.float64)
