"""An ECG among named arrays, as MATLAB and NumPy files hold them."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from math import prod
from typing import Self

import numpy as np

from delineate.arrays import Floats
from delineate.errors import InputError
from delineate.readers.channels.names import is_ecg, is_other_signal, standard_lead
from delineate.readers.lazy_signals import BLOCK_BYTES
from delineate.readers.limits import check_channel_count
from delineate.readers.request import Request, Trace
from delineate.readers.tables.column_roles import HEAD_ROWS, Column, assign_roles, sort_columns
from delineate.readers.tables.row_times import place_rows, start_timeline
from delineate.readers.tables.settings import Array, Settings
from delineate.recording import SampleSource
from delineate.units import split_unit

_MIN_SAMPLES = 32  # a shorter vector beside others is a setting, not a signal
_STAMP_BLOCK = 2**19
_SAMPLES_NAME = re.compile(r"data|signals?|val(?:ues)?|samples|trial|tracings", re.IGNORECASE)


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


@dataclass
class Variables:
    """What a file holds, by name. The names of a structure's fields are dotted.

    Attributes:
        arrays: Those that can be had as arrays.
        tables: The columns of each vector and matrix of numbers, with time along the longer axis.
        shapes: Of all, including those that stay in the file.
    """

    arrays: Mapping[str, Array]
    tables: dict[str, Sequence[SampleSource]]
    shapes: dict[str, tuple[int, ...]] = field(default_factory=dict)

    @classmethod
    def load(cls, loaders: Mapping[str, Callable[[], Array]]) -> Self:
        """Gather variables from a function for each, which gives its array."""
        arrays = {name: load() for name, load in loaders.items()}
        tables = {
            name: split_columns(loaders[name])
            for name, array in arrays.items()
            if array.dtype.kind in "iuf" and array.size > 1 and np.squeeze(array).ndim <= 2
        }
        return cls(arrays, tables, {name: array.shape for name, array in arrays.items()})


def split_columns(load: Callable[[], Array]) -> Sequence[SampleSource]:
    """Return the channels of a vector or a matrix."""
    width = _as_columns(load()).shape[1]
    check_channel_count(width)
    return [_Channel(load, index) for index in range(width)]


def read_variables(variables: Variables, request: Request) -> list[Trace]:
    """Find the ECG among variables that are in no known layout."""
    tables = _find_signals(variables)
    settings = Settings(variables.arrays, tables)
    columns: list[Column] = []
    channels: list[tuple[str, SampleSource]] = []
    for name, described in _describe_tables(tables, settings).items():
        for column, channel in zip(described, tables[name], strict=True):
            columns.append(replace(column, key=len(columns)))
            channels.append((name, channel))

    lengths = [len(channel) for _, channel in channels]
    # A shorter vector that rises is a list of beats, not a clock.
    usable = [own for own in columns if lengths[own.key] == max(lengths) or not own.rises]
    roles = assign_roles(usable, request)
    if not request.choice.is_explicit:
        owners = [name for name, _ in channels]
        _check_channel_count(roles.signals[0], usable, owners, settings)
        _warn_of_namesakes(roles.signals[0], usable, owners, request)
    traces: dict[int, Trace] = {}
    for name in dict.fromkeys(channels[own.key][0] for own in roles.signals):
        chosen = [own for own in roles.signals if channels[own.key][0] == name]
        signals, timeline = [channels[own.key][1] for own in chosen], None
        if roles.stamps and len(stamps := channels[roles.stamps.key][1]) == len(signals[0]):
            timeline = start_timeline(roles.stamps)
            for start in range(0, len(stamps), _STAMP_BLOCK):
                timeline.add(stamps.read(start, min(start + _STAMP_BLOCK, len(stamps))))
        own_roles = replace(roles, signals=chosen)
        placed = place_rows(signals, own_roles, timeline, settings.find_rate(name), request)
        traces |= {own.key: trace for own, trace in zip(chosen, placed, strict=True)}
    return [traces[own.key] for own in roles.signals]


def _check_channel_count(
    chosen: Column, columns: Sequence[Column], owners: Sequence[str], settings: Settings
) -> None:
    """Refuse a lone vector in a file that speaks of several channels, since it may hold them all.

    Args:
        owners: The variable of each column, by the column's key.
    """
    n_stated = settings.count_channels(owners[chosen.key])
    is_alone = len(sort_columns(columns).signals) == 1
    is_one_lead = standard_lead(chosen.name) is not None
    if n_stated > 1 and is_alone and not is_one_lead:
        raise InputError(
            f"It speaks of {n_stated} channels but has one vector of samples, which may hold them "
            "all; save a channel a column, or if it is one signal, name it with --lead."
        )


def _warn_of_namesakes(
    chosen: Column, columns: Sequence[Column], owners: Sequence[str], request: Request
) -> None:
    """The same channel in several structures is a sign of trials or of patients, not of leads."""
    holders = {owners[own.key] for own in columns if chosen.name and own.name == chosen.name}
    if len(holders) < 2:
        return
    cause = f"It has {len(holders)} variables with the same channel, as trials or patients would be"
    if request.choice.is_several:
        raise InputError(f"{cause}; choose among them with --lead.")
    request.doubts.append(f"{cause}; only one was read, and --lead chooses another by its index.")


def _find_signals(variables: Variables) -> dict[str, Sequence[SampleSource]]:
    """Return the tables that are long enough, unless the bulk of the file is something else."""
    tables = variables.tables
    sizes = [len(table) * len(table[0]) for table in tables.values()]
    for name, shape in variables.shapes.items():
        is_stack = sum(size > 1 for size in shape) > 2
        has_named_ecg = any(is_ecg(other) for other in tables) and not is_ecg(name)
        if is_stack and prod(shape) > max(sizes, default=0) and not has_named_ecg:
            raise InputError(
                f"Its largest array has shape {shape}, and is no vector or matrix; save one "
                "recording as a matrix, or records by leads by samples as .npy or plain HDF5."
            )
    if not tables:
        raise InputError(
            "It has no vector or matrix of real numbers; save the ECG as one, a channel a column."
        )
    shortest = min(_MIN_SAMPLES, max(len(table[0]) for table in tables.values()))
    tables = {name: table for name, table in tables.items() if len(table[0]) >= shortest}
    check_channel_count(sum(map(len, tables.values())))
    return tables


def _describe_tables(
    tables: Mapping[str, Sequence[SampleSource]], settings: Settings
) -> dict[str, list[Column]]:
    """Give each channel the name and the unit that the file ties to it, or else its variable's."""
    described = {}
    for name, table in tables.items():
        heads = [channel.read(0, min(HEAD_ROWS, len(channel))) for channel in table]
        headings = [_name_column(name, i, len(table), len(tables)) for i in range(len(table))]
        described[name] = list(map(_make_column, headings, heads))
    labels = {name: settings.find_labels(name) for name in tables}
    fitting = [name for name in tables if _may_take_labels(described[name], labels[name])]
    has_matrix = any(len(table) > 1 for table in tables.values())
    for name, columns in described.items():
        rivals = [other for other in fitting if labels[other] == labels[name]]
        rivals = [other for other in rivals if _is_main(other)] or rivals
        # A list of labels fits a matrix by its width, but one label fits any vector.
        is_tied = len(columns) > 1 or len({_field(other) for other in rivals}) == 1
        is_beside_matrix = len(columns) == 1 and has_matrix and not _is_main(name)
        if name in rivals and is_tied and not is_beside_matrix:
            columns = list(map(_make_column, labels[name], (own.head for own in columns)))
        units = settings.find_units(name)
        units = units * len(columns) if len(units) == 1 else units
        if len(units) == len(columns):
            columns = [
                own if own.unit or own.is_named_time else replace(own, unit=unit)
                for own, unit in zip(columns, units, strict=True)
            ]
        described[name] = columns
    return described


def _may_take_labels(columns: Sequence[Column], labels: Sequence[str]) -> bool:
    """A lone label is not for a clock, nor for a vector whose own name says more."""
    if len(labels) != len(columns):
        return False
    if len(columns) > 1:
        return True
    vector, label = columns[0], labels[0]
    if vector.is_named_time or vector.rises or is_other_signal(vector.name):
        return False
    return is_ecg(label) or is_other_signal(label) or not is_ecg(vector.name)


def _is_main(variable: str) -> bool:
    return bool(_SAMPLES_NAME.fullmatch(_field(variable))) or is_ecg(_field(variable))


def _field(variable: str) -> str:
    return variable.rpartition(".")[2]


def _make_column(heading: str, head: Floats) -> Column:
    name, unit = split_unit(heading)
    return Column(0, name or None, unit, head)


def _as_columns(array: Array) -> Array:
    """Put time, the longer axis, first."""
    matrix = np.atleast_2d(np.squeeze(array))
    return matrix.T if matrix.shape[1] > matrix.shape[0] else matrix


def _name_column(variable: str, index: int, width: int, n_tables: int) -> str:
    if width == 1:
        is_named_above = is_ecg(variable) or is_other_signal(variable)
        return (
            variable
            if is_named_above and _SAMPLES_NAME.fullmatch(_field(variable))
            else _field(variable)
        )
    return "" if n_tables == 1 else f"{variable} {index}"
