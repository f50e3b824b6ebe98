"""Give an open file, or the content of a gzip file, a path that a format's reader can open."""

import gzip
import io
import os
from collections.abc import Iterator
from pathlib import Path
from typing import IO

from delineate.errors import InputError
from delineate.readers.limits import MAX_COPIED_BYTES, check_packing, check_unpacked_size

GZIP_SUFFIX = ".gz"
GZIP_SIGNATURE = b"\x1f\x8b\x08"

_BLOCK_BYTES = 2**20


def find_path(file: IO[bytes]) -> Path | None:
    """Return the path of an open file, if reading that path gives the same bytes."""
    raw = getattr(file, "raw", file)
    if not isinstance(raw, io.FileIO) or not isinstance(raw.name, str | os.PathLike):
        return None
    path = Path(raw.name)
    if raw.closed or not raw.readable() or not path.is_file() or file.tell() != 0:
        return None
    return path if os.path.samestat(os.fstat(raw.fileno()), path.stat()) else None


def name_stream(file: IO[bytes]) -> Path:
    """Return the name of an upload or of an archive's member, whose suffix may tell its format."""
    name = getattr(file, "name", None)
    last = Path(name).name if isinstance(name, str | os.PathLike) else ""
    is_usable = last.strip(".") and last.isprintable() and not last.startswith("<")  # as <stdin>
    return Path(last if is_usable else "recording")


def copy_stream(file: IO[bytes], target: Path) -> Path:
    """Write the rest of an open file to `target`."""
    if getattr(file, "closed", False):
        raise InputError("The file is closed; read it inside its with block.")
    if not isinstance(file.read(0), bytes):
        raise InputError('The file is open as text; open it with mode "rb".')
    for size in _copy_blocks(file, target):
        check_unpacked_size(size, MAX_COPIED_BYTES)
    return target


def is_gzip(path: Path) -> bool:
    with path.open("rb") as file:
        return file.read(len(GZIP_SIGNATURE)) == GZIP_SIGNATURE


def unpack_gzip(path: Path, folder: Path) -> Path:
    """Unpack a gzip file into a folder, and stop as soon as it has grown beyond reason."""
    target = folder / "unpacked" / strip_gzip(path).name
    with path.open("rb") as packed, gzip.GzipFile(fileobj=packed) as content:
        for size in _copy_blocks(content, target):
            check_unpacked_size(size, MAX_COPIED_BYTES)
            check_packing(packed.tell(), size)
    return target


def strip_gzip(path: Path) -> Path:
    return path.with_suffix("") if path.suffix.lower() == GZIP_SUFFIX else path


def _copy_blocks(source: IO[bytes] | gzip.GzipFile, target: Path) -> Iterator[int]:
    """Yield the number of bytes copied so far, after each block."""
    target.parent.mkdir(exist_ok=True)
    with target.open("wb") as copy:
        while block := source.read(_BLOCK_BYTES):
            copy.write(block)
            yield copy.tell()
