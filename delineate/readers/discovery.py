"""Which files are recordings, told from their names and at most their first bytes."""

import os
import re
from collections.abc import Iterable
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory

from delineate.readers import detection as formats
from delineate.readers.companions import find_opener, list_companions
from delineate.readers.detection import sniff
from delineate.readers.formats.wfdb_record.header import is_header
from delineate.readers.unpacking import is_gzip, strip_gzip, unpack_gzip

_HIDDEN = (".", "~$")  # the second is the lock of an open workbook
_PAPERWORK = re.compile(
    r"(?:readme|licen[sc]e|copying|changelog|changes|reference|requirements|sha\d+sums|md5sums)"
    r"(?:[-_]?(?:v\d+|original))?\.\w+|summary\.csv|dicomdir"
    r"|.*\.(?:(?:beats|waves|labels)\.csv|probabilities\.npy|check\.png)"
    # What BIDS and MNE keep beside a recording:
    r"|participants\.tsv|sub-.*_(?:events|channels|electrodes|scans|sessions|stim)\.tsv"
    r"|.*[-_](?:epo|ave|ica|trans|cov|fwd|inv|src|bem|sol|proj|eve|annot|head|fiducials)\.fif",
    re.IGNORECASE,
)


def find_recordings(path: str | os.PathLike[str]) -> list[Path]:
    """List the recordings in a folder and below it, or in a file of several, as paths for `read`.

    Any other path is returned as it is, as the one recording that it stands for.
    """
    root = Path(path).expanduser()
    if not root.is_dir():
        return _list_contents(root) or [root]
    return select_recordings(list_files(root))


def list_files(root: Path) -> list[Path]:
    """List the files in a folder and below it, apart from those in hidden folders."""
    files = []
    for folder, subfolders, names in os.walk(root):
        subfolders[:] = [name for name in subfolders if not name.startswith((".", "__MACOSX"))]
        files += [Path(folder, name) for name in names]
    return sorted(files)


def select_recordings(files: Iterable[Path]) -> list[Path]:
    """Keep the files that open a recording, and expand each file that holds several.

    Signal and annotation files, segments, a database's paperwork and this package's own outputs
    are left out. A damaged recording is kept, so that reading it reports the damage.
    """
    files = list(files)
    parts = {part for file in files if _is_header(file) for part in source_files(file)[1:]}
    read_list = cache(_read_list)
    selected = []
    for file in files:
        name = strip_gzip(file).name
        if file in parts or name.startswith(_HIDDEN) or _PAPERWORK.fullmatch(name):
            continue
        if _is_recording(file, read_list(file.parent)):
            contents = _list_contents(file)
            selected += [file] if contents is None else contents
    return selected


def find_passed_over(files: Iterable[Path], recordings: Iterable[Path]) -> list[Path]:
    """Return the files that are not hidden, and neither a recording nor a companion of one."""
    openers = {find_container(path) or path for path in recordings}
    records = {path.with_suffix("") for path in openers if is_header(path)}
    others = [
        file
        for file in files
        if file not in openers and not file.name.startswith(_HIDDEN)
        if file.with_suffix("") not in records  # a WFDB record's signals and annotations
    ]
    if not others:
        return []
    companions = {_locate(file) for opener in openers for file in source_files(opener)}
    records = {file.with_suffix("") for file in companions if is_header(file)}  # of segments
    return [
        file
        for file in others
        if _locate(file) not in companions and _locate(file).with_suffix("") not in records
    ]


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
        opener = find_opener(path)
        return [opener, *list_companions(opener)]
    except OSError:
        return [path]


def _locate(file: Path) -> Path:
    return Path(os.path.abspath(file))  # noqa: PTH100 (a link keeps its own name)


def _is_header(file: Path) -> bool:
    """Tell a file that names its companions, which may have any name."""
    return is_header(file) or file.suffix.lower() == ".vhdr"


def _is_recording(file: Path, listed: set[str] | None) -> bool:
    kind = formats.BY_SUFFIX.get(strip_gzip(file).suffix.lower())
    if kind is formats.WFDB:
        return is_header(file)
    if kind is None:  # hospital systems name a DICOM file by a number, with no suffix
        unnamed = not file.suffix or file.suffix[1:].isdecimal()
        return unnamed and formats.DICOM.signs(sniff(file))
    if kind.shares_suffix:  # as other XML, or WFDB annotations in a .ecg file
        signed = formats.find_signed(sniff(file))
        return any(known.shares_suffix or known is formats.SCP for known in signed)
    if kind is formats.JSON:
        return _is_json_recording(file)
    if kind is formats.REPORT and b'"delineate-result"' in sniff(file.with_suffix(".json")):
        return False
    if kind in (formats.TEXT, formats.REPORT) and listed is not None:
        return not listed.isdisjoint((file.name, file.stem))  # else a database's table of subjects
    return source_files(file)[0] == file


def _is_json_recording(file: Path) -> bool:
    start = sniff(file)
    if re.search(rb'"(?:Samples|voltageMeasurements)"\s*:\s*\[', start):
        return True
    if not re.match(rb'\s*\{\s*"data"\s*:', start):  # as Health Auto Export begins
        return False
    from delineate.readers.formats.wearables.health_auto_export import has_ecg

    return has_ecg(file)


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
    except Exception:  # of any library; reading the file will report it
        return None
