"""JSON, from Health Auto Export or a Movesense sensor."""

import json
from pathlib import Path

from delineate.errors import InputError
from delineate.readers.formats.wearables import health_auto_export, movesense
from delineate.readers.limits import MAX_PARSED_BYTES, check_unpacked_size
from delineate.readers.members import find_file, find_member, name_members
from delineate.readers.request import Request, Trace


def list_recordings(path: Path) -> list[Path]:
    if not health_auto_export.has_ecg(path):
        return [path]
    ecgs = health_auto_export.find_ecgs(_parse(path))
    return name_members(path, range(1, len(ecgs) + 1))


def read_traces(path: Path, request: Request) -> list[Trace]:
    document = _parse(find_file(path))
    ecgs = health_auto_export.find_ecgs(document)
    position = find_member(path, range(1, len(ecgs) + 1))
    if ecgs:
        return health_auto_export.read_ecg(ecgs[position], request)
    if packets := list(movesense.find_packets(document)):
        return movesense.read_packets(packets, request)
    raise InputError(
        'This JSON has no Movesense packets with "Samples" and "Timestamp", and no '
        '"voltageMeasurements" of Health Auto Export; give the recording itself, or save it as CSV.'
    )


def _parse(path: Path) -> object:
    """Parse one document, or one on each line."""
    check_unpacked_size(path.stat().st_size, MAX_PARSED_BYTES)
    data = path.read_bytes()
    try:
        return json.loads(data)
    except json.JSONDecodeError:
        return [json.loads(line) for line in data.splitlines() if line.strip()]
