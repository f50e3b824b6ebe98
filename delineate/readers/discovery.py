"""Which files are recordings, told from their names and at most their first bytes."""

import os
import re
import zipfile
from collections.abc import Iterable
from functools import cache
from pathlib import Path

from delineate.readers import detection as formats
from delineate.readers.formats.health_export import find_archive, list_ecgs
from delineate.readers.formats.wfdb_header import find_header, list_parts

_PAPERWORK = re.compile(
    r"(?:readme|licen[sc]e|copying|changelog|changes|reference|requirements|sha\d+sums|md5sums)"
    r"(?:[-_]?(?:v\d+|original))?\.\w+|summary\.csv|dicomdir|.*\.(?:beats\.csv|waves\.csv|check\.png)",
    re.IGNORECASE,
)
_SNIFFED_BYTES = 4096


def find_recordings(path: str | os.PathLike[str]) -> list[Path]:
    """List the recordings in a folder and below it, or in a Health export, as paths for `read`.

    Any other path is returned as it is, as the one recording that it stands for.
    """
    root = Path(path).expanduser()
    if not root.is_dir():
        is_archive = root.suffix.lower() in formats.ARCHIVE.suffixes
        return (_list_archive(root) if is_archive else []) or [root]
    files = []
    for folder, subfolders, names in os.walk(root):
        subfolders[:] = [name for name in subfolders if not name.startswith((".", "__MACOSX"))]
        files += [Path(folder, name) for name in names]
    return select_recordings(sorted(files))


def select_recordings(files: Iterable[Path]) -> list[Path]:
    """Keep the files that open a recording, and put the ECGs of a Health export in its place.

    Signal and annotation files, segments, a database's paperwork and this package's own outputs
    are left out. A damaged recording is kept, so that reading it reports the damage.
    """
    files = list(files)
    parts = {part for file in files if file.suffix == ".hea" for part in source_files(file)[1:]}
    read_list = cache(_read_list)
    selected = []
    for file in files:
        if file in parts or file.name.startswith((".", "~$")) or _PAPERWORK.fullmatch(file.name):
            continue
        kind = formats.BY_SUFFIX.get(file.suffix.lower())
        if kind is formats.ARCHIVE:
            selected += _list_archive(file)
        elif _is_recording(file, kind, read_list(file.parent)):
            selected.append(file)
    return selected


def source_files(path: Path) -> list[Path]:
    """Return the files on disk that a recording is read from, the one that opens it first."""
    if archive := find_archive(path):
        return [archive]
    try:
        header = find_header(path)
        return [header, *list_parts(header)] if header else [path]
    except OSError:
        return [path]


def _is_recording(file: Path, kind: formats.Format | None, listed: set[str] | None) -> bool:
    if kind is None:  # hospital systems name a DICOM file by a number, with no suffix
        unnamed = not file.suffix or file.suffix[1:].isdecimal()
        return unnamed and formats.DICOM.signs(_sniff(file))
    if kind is formats.MOVESENSE:
        return re.search(rb'"Samples"\s*:\s*\[', _sniff(file)) is not None
    if kind is formats.REPORT and b'"delineate-result"' in _sniff(file.with_suffix(".json")):
        return False
    if kind in (formats.TEXT, formats.REPORT) and listed is not None:
        return not listed.isdisjoint((file.name, file.stem))  # else a database's table of subjects
    return source_files(file)[0] == file


def _read_list(folder: Path) -> set[str] | None:
    """Return the names in a PhysioNet folder's list of records, if it has one."""
    try:
        return set((folder / "RECORDS").read_text("utf-8-sig", errors="replace").splitlines())
    except OSError:
        return None


def _list_archive(archive: Path) -> list[Path]:
    try:
        return list_ecgs(archive)
    except (OSError, ValueError, NotImplementedError, zipfile.BadZipFile):
        return [archive]


def _sniff(file: Path) -> bytes:
    try:
        if not file.is_file():
            return b""
        with file.open("rb") as opened:
            return opened.read(_SNIFFED_BYTES)
    except OSError:
        return b""
