"""HDF5 files, MATLAB 7.3's among them, through `h5py`. Long signals stay in the file."""

import math
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import h5py
import numpy as np

from delineate.arrays import Floats
from delineate.errors import InputError
from delineate.readers.formats.arrays.batch import find_batch, read_record
from delineate.readers.formats.arrays.layouts import read_layout
from delineate.readers.lazy_signals import BlockCache, Frames, Stored
from delineate.readers.limits import check_channel_count, check_packing, check_unpacked_size
from delineate.readers.members import Keys, find_file, find_member, name_members
from delineate.readers.request import Request, Trace
from delineate.readers.tables.settings import Array
from delineate.readers.tables.variables import Variables
from delineate.recording import SampleSource

_MAX_LOADED_VALUES = 2**12  # a larger array can only be a signal
_MAX_OBJECTS = 10_000
_NUMERIC_CLASSES = ("double", "single", "int", "uint")
_RECORD_IDS = re.compile(r"(?:exam|ecg|record)_?ids?", re.IGNORECASE)


class _Matrix(Frames):
    """A dataset with time along its longest axis, and channels along at most one other.

    Args:
        record: For a batch, the index along its first axis, as a tuple of one.
    """

    def __init__(
        self, path: Path, dataset: Any, cache: BlockCache, record: tuple[int, ...]
    ) -> None:
        self._path, self._name, self._record = path.absolute(), dataset.name, record
        self._shape = dataset.shape[len(record) :]
        self._time_axis = int(np.argmax(self._shape))
        self.width = math.prod(self._shape) // max(self._shape)
        super().__init__(max(self._shape), self.width, cache)

    def decode(self, first: int, last: int) -> Stored:
        part = [slice(None)] * len(self._shape)
        part[self._time_axis] = slice(first, last)
        with h5py.File(self._path, "r", locking=False) as file:
            block: Stored = file[self._name][(*self._record, *part)]
        return np.moveaxis(block, self._time_axis, 0).reshape(last - first, self.width)


class _Column(SampleSource):
    def __init__(self, matrix: _Matrix, index: int) -> None:
        self._matrix, self._columns = matrix, slice(index, index + 1)

    def __len__(self) -> int:
        return self._matrix.n_frames

    def read(self, start: int, stop: int) -> Floats:
        return self._matrix.take(start, stop, self._columns)[:, 0].astype(np.float64)


def list_recordings(path: Path) -> list[Path]:
    with h5py.File(path, "r", locking=False) as file:
        return name_members(path, _number_records(dict(_walk("", file, seen=set())))[1])


def read_traces(path: Path, request: Request) -> list[Trace]:
    on_disk, cache = find_file(path), BlockCache()
    with h5py.File(on_disk, "r", locking=False) as file:
        contents = dict(_walk("", file, seen=set()))
        arrays = {name: own for name, own in contents.items() if isinstance(own, np.ndarray)}
        batch, keys = _number_records(contents)
        position = find_member(path, keys)
        if batch is not None:
            leads = _split_matrix(_Matrix(on_disk, contents[batch], cache, (position,)))
            return read_record(batch, leads, position, len(keys), arrays, request)
        variables = Variables.load({name: array.view for name, array in arrays.items()})
        for name, dataset in contents.items():
            variables.shapes[name] = dataset.shape
            if name not in arrays and sum(size > 1 for size in dataset.shape) <= 2:
                variables.tables[name] = _split_matrix(_Matrix(on_disk, dataset, cache, ()))
    return read_layout(on_disk, variables, request)


def _split_matrix(matrix: _Matrix) -> list[SampleSource]:
    check_channel_count(matrix.width)
    return [_Column(matrix, index) for index in range(matrix.width)]


def _number_records(contents: dict[str, Any]) -> tuple[str | None, Keys]:
    """Return the name of a batch, and its records' ids, as in CODE-15, or else their indices."""
    # MATLAB reverses the axes, and has no convention for which one counts records.
    plain = {
        k: own for k, own in contents.items() if "MATLAB_class" not in getattr(own, "attrs", ())
    }
    batch = find_batch({name: own.shape for name, own in plain.items()})
    if batch is None:
        return None, ()
    n_records = len(contents[batch])
    for name, own in contents.items():
        if _RECORD_IDS.fullmatch(name) and own.shape == (n_records,) and own.dtype.kind in "iu":
            ids = own[()].tolist()
            if len(set(ids)) == n_records:
                return batch, ids
    return batch, range(n_records)


def _walk(name: str, node: Any, seen: set[Any]) -> Iterator[tuple[str, Any]]:
    """Yield small arrays and large datasets, from inside structures and cells, by dotted names."""
    if node.id in seen:
        return
    seen.add(node.id)
    if len(seen) > _MAX_OBJECTS:
        raise InputError(f"It has over {_MAX_OBJECTS} variables and cells; save the ECG alone.")
    yield from _read_attributes(name, node)
    if isinstance(node, h5py.Group):
        for key in node:
            # "#refs#" holds the content of cells. Other links could lead to another file.
            if not key.startswith("#") and isinstance(node.get(key, getlink=True), h5py.HardLink):
                yield from _walk(f"{name}.{key}" if name else key, node[key], seen)
    elif isinstance(node, h5py.Dataset) and _holds_values(node):
        yield from _open_dataset(name, node, seen)


def _read_attributes(name: str, node: Any) -> Iterator[tuple[str, Array]]:
    """Yield the attributes that may be settings, as if they were fields."""
    for key in node.attrs:
        if not key.startswith("MATLAB") and node.attrs.get_id(key).dtype.kind in "iufSO":
            value = np.asarray(node.attrs[key])
            is_number = value.dtype.kind in "iuf"
            yield f"{name}.{key}" if name else key, value if is_number else _as_texts(value)


def _as_texts(values: Array) -> Array:
    texts = [own.decode(errors="replace") if isinstance(own, bytes) else own for own in values.flat]
    return np.array([text for text in texts if isinstance(text, str)], str)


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
    elif h5py.check_string_dtype(dataset.dtype) and is_small:
        yield name, _as_texts(np.asarray(dataset[()]))
    elif kind == "char" and is_small:
        lines = np.atleast_2d(dataset[()].T).tolist()  # HDF5 has MATLAB's axes in reverse
        yield name, np.array(["".join(map(chr, line)) for line in lines])
    elif kind.startswith(_NUMERIC_CLASSES) and dataset.dtype.kind in "iuf":
        is_loaded = is_small and dataset.ndim < 3
        yield name, np.asarray(dataset[()]).T if is_loaded else dataset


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
