"""An ECG among named arrays, as MATLAB and NumPy files hold them."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from delineate.arrays import Floats
from delineate.errors import InputError
from delineate.readers.channels.names import is_ecg, split_words
from delineate.readers.lazy_signals import BLOCK_BYTES
from delineate.readers.limits import check_channel_count
from delineate.readers.request import Request, Trace
from delineate.readers.tables.column_roles import HEAD_ROWS, RATE_NAME, Column, assign_roles
from delineate.readers.tables.row_times import place_rows, start_timeline
from delineate.recording import SampleSource
from delineate.units import SECONDS_PER, normalise_unit, split_unit

Array = NDArray[Any]

_MIN_SAMPLES = 32  # a shorter vector beside others is a setting, not a signal
_STAMP_BLOCK = 2**19
_RATE_KEYS = {"freq", "frequency", "rate", "hz"}
_LABEL_KEYS = {"labels", "label", "leads", "leadnames", "channels", "channelnames", "signame"}
_UNIT_KEYS = {"unit", "units"}


class _Channel(SampleSource):
    """A column of an array. `load` is called for each block, so a mapped file is let go again."""

    def __init__(self, load: Callable[[], Array], column: int) -> None:
        self._load, self._column = load, column
        matrix = _as_columns(load())
        self._length = len(matrix)
        self._block = max(BLOCK_BYTES // max(abs(matrix.strides[0]), 1), 1)

    def __len__(self) -> int:
        return self._length

    def read(self, start: int, stop: int) -> Floats:
        samples = np.empty(stop - start)
        for first in range(0, len(samples), self._block):
            part = samples[first : first + self._block]
            part[:] = _as_columns(self._load())[start + first :][: len(part), self._column]
        return samples


def read_variables(
    variables: Mapping[str, Callable[[], Array]],
    request: Request,
    stored_tables: Mapping[str, Sequence[SampleSource]] | None = None,
) -> list[Trace]:
    """Read the ECG from arrays by name; the names of a structure's fields are dotted.

    Args:
        variables: For each name, a function that gives the array.
        request: The user's choices.
        stored_tables: The columns of further matrices, which cannot be had as arrays.
    """
    arrays = {name: load() for name, load in variables.items()}
    settings = {"".join(split_words(name.rpartition(".")[2])): a for name, a in arrays.items()}
    tables = dict(stored_tables or {})
    for name, array in arrays.items():
        if array.dtype.kind in "iuf" and array.size > 1 and np.squeeze(array).ndim <= 2:
            width = _as_columns(array).shape[1]
            check_channel_count(width)
            tables[name] = [_Channel(variables[name], index) for index in range(width)]
    if not tables:
        raise InputError(
            "It has no vector or matrix of real numbers; save the ECG as one, a channel a column."
        )
    shortest = min(_MIN_SAMPLES, max(len(table[0]) for table in tables.values()))
    tables = {name: table for name, table in tables.items() if len(table[0]) >= shortest}
    check_channel_count(sum(map(len, tables.values())))

    columns: list[Column] = []
    channels: list[SampleSource] = []
    for name, table in tables.items():
        labels = _find_texts(settings, _LABEL_KEYS, len(table))
        units = _find_texts(settings, _UNIT_KEYS, len(table))
        for index, channel in enumerate(table):
            heading = labels[index] or _name_column(name, index, len(table), len(tables))
            label, unit = split_unit(heading)
            head = channel.read(0, min(HEAD_ROWS, len(channel)))
            column = Column(len(columns), label or None, unit, head)
            if unit is None and not column.is_named_time:
                column = Column(column.key, column.name, units[index], head)
            columns.append(column)
            channels.append(channel)

    longest = max(map(len, channels))
    # A shorter vector that rises is a list of beats, not a clock.
    usable = [c for c in columns if len(channels[c.key]) == longest or not c.rises]
    roles = assign_roles(usable, request)
    signals, timeline = [channels[column.key] for column in roles.signals], None
    if roles.stamps and len(stamps := channels[roles.stamps.key]) == len(signals[0]):
        timeline = start_timeline(roles.stamps)
        for start in range(0, len(stamps), _STAMP_BLOCK):
            timeline.add(stamps.read(start, min(start + _STAMP_BLOCK, len(stamps))))
    return place_rows(signals, roles, timeline, _find_rate(settings), request)


def _as_columns(array: Array) -> Array:
    """Put time, the longer axis, first."""
    matrix = np.atleast_2d(np.squeeze(array))
    return matrix.T if matrix.shape[1] > matrix.shape[0] else matrix


def _name_column(variable: str, index: int, width: int, n_tables: int) -> str:
    if width == 1:
        field = variable.rpartition(".")[2]
        as_ecg = is_ecg(variable) and not is_ecg(field) and field in ("data", "signal", "values")
        return variable if as_ecg else field
    return "" if n_tables == 1 else f"{variable} {index}"


def _find_texts(settings: Mapping[str, Array], keys: set[str], width: int) -> list[str]:
    """Return a text for each channel, from a variable that has one for each or one for all."""
    for key, array in settings.items():
        if key in keys and array.dtype.kind in "SU":
            texts = [text.strip() for text in array.astype(str).ravel().tolist()]
            if len(texts) == width or (len(texts) == 1 and keys is _UNIT_KEYS):
                return texts * (width // len(texts))
    return [""] * width


def _find_rate(settings: Mapping[str, Array]) -> float | None:
    numbers = {
        key: float(array.flat[0])
        for key, array in settings.items()
        if RATE_NAME.fullmatch(key) or key in {*_RATE_KEYS, "isi"}
        if array.dtype.kind in "iuf" and array.size and (array == array.flat[0]).all()
    }
    if interval := numbers.pop("isi", None):  # Biopac's export
        unit_s = SECONDS_PER.get(normalise_unit(str(settings.get("isiunits", ""))))
        if unit_s:
            return 1 / (interval * unit_s)
    rates = {rate for key, rate in numbers.items() if key not in _RATE_KEYS} or {*numbers.values()}
    return rates.pop() if len(rates) == 1 else None
