"""An `afib_ecg_reading_*.csv` from Fitbit's Takeout: a reading a row, in units that it omits."""

from itertools import islice
from pathlib import Path

from delineate.errors import InputError
from delineate.readers.formats.wearables.listed_rows import parse_list, read_rows
from delineate.readers.members import find_file, find_member, name_members
from delineate.readers.request import Channel, Request, Trace
from delineate.readers.start_time import parse_start

_SAMPLES = "waveformsamples"
_FS = 250.0
_READING_S = 30.0


def list_recordings(path: Path) -> list[Path]:
    return name_members(path, _number_rows(path))


def read_traces(path: Path, request: Request) -> list[Trace]:
    file = find_file(path)
    position = find_member(path, _number_rows(file))
    row = next(islice(read_rows(file, _SAMPLES), position, None), None)
    if row is None:
        raise InputError("It is a Fitbit reading without samples; export it again.")
    request.shortlist([Channel("I")])
    samples = parse_list(row[_SAMPLES])
    clock = parse_start(row.get("readingtime"))
    if request.fs is not None:
        return [Trace(samples, None, "I", clock=clock)]
    duration_s = len(samples) / _FS
    request.notes.append(f"Fitbit does not state its rate; its watches' {_FS:g} Hz was used.")
    if duration_s > _READING_S + 1:
        request.doubts.append(
            f"At {_FS:g} Hz it lasts {duration_s:.0f} s, not a reading's {_READING_S:g} s; "
            "if its rate is higher, give it with --fs."
        )
    return [Trace(samples, _FS, "I", clock=clock)]


def _number_rows(path: Path) -> list[int]:
    return [number for number, _ in enumerate(read_rows(path, _SAMPLES), start=1)]
