"""The `signal.csv` of a Withings export: a recording a row, with its samples in one cell."""

import io
import re
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from delineate.errors import InputError
from delineate.readers.encoding import detect_encoding
from delineate.readers.limits import MAX_PARSED_BYTES, check_unpacked_size
from delineate.readers.request import Channel, Request, Trace
from delineate.readers.start_time import parse_start

_ARM_POSITIONS = ("2", "3")  # a blood pressure monitor, which by the export's README gives mV
_SOUND = re.compile(r"pcg|steth|sound", re.IGNORECASE)  # the monitor has a stethoscope too
_SHORTEST_ROW = 100  # characters; a shorter line is a remark, or a row without samples
_MIN_SHARE = 0.9  # of the stated duration


def list_recordings(path: Path) -> list[Path]:
    """Return a path through the file for each ECG, or the file itself if it has only one."""
    paths = [_name_row(path, number) for number, _ in _read_ecg_rows(path)]
    return paths if len(paths) > 1 else [path]


def read_traces(path: Path, request: Request) -> list[Trace]:
    row = _find_row(path)
    request.shortlist([Channel("I")])
    if not row["signal"].endswith(("]", '"')) and row["signal"].startswith(("[", '"')):
        raise InputError("It is cut short inside a recording; copy or export it again.")
    cells = re.split(r"\s*[,;\s]\s*", row["signal"].strip("\"'[] ,;"))
    try:
        samples = np.array([cell or "nan" for cell in cells], np.float64)
    except ValueError:
        raise InputError("Its signal is not a list of plain numbers; export it again.") from None
    fs = _find_number(row.get("frequency", ""))
    duration_s = _find_number(row.get("duration", ""))
    if fs and duration_s and len(samples) < _MIN_SHARE * duration_s * fs:
        request.doubts.append(
            f"It states {duration_s:g} s but holds {len(samples) / fs:.1f} s; "
            "a spreadsheet may have cut its cell short."
        )
    unit = "mV" if row.get("wearposition", "").strip('"') in _ARM_POSITIONS else "uV"
    return [Trace(samples, fs, "I", unit, clock=parse_start(row.get("date")))]


def _find_row(path: Path) -> dict[str, str]:
    if not path.is_file():
        for number, row in _read_ecg_rows(path.parent):
            if path.name == _name_row(path.parent, number).name:
                return row
        raise InputError("The file has no such row; give the file itself to analyse them all.")
    rows = _read_ecg_rows(path)
    number, first = next(rows, (0, None))
    if first is None:
        raise InputError("It has no row with an ECG; export it again.")
    if n_others := sum(1 for _ in rows):
        raise InputError(
            f"It holds {n_others + 1} ECGs; give one as {_name_row(Path(path.name), number)}, "
            "or list them with delineate.readers.find_recordings."
        )
    return first


def _name_row(path: Path, number: int) -> Path:
    return path / f"{path.stem}_{number}.csv"


def _read_ecg_rows(path: Path) -> Iterator[tuple[int, dict[str, str]]]:
    """Yield each ECG's cells by their headings, after its number among the ECGs, from 1."""
    headings: list[str] = []
    delimiter, number = ",", 0
    for line in _read_lines(path):
        if not headings:
            words = re.findall(r"\w+", line[:1000].casefold())
            if "frequency" in words and "signal" in words:
                delimiter = max(",;\t|", key=line.count)
                headings = [re.sub(r"[\W_]", "", cell) for cell in line.casefold().split(delimiter)]
        elif len(line) >= _SHORTEST_ROW:
            row = _split_row(line, delimiter, headings)
            if len(row.get("signal", "")) > 2 and not _SOUND.search(row.get("type", "")):
                number += 1
                yield number, row


def _read_lines(path: Path) -> Iterator[str]:
    with (
        path.open("rb") as file,
        io.TextIOWrapper(file, detect_encoding(file), errors="replace") as text,
    ):
        while line := text.readline(MAX_PARSED_BYTES + 1):
            check_unpacked_size(len(line), MAX_PARSED_BYTES)
            yield line.rstrip("\n")


def _split_row(line: str, delimiter: str, headings: list[str]) -> dict[str, str]:
    """Split without the `csv` module, whose cells are limited in size. Quotes are kept."""
    separator = re.escape(delimiter)
    cell = re.compile(rf' *("[^"]*"?|\[[^\]]*\]?|[^{separator}]*) *(?:{separator}|$|)')
    row: dict[str, str] = {}
    position = 0
    for heading in headings:
        is_bare_list = heading == "signal" == headings[-1] and '"' not in line[position:]
        match = cell.match(line, position)
        if is_bare_list or match is None:
            return row | {heading: line[position:].strip()}
        row[heading], position = match[1].strip(), match.end()
    return row


def _find_number(cell: str) -> float | None:
    match = re.match(r"""["' +]*(\d{1,9}(?:[.,]\d+)?(?:[eE][+-]?\d\d?)?)""", cell)
    return float(match[1].replace(",", ".")) if match else None
