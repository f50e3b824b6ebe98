"""MATLAB files up to version 7, through SciPy."""

import struct
import zlib
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from scipy.io import loadmat

from delineate.errors import InputError
from delineate.readers.formats.arrays.layouts import read_layout
from delineate.readers.limits import check_unpacked_size
from delineate.readers.request import Request, Trace
from delineate.readers.tables.settings import Array
from delineate.readers.tables.variables import Variables

_HEADER_BYTES = 128
_TAG_BYTES = 8
_COMPRESSED = 15


def read_traces(path: Path, request: Request) -> list[Trace]:
    check_unpacked_size(_measure_unpacked(path))
    contents = loadmat(path, appendmat=False, simplify_cells=True)
    variables = Variables.load({name: array.view for name, array in _flatten("", contents)})
    return read_layout(path, variables, request)


def _measure_unpacked(path: Path) -> int:
    """Add up the sizes that the variables declare, inflating only the first bytes of each."""
    size = path.stat().st_size
    with path.open("rb") as file:
        header = file.read(_HEADER_BYTES)
        if header[-2:] not in (b"IM", b"MI"):  # version 4, which has no compression
            return size
        tag = struct.Struct("<II" if header.endswith(b"IM") else ">II")
        total = 0
        while size - file.tell() >= _TAG_BYTES:
            kind, length = tag.unpack(file.read(_TAG_BYTES))
            end = file.tell() + length
            if end > size:
                raise InputError("It is cut short inside a variable; copy or save it again.")
            if kind == _COMPRESSED:
                _, length = tag.unpack(zlib.decompressobj().decompress(file.read(1024), _TAG_BYTES))
            total += length
            file.seek(end)
    return total


def _flatten(name: str, value: object) -> Iterator[tuple[str, Array]]:
    """Yield the arrays inside structures and cells, under dotted names."""
    if isinstance(value, dict):
        for key, item in value.items():
            if not key.startswith("__"):
                yield from _flatten(f"{name}.{key}" if name else key, item)
    elif isinstance(value, list) or (isinstance(value, np.ndarray) and value.dtype == object):
        items = value if isinstance(value, list) else value.ravel().tolist()
        if all(isinstance(item, str) for item in items):
            yield name, np.array(items, str)
        else:
            for index, item in enumerate(items):
                yield from _flatten(f"{name} {index}", item)
    elif isinstance(value, np.ndarray | np.generic | str | int | float):
        yield name, np.asarray(value)
