"""Which files make up a WFDB record, without the cost of importing `wfdb`."""

from pathlib import Path

NULL_NAME = "~"  # in place of a segment or a signal file: there is none

_MAX_HEADER_BYTES = 2**22


def read_fields(header: Path) -> list[list[str]]:
    """Return the fields of the record line, then of each signal or segment line."""
    with header.open("rb") as file:
        text = file.read(_MAX_HEADER_BYTES).decode("utf-8-sig", errors="replace")
    lines = [line.split() for line in text.splitlines()]
    return [fields for fields in lines if fields and not fields[0].startswith("#")] or [[]]


def list_parts(header: Path) -> list[Path]:
    """Return the signal files of a record, and the headers of its segments."""
    names, segmented = _list_names(header)
    parts = [header.parent / (f"{name}.hea" if segmented else name) for name in names]
    if segmented:
        present = [part for part in parts if part.is_file()]
        parts += [header.parent / name for part in present for name in _list_names(part)[0]]
    return list(dict.fromkeys(parts))


def find_header(path: Path) -> Path | None:
    """Return the header that a path stands for: itself, a record's name, or its signal file."""
    if path.suffix == ".hea":
        return path
    if not path.is_file():
        named = Path(f"{path}.hea")
        return named if named.is_file() else None
    beside = path.with_suffix(".hea")
    is_part = path.suffix.lower() != ".edf" and beside.is_file() and path in list_parts(beside)
    return beside if is_part else None


def _list_names(header: Path) -> tuple[list[str], bool]:
    record, *lines = read_fields(header)
    names = [fields[0] for fields in lines if fields[0] != NULL_NAME]
    usable = [name for name in names if name.isprintable() and len(name) < 200 and "/" not in name]
    return usable, bool(record) and "/" in record[0]
