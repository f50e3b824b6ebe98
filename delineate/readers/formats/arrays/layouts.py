"""Read a file's variables by the layout that they are in."""

import re
from dataclasses import replace
from pathlib import Path

import numpy as np

from delineate.readers.formats.arrays import eeglab, labchart
from delineate.readers.request import Request, Trace
from delineate.readers.tables.variables import Variables, read_variables

_BLOCK = re.compile(r"data_block\d+")


def read_layout(path: Path, variables: Variables, request: Request) -> list[Trace]:
    if eeglab.find_prefix(variables) is not None:
        return eeglab.read_dataset(path, variables, request)
    if labchart.is_export(variables):
        return labchart.read_export(variables, request)
    return read_variables(_describe_spike2(_describe_simple_labchart(variables)), request)


def _describe_spike2(variables: Variables) -> Variables:
    """Spike2 exports a structure for each channel, with `values`, `title` and `interval` in s."""
    arrays = dict(variables.arrays)
    for name in variables.tables:
        channel = name.removesuffix(".values")
        title, interval = arrays.get(f"{channel}.title"), arrays.get(f"{channel}.interval")
        if channel != name and title is not None and interval is not None:
            arrays[f"{channel}.label"] = title
            arrays[f"{channel}.fs"] = np.round(1 / interval, 4)
    return replace(variables, arrays=arrays)


def _describe_simple_labchart(variables: Variables) -> Variables:
    """LabChart's simple export has `data_block1`, `titles_block1` and so on, for each block."""
    blocks = [name.removeprefix("data_") for name in variables.tables if _BLOCK.fullmatch(name)]
    if not blocks:
        return variables
    arrays, tables = {}, {}
    for block in blocks:
        tables[f"{block}.data"] = variables.tables[f"data_{block}"]
        for stored, usual in (("titles", "labels"), ("units", "units")):
            if f"{stored}_{block}" in variables.arrays:
                arrays[f"{block}.{usual}"] = variables.arrays[f"{stored}_{block}"]
        for times in variables.tables.get(f"ticktimes_{block}", ()):
            first_s, second_s = times.read(0, 2)
            arrays[f"{block}.fs"] = np.array(round(1 / (second_s - first_s), 4))
    return Variables(arrays, tables)
