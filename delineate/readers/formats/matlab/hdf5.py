"""MATLAB 7.3 files, which are HDF5, through `h5py`. Long signals stay in the file."""

import math
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import h5py
import numpy as np

from delineate.arrays import Floats
from delineate.errors import InputError
from delineate.readers.lazy_signals import BlockCache, Frames, Stored
from delineate.readers.limits import check_channel_count, check_packing, check_unpacked_size
from delineate.readers.request import Request, Trace
from delineate.readers.tables.variables import Array, read_variables
from delineate.recording import SampleSource

_MAX_LOADED_VALUES = 2**12  # a larger array can only be a signal
_MAX_OBJECTS = 10_000
_NUMERIC_CLASSES = ("double", "single", "int", "uint")


class _Matrix(Frames):
    """A dataset with time along its longest axis, and channels along at most one other."""

    def __init__(self, path: Path, dataset: Any, cache: BlockCache) -> None:
        self._path, self._name, self._shape = path.absolute(), dataset.name, dataset.shape
        self._time_axis = int(np.argmax(self._shape))
        self.width = math.prod(self._shape) // max(self._shape)
        super().__init__(max(self._shape), self.width, cache)

    def decode(self, first: int, last: int) -> Stored:
        part = [slice(None)] * len(self._shape)
        part[self._time_axis] = slice(first, last)
        with h5py.File(self._path, "r", locking=False) as file:
            block: Stored = file[self._name][tuple(part)]
        return np.moveaxis(block, self._time_axis, 0).reshape(last - first, self.width)


class _Column(SampleSource):
    def __init__(self, matrix: _Matrix, index: int) -> None:
        self._matrix, self._columns = matrix, slice(index, index + 1)

    def __len__(self) -> int:
        return self._matrix.n_frames

    def read(self, start: int, stop: int) -> Floats:
        return self._matrix.take(start, stop, self._columns)[:, 0].astype(np.float64)


def read_traces(path: Path, request: Request) -> list[Trace]:
    arrays: dict[str, Array] = {}
    tables: dict[str, list[SampleSource]] = {}
    cache = BlockCache()
    with h5py.File(path, "r", locking=False) as file:
        for name, value in _walk("", file, seen=set()):
            if isinstance(value, np.ndarray):
                arrays[name] = value
            elif sum(size > 1 for size in value.shape) <= 2:
                matrix = _Matrix(path, value, cache)
                check_channel_count(matrix.width)
                tables[name] = [_Column(matrix, index) for index in range(matrix.width)]
    return read_variables({name: array.view for name, array in arrays.items()}, request, tables)


def _walk(name: str, node: Any, seen: set[Any]) -> Iterator[tuple[str, Any]]:
    """Yield small arrays and large datasets, from inside structures and cells, by dotted names."""
    if node.id in seen:
        return
    seen.add(node.id)
    if len(seen) > _MAX_OBJECTS:
        raise InputError(f"It has over {_MAX_OBJECTS} variables and cells; save the ECG alone.")
    if isinstance(node, h5py.Group):
        for key in node:
            # "#refs#" holds the content of cells. Other links could lead to another file.
            if not key.startswith("#") and isinstance(node.get(key, getlink=True), h5py.HardLink):
                yield from _walk(f"{name}.{key}" if name else key, node[key], seen)
    elif isinstance(node, h5py.Dataset) and _holds_values(node):
        yield from _open_dataset(name, node, seen)


def _holds_values(dataset: Any) -> bool:
    """Tell a dataset whose own values are in this file, and refuse one that is a bomb."""
    is_elsewhere = dataset.is_virtual or dataset.external
    if is_elsewhere or not dataset.size or dataset.attrs.get("MATLAB_empty"):
        return False
    check_packing(dataset.id.get_storage_size(), dataset.nbytes)
    check_unpacked_size(math.prod(dataset.chunks or ()) * dataset.dtype.itemsize)
    return True


def _open_dataset(name: str, dataset: Any, seen: set[Any]) -> Iterator[tuple[str, Any]]:
    kind = dataset.attrs.get("MATLAB_class", b"double")
    kind = kind.decode(errors="replace") if isinstance(kind, bytes) else str(kind)
    is_small = dataset.size <= _MAX_LOADED_VALUES
    if h5py.check_ref_dtype(dataset.dtype):
        yield from _open_cells(name, dataset, seen) if is_small else ()
    elif kind == "char" and is_small:
        lines = np.atleast_2d(dataset[()].T).tolist()  # HDF5 has MATLAB's axes in reverse
        yield name, np.array(["".join(map(chr, line)) for line in lines])
    elif kind.startswith(_NUMERIC_CLASSES) and dataset.dtype.kind in "iuf":
        yield name, np.asarray(dataset[()]).T if is_small else dataset


def _open_cells(name: str, dataset: Any, seen: set[Any]) -> Iterator[tuple[str, Any]]:
    contents: list[tuple[str, Any]] = []
    references = np.ravel(dataset[()])
    for index, reference in enumerate(references):
        cell_name = f"{name} {index}" if len(references) > 1 else name
        contents += _walk(cell_name, dataset.file[reference], seen) if reference else ()
    if contents and all(value.dtype.kind == "U" for _, value in contents):
        yield name, np.concatenate([value for _, value in contents])
    else:
        yield from contents
