"""The `signal.csv` of a Withings export: a recording a row, with its samples in one cell."""

import re
from collections.abc import Iterator
from itertools import islice
from pathlib import Path

from delineate.errors import InputError
from delineate.readers.formats.wearables.listed_rows import parse_list, read_rows
from delineate.readers.members import find_file, find_member, name_members
from delineate.readers.request import Channel, Request, Trace
from delineate.readers.start_time import parse_start

_ARM_POSITIONS = ("2", "3")  # a blood pressure monitor, which by the export's README gives mV
_SOUND = re.compile(r"pcg|steth|sound", re.IGNORECASE)  # the monitor has a stethoscope too
_MIN_SHARE = 0.9  # of the stated duration


def list_recordings(path: Path) -> list[Path]:
    return name_members(path, _number_rows(path))


def read_traces(path: Path, request: Request) -> list[Trace]:
    file = find_file(path)
    position = find_member(path, _number_rows(file))
    row = next(islice(_read_ecg_rows(file), position, None), None)
    if row is None:
        raise InputError("It has no row with an ECG; export it again.")
    request.shortlist([Channel("I")])
    samples = parse_list(row["signal"])
    fs = _find_number(row.get("frequency", ""))
    duration_s = _find_number(row.get("duration", ""))
    if fs and duration_s and len(samples) < _MIN_SHARE * duration_s * fs:
        request.doubts.append(
            f"It states {duration_s:g} s but holds {len(samples) / fs:.1f} s; "
            "a spreadsheet may have cut its cell short."
        )
    unit = "mV" if row.get("wearposition", "").strip('"') in _ARM_POSITIONS else "uV"
    return [Trace(samples, fs, "I", unit, clock=parse_start(row.get("date")))]


def _number_rows(path: Path) -> list[int]:
    return [number for number, _ in enumerate(_read_ecg_rows(path), start=1)]


def _read_ecg_rows(path: Path) -> Iterator[dict[str, str]]:
    rows = read_rows(path, "signal", ["frequency"])
    return (row for row in rows if not _SOUND.search(row.get("type", "")))


def _find_number(cell: str) -> float | None:
    match = re.match(r"""["' +]*(\d{1,9}(?:[.,]\d+)?(?:[eE][+-]?\d\d?)?)""", cell)
    return float(match[1].replace(",", ".")) if match else None
