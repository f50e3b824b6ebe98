"""Open a file with the reader of its format."""

import warnings
from collections.abc import Sequence
from contextlib import ExitStack
from dataclasses import replace
from os import PathLike
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import IO, Any, Literal, overload

import numpy as np

from delineate.errors import InputError, InputWarning
from delineate.readers import detection, unpacking
from delineate.readers.assembly import Origin, assemble
from delineate.readers.companions import find_opener, is_physio
from delineate.readers.digitiser.options import ReportScale
from delineate.readers.discovery import find_container, recording_name, source_files
from delineate.readers.failures import explain_errors
from delineate.readers.formats.laboratory.mne_raw import is_raw, read_raw
from delineate.readers.request import LeadChoice, Request
from delineate.recording import MultiLeadRecording, Recording, as_rate

File = str | PathLike[str] | IO[bytes]


@overload
def read(  # type: ignore[overload-overlap]
    path: File,
    lead: Literal["all"],
    fs: float | None = None,
    *,
    scale: ReportScale | None = None,
) -> MultiLeadRecording: ...
@overload
def read(  # type: ignore[overload-overlap]
    path: File,
    lead: str | int | None = None,
    fs: float | None = None,
    *,
    scale: ReportScale | None = None,
) -> Recording: ...
@overload
def read(
    path: File,
    lead: Sequence[str | int],
    fs: float | None = None,
    *,
    scale: ReportScale | None = None,
) -> MultiLeadRecording: ...
def read(
    path: File,
    lead: LeadChoice = None,
    fs: float | None = None,
    *,
    scale: ReportScale | None = None,
) -> Recording | MultiLeadRecording:
    """Read one lead of an ECG file, or several.

    Args:
        path: A file in any known format, a WFDB record's name, a path from `find_recordings`,
            a file that is open in binary mode, or an MNE `Raw`.
        lead: A channel's name in any case, or its index from 0. By default II, I, or any ECG.
            "all", a list such as `["II", "V1"]`, or "II,V1" gives a `MultiLeadRecording`.
        fs: The rate in Hz, for a file that does not state it. It overrides a file that does.
        scale: The paper speed and gain of a PDF or a picture that does not show them.

    Raises:
        InputError: If the file cannot be used. The message starts with its path.

    Warns:
        InputWarning: If the reading rests on an assumption, or `fs` contradicts the file.
    """
    recording, request = (
        _read_raw(path, lead, fs) if is_raw(path) else _read_file(path, lead, fs, scale)
    )
    for doubt in dict.fromkeys(request.doubts):
        warnings.warn(doubt, InputWarning, stacklevel=2)
    return recording


def _read_raw(
    raw: Any, lead: LeadChoice, fs: float | None
) -> tuple[Recording | MultiLeadRecording, Request]:
    """A `Raw` can be changed in place, so its samples are copied."""
    stored = next(filter(None, raw.filenames), None)
    name = recording_name(Path(stored)) if stored else "recording"
    with explain_errors(Path(name)), np.errstate(all="ignore"):
        request = Request(lead, None if fs is None else as_rate(fs))
        origin = Origin(Path(name), name, files=(), is_lasting=False)
        return assemble(read_raw(raw, request), request, origin), request


def _read_file(
    path: File, lead: LeadChoice, fs: float | None, scale: ReportScale | None
) -> tuple[Recording | MultiLeadRecording, Request]:
    with ExitStack() as scratch:
        file, origin = _locate(path, scratch)
        with explain_errors(origin.path):
            request = Request(lead, None if fs is None else as_rate(fs), scale, file)
            whole = find_container(file) or file
            if unpacking.is_gzip(whole):
                inner_path = file.relative_to(whole)
                whole = unpacking.unpack_gzip(whole, _make_folder(scratch))
                file, origin = whole / inner_path, replace(origin, is_lasting=False)
            kind = detection.BIDS if is_physio(whole) else detection.detect_format(whole)
        with (
            explain_errors(origin.path, f"{kind.title} file"),
            warnings.catch_warnings(),
            np.errstate(all="ignore"),
        ):
            # Their warnings are about styles and metadata, and may quote a patient's details.
            warnings.filterwarnings("ignore", module=r"openpyxl|pydicom|scipy\.io|bioread")
            return assemble(kind.read_traces(file, request), request, origin), request


def _locate(given: File, scratch: ExitStack) -> tuple[Path, Origin]:
    """Return the file to parse, and what the recording is to say of where it came from."""
    if isinstance(given, str | PathLike):
        return _locate_path(Path(given).expanduser())
    if not hasattr(given, "read"):
        raise InputError(
            f"read() takes a path or an open file, not {type(given).__name__}; "
            "wrap bytes in io.BytesIO, or pass samples to analyze()."
        )
    if path := unpacking.find_path(given):
        return _locate_path(path)
    name = unpacking.name_stream(given)
    with explain_errors(name):
        copy = unpacking.copy_stream(given, _make_folder(scratch) / name)
    return copy, Origin(name, recording_name(name), files=(), is_lasting=False)


def _locate_path(file: Path) -> tuple[Path, Origin]:
    with explain_errors(file):
        if not find_container(file):
            file = find_opener(file)
            if file.is_dir():
                raise InputError("It is a folder; give one recording in it.")
            if not file.is_file():
                raise InputError("There is no such file; check the path.")
        return file, Origin(file, recording_name(file), source_files(file))


def _make_folder(scratch: ExitStack) -> Path:
    return Path(scratch.enter_context(TemporaryDirectory(prefix="delineate-")))
