"""Read a file's variables by the layout that they are in."""

from pathlib import Path

from delineate.readers.formats.arrays import eeglab, labchart
from delineate.readers.request import Request, Trace
from delineate.readers.tables.variables import Variables, read_variables


def read_layout(path: Path, variables: Variables, request: Request) -> list[Trace]:
    if eeglab.find_prefix(variables) is not None:
        return eeglab.read_dataset(path, variables, request)
    if labchart.is_export(variables):
        return labchart.read_export(variables, request)
    return read_variables(variables, request)
