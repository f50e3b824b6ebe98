"""An EEGLAB dataset: a MATLAB file with its samples, in µV, in `data` or in an `.fdt` beside it."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from delineate.errors import InputError
from delineate.readers.channels.names import describe_typed
from delineate.readers.formats.wfdb_record.header import find_part
from delineate.readers.lazy_signals import blank_cuts
from delineate.readers.limits import check_channel_count
from delineate.readers.request import CUTS_NOTE, Request, Trace
from delineate.readers.tables.settings import Array
from delineate.readers.tables.variables import Variables, split_columns
from delineate.recording import SampleSource

_SAMPLE = np.dtype("<f4")


def find_prefix(variables: Variables) -> str | None:
    """A dataset is a structure, usually `EEG`, or its fields as variables of their own."""
    candidates = [name.removesuffix("nbchan") for name in variables.arrays if "nbchan" in name]
    prefixes = [
        prefix
        for prefix in candidates
        if f"{prefix}data" in variables.shapes and f"{prefix}srate" in variables.arrays
    ]
    if "EEG." in prefixes:  # the current one, in a saved workspace
        return "EEG."
    if len(prefixes) > 1:
        raise InputError(f"It holds {len(prefixes)} EEGLAB datasets; save each as a .set file.")
    return next(iter(prefixes), None)


def read_dataset(path: Path, variables: Variables, request: Request) -> list[Trace]:
    prefix = find_prefix(variables) or ""

    def number(name: str) -> float:
        return float(next(iter(np.ravel(variables.arrays.get(prefix + name, []))), 0))

    if number("trials") > 1:
        raise InputError(
            f"It is cut into {number('trials'):.0f} epochs, which are not continuous in time; "
            "give the dataset from before epoching."
        )
    fs, n_channels = number("srate"), int(number("nbchan"))
    check_channel_count(n_channels)
    signals = variables.tables.get(f"{prefix}data")
    if signals is None:
        name = str(variables.arrays[f"{prefix}data"].flat[0])
        signals = _open_fdt(path, name, n_channels, int(number("pnts")))
    if len(signals) != n_channels:
        raise InputError(
            "Its data do not have the number of channels that it states; save it again."
        )

    labels = _list_field(variables, f"{prefix}chanlocs", "labels")
    kinds = _list_field(variables, f"{prefix}chanlocs", "type")
    labels = labels if len(labels) == n_channels else [None] * n_channels
    kinds = kinds if len(kinds) == n_channels else [None] * n_channels
    channels = [
        describe_typed(label and str(label), str(kind), "uV")
        for label, kind in zip(labels, kinds, strict=True)
    ]
    cuts = _find_cuts(variables, prefix, len(signals[0]))
    if cuts:
        request.notes.append(CUTS_NOTE.format(len(cuts)))
    return [
        Trace(blank_cuts(signals[index], cuts, fs), fs or None, channels[index].name, "uV")
        for index in request.shortlist(channels)
    ]


def _open_fdt(path: Path, name: str, n_channels: int, n_samples: int) -> Sequence[SampleSource]:
    """Prefer the file of the dataset's own name, since renaming both leaves the old one inside."""
    candidates = [find_part(path, own) for own in (f"{path.stem}.fdt", name) if own.isprintable()]
    file = next((own for own in candidates if own.is_file()), None)
    if file is None:
        raise InputError(f"Its samples are in {path.stem}.fdt, which is missing; put it beside it.")
    if file.stat().st_size != n_channels * n_samples * _SAMPLE.itemsize:
        raise InputError(f"{file.name} is cut short, or belongs to another dataset; copy it again.")
    return split_columns(partial(_map_fdt, file.absolute(), (n_samples, n_channels)))


def _map_fdt(file: Path, shape: tuple[int, int]) -> Array:
    return np.memmap(file, _SAMPLE, mode="r", shape=shape)


def _list_field(variables: Variables, structure: str, field: str) -> list[Any]:
    """Return one field of each element of an array of structures, None where it is empty."""
    arrays = variables.arrays
    if f"{structure}.{field}" in arrays:  # one element, or MATLAB 7.3's texts
        return list(arrays[f"{structure}.{field}"].ravel().tolist())
    for pattern in (f"{structure} {{}}.{field}", f"{structure}.{field} {{}}"):
        values: list[Any] = []
        while (name := pattern.format(len(values))) in arrays:
            values.append(next(iter(arrays[name].ravel().tolist()), None))
        if values:
            return values
    return []


def _find_cuts(variables: Variables, prefix: str, n_samples: int) -> list[int]:
    """A boundary event lies between two samples, counted from 1, where a stretch was cut out."""
    kinds = _list_field(variables, f"{prefix}event", "type")
    latencies = _list_field(variables, f"{prefix}event", "latency")
    events = zip(kinds, latencies, strict=False)
    cuts = [int(latency) for kind, latency in events if kind == "boundary" and latency]
    return [cut for cut in cuts if 1 < cut < n_samples]
