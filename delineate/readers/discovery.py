"""Which files are recordings, told from their names and at most their first bytes."""

import os
import re
import zipfile
import zlib
from collections.abc import Iterable
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory

from delineate.readers import detection as formats
from delineate.readers.detection import sniff
from delineate.readers.formats.wfdb_record.header import find_header, is_header, list_parts
from delineate.readers.unpacking import is_gzip, strip_gzip, unpack_gzip

_PAPERWORK = re.compile(
    r"(?:readme|licen[sc]e|copying|changelog|changes|reference|requirements|sha\d+sums|md5sums)"
    r"(?:[-_]?(?:v\d+|original))?\.\w+|summary\.csv|dicomdir"
    r"|.*\.(?:(?:beats|waves|labels)\.csv|probabilities\.npy|check\.png)",
    re.IGNORECASE,
)


def find_recordings(path: str | os.PathLike[str]) -> list[Path]:
    """List the recordings in a folder and below it, or in a file of several, as paths for `read`.

    Any other path is returned as it is, as the one recording that it stands for.
    """
    root = Path(path).expanduser()
    if not root.is_dir():
        return _list_contents(root) or [root]
    files = []
    for folder, subfolders, names in os.walk(root):
        subfolders[:] = [name for name in subfolders if not name.startswith((".", "__MACOSX"))]
        files += [Path(folder, name) for name in names]
    return select_recordings(sorted(files))


def select_recordings(files: Iterable[Path]) -> list[Path]:
    """Keep the files that open a recording, and expand each file that holds several.

    Signal and annotation files, segments, a database's paperwork and this package's own outputs
    are left out. A damaged recording is kept, so that reading it reports the damage.
    """
    files = list(files)
    parts = {part for file in files if is_header(file) for part in source_files(file)[1:]}
    read_list = cache(_read_list)
    selected = []
    for file in files:
        name = strip_gzip(file).name
        if file in parts or name.startswith((".", "~$")) or _PAPERWORK.fullmatch(name):
            continue
        if _is_recording(file, read_list(file.parent)):
            contents = _list_contents(file)
            selected += [file] if contents is None else contents
    return selected


def holds_several(path: Path) -> bool:
    """Tell whether a file stands for any number of recordings, as a Health export does."""
    return path.is_file() and _list_contents(path) not in (None, [path])


def find_container(path: Path) -> Path | None:
    """Return the file of several recordings that a path leads into, if it does."""
    if path.exists():
        return None
    nearest = next((above for above in path.parents if above.exists()), None)
    return nearest if nearest and _find_container_format(nearest) else None


def recording_name(path: Path) -> str:
    """Return the stem of a recording's outputs.

    >>> recording_name(Path("night.csv.gz"))
    'night'
    """
    return strip_gzip(path).stem


def source_files(path: Path) -> list[Path]:
    """Return the files on disk that a recording is read from, the one that opens it first."""
    try:
        if container := find_container(path):
            return [container]
        header = find_header(path)
        return [header, *list_parts(header)] if header else [path]
    except OSError:
        return [path]


def _is_recording(file: Path, listed: set[str] | None) -> bool:
    kind = formats.BY_SUFFIX.get(strip_gzip(file).suffix.lower())
    if kind is formats.WFDB:
        return is_header(file)
    if kind is None:  # hospital systems name a DICOM file by a number, with no suffix
        unnamed = not file.suffix or file.suffix[1:].isdecimal()
        return unnamed and formats.DICOM.signs(sniff(file))
    if kind.shares_suffix:  # as other XML, or WFDB annotations in a .ecg file
        return any(known.shares_suffix for known in formats.find_signed(sniff(file)))
    if kind is formats.MOVESENSE:
        return re.search(rb'"Samples"\s*:\s*\[', sniff(file)) is not None
    if kind is formats.REPORT and b'"delineate-result"' in sniff(file.with_suffix(".json")):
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


def _find_container_format(file: Path) -> formats.Format | None:
    """Return the format of a file, if it is one that may hold several recordings."""
    named = formats.BY_SUFFIX.get(strip_gzip(file).suffix.lower())
    if named is formats.TEXT:
        named = next(iter(formats.find_signed(sniff(file))), None)
    return named if named and named.holds_several and file.is_file() else None


def _list_contents(file: Path) -> list[Path] | None:
    """List the recordings inside a file. Return None if its format holds one, or it is damaged."""
    kind = _find_container_format(file)
    if kind is None:
        return None
    try:
        if not is_gzip(file):
            return kind.list_recordings(file)
        with TemporaryDirectory() as folder:
            unpacked = unpack_gzip(file, Path(folder))
            return [file / path.relative_to(unpacked) for path in kind.list_recordings(unpacked)]
    except (OSError, EOFError, ValueError, NotImplementedError, zipfile.BadZipFile, zlib.error):
        return None
