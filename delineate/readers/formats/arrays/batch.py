"""An array of records by leads by samples, or by samples by leads. Each record is a recording."""

from collections.abc import Mapping, Sequence
from math import prod

from delineate.errors import InputError
from delineate.readers.request import Request, Trace
from delineate.readers.tables.settings import Array
from delineate.readers.tables.variables import Variables, read_variables
from delineate.recording import SampleSource

Shape = tuple[int, ...]

_MIN_SAMPLES = 50  # a second at the lowest rate


def find_batch(shapes: Mapping[str, Shape]) -> str | None:
    """Return the name of a file's largest array, if that is one of several records."""
    largest = max(shapes, key=lambda name: prod(shapes[name]), default=None)
    if largest is None or len(shapes[largest]) != 3:
        return None
    n_records, *record = shapes[largest]
    if n_records > 1 and max(record) >= _MIN_SAMPLES:
        return largest
    if min(shapes[largest]) > 1:
        raise InputError(
            f"Its array of shape {shapes[largest]} is not one of records by leads by samples, "
            "nor by samples by leads; put the records first."
        )
    return None


def read_record(
    name: str,
    leads: Sequence[SampleSource],
    position: int,
    n_records: int,
    arrays: Mapping[str, Array],
    request: Request,
) -> list[Trace]:
    """Read one record's leads, with what the file's other `arrays` say of it or of all."""
    settings = {}
    for key, array in arrays.items():
        is_by_record = array.shape == (n_records,) and array.dtype.kind in "iuf"
        settings[key] = array[position : position + 1] if is_by_record else array
    return read_variables(Variables(settings, {name: leads}), request)
