"""Recordings that are several files: which one opens it, and which go with that one."""

import re
from itertools import count, takewhile
from pathlib import Path

from delineate.readers.formats.wfdb_record import header as wfdb

_MAX_HEADER_BYTES = 2**22
_OPENED_BY = {".eeg": ".vhdr", ".vmrk": ".vhdr", ".dat": ".vhdr", ".fdt": ".set"}
_PHYSIO = re.compile(r"(.+)_physio\.tsv(?:\.gz)?")
_FIF_PART = re.compile(r"(.*(?:raw|sss|[em]eg))-\d+(\.fif)|(.*_split-)\d\d(_\w+\.fif)")
_BIDS_LEVELS = 4  # of folders: the data type, the session, the subject and the dataset


def find_opener(path: Path) -> Path:
    """Return the file that opens the recording which a path names or belongs to."""
    if header := wfdb.find_header(path):
        return header
    candidates = []
    if suffix := _OPENED_BY.get(path.suffix.lower()):
        candidates = [path.with_suffix(suffix), path.with_suffix(suffix.upper())]
    elif path.name.endswith("_physio.json"):
        candidates = [path.with_suffix(".tsv.gz"), path.with_suffix(".tsv")]
    elif part := _FIF_PART.fullmatch(path.name):
        candidates = [path.with_name(part[1] + part[2] if part[1] else f"{part[3]}01{part[4]}")]
    return next((own for own in candidates if own.is_file() and path in list_companions(own)), path)


def list_companions(opener: Path) -> list[Path]:
    """Return the other files that a recording is read from."""
    suffix = opener.suffix.lower()
    if wfdb.is_header(opener):
        return wfdb.list_parts(opener)
    if suffix == ".vhdr":
        named = (find_brainvision_file(opener, key) for key in ("DataFile", "MarkerFile"))
        return [file for file in named if file.is_file()]
    if suffix == ".set":
        samples = wfdb.find_part(opener, f"{opener.stem}.fdt")
        return [samples] if samples.is_file() else []
    if suffix == ".fif":
        return _list_fif_parts(opener)
    return list_sidecars(opener)


def read_brainvision_field(header: Path, key: str) -> str:
    """Return the value of a line such as `DataFile=a.eeg`, or "" if there is none."""
    with header.open("rb") as file:
        content = file.read(_MAX_HEADER_BYTES)
    match = re.search(rb"(?im)^%b[ \t]*=([^\r\n]{0,200})" % key.encode(), content)
    value = match[1].strip() if match else b""
    try:
        return value.decode()
    except UnicodeDecodeError:
        return value.decode("cp1252", errors="replace")


def find_brainvision_file(header: Path, key: str) -> Path:
    """Return the file that a header names, or its namesake where all three have been renamed."""
    name = read_brainvision_field(header, key)
    name = name if name and name.isprintable() else header.stem
    named = wfdb.find_part(header, name)
    renamed = wfdb.find_part(header, header.stem + Path(name).suffix)
    return renamed if renamed.is_file() and renamed != header else named


def is_physio(path: Path) -> bool:
    """Tell a physiological recording of a BIDS dataset by its name."""
    return _PHYSIO.fullmatch(path.name) is not None


def list_sidecars(path: Path) -> list[Path]:
    """Return the JSON files that describe a BIDS recording, the one that counts most first.

    By BIDS's inheritance, a file applies if it lies in the recording's folder or above it, and each
    part of its name, such as `task-rest`, is also in the recording's.
    """
    named = _PHYSIO.fullmatch(path.name)
    if named is None:
        return []
    entities = {*named[1].split("_"), "physio"}
    sidecars = []
    for level, folder in enumerate(list(path.absolute().parents)[:_BIDS_LEVELS]):
        found = (path.parent if level == 0 else folder).glob("*physio.json")
        fitting = [file for file in found if set(file.stem.split("_")) <= entities]
        sidecars += sorted(fitting, key=lambda file: -len(file.name))
        if (folder / "dataset_description.json").is_file():
            break
    return sidecars


def _list_fif_parts(first: Path) -> list[Path]:
    """MNE continues a large `a_raw.fif` in `a_raw-1.fif`, and BIDS `split-01` in `split-02`."""
    if "_split-01_" in first.name:
        names = (first.name.replace("_split-01_", f"_split-{n:02}_") for n in count(2))
    else:
        names = (f"{first.stem}-{n}{first.suffix}" for n in count(1))
    parts = (first.with_name(name) for name in names)
    return list(takewhile(lambda part: part.is_file() and _FIF_PART.fullmatch(part.name), parts))
