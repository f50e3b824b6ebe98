"""NumPy's `.npy` and `.npz`. Nothing is ever unpickled."""

import zipfile
from functools import partial
from pathlib import Path

import numpy as np

from delineate.errors import InputError
from delineate.readers.formats.arrays.batch import find_batch, read_record
from delineate.readers.limits import check_unpacked_size
from delineate.readers.members import find_file, find_member, name_members
from delineate.readers.request import Request, Trace
from delineate.readers.tables.settings import Array
from delineate.readers.tables.variables import Variables, read_variables, split_columns


def list_recordings(path: Path) -> list[Path]:
    return name_members(path, _number_records(_map_file(path)))


def read_traces(path: Path, request: Request) -> list[Trace]:
    file = find_file(path).absolute()
    try:
        content = _unpack(file) if file.suffix.lower() == ".npz" else _map_file(file)
    except InputError:
        raise
    except ValueError as error:
        raise InputError(
            "It is cut short, or holds Python objects; save a plain array of numbers."
        ) from error
    if isinstance(content, dict):
        return read_variables(Variables.load({k: own.view for k, own in content.items()}), request)
    records = _number_records(content)
    position = find_member(path, records)
    if records:
        leads = split_columns(partial(_map_file, file, position))
        return read_record("", leads, position, len(records), {}, request)
    fields = content.dtype.names or ("",)
    loaders = {name: partial(_map_file, file, name or None) for name in fields}
    return read_variables(Variables.load(loaders), request)


def _number_records(array: Array) -> range:
    """Return the indices of a batch's records; none for any other array."""
    is_batch = array.dtype.kind in "iuf" and find_batch({"": array.shape}) is not None
    return range(len(array) if is_batch else 0)


def _map_file(path: Path, part: str | int | None = None) -> Array:
    """Return the array, one of its fields by name, or one of its records by index."""
    array: Array = np.load(path, mmap_mode="r", allow_pickle=False)
    return array if part is None else array[part]


def _unpack(path: Path) -> dict[str, Array]:
    with zipfile.ZipFile(path) as archive:
        check_unpacked_size(sum(member.file_size for member in archive.infolist()))
        arrays = {}
        for name in archive.namelist():
            with archive.open(name) as member:
                arrays[name.removesuffix(".npy")] = np.lib.format.read_array(member)
    return arrays
