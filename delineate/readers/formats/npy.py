"""NumPy's `.npy` and `.npz`. Nothing is ever unpickled."""

import zipfile
from functools import partial
from pathlib import Path

import numpy as np

from delineate.errors import InputError
from delineate.readers.limits import check_unpacked_size
from delineate.readers.request import Request, Trace
from delineate.readers.tables.variables import Array, read_variables


def read_traces(path: Path, request: Request) -> list[Trace]:
    try:
        if path.suffix.lower() == ".npz":
            variables = {name: array.view for name, array in _unpack(path).items()}
            return read_variables(variables, request)
        fields = _map_file(path).dtype.names or ("",)
    except InputError:
        raise
    except ValueError as error:
        raise InputError(
            "It is cut short, or holds Python objects; save a plain array of numbers."
        ) from error
    return read_variables({f: partial(_map_file, path.absolute(), f) for f in fields}, request)


def _map_file(path: Path, field: str = "") -> Array:
    array: Array = np.load(path, mmap_mode="r", allow_pickle=False)
    return array[field] if field else array


def _unpack(path: Path) -> dict[str, Array]:
    with zipfile.ZipFile(path) as archive:
        check_unpacked_size(sum(member.file_size for member in archive.infolist()))
        arrays = {}
        for name in archive.namelist():
            with archive.open(name) as member:
                arrays[name.removesuffix(".npy")] = np.lib.format.read_array(member)
    return arrays
