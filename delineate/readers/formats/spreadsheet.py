"""Excel workbooks. A sheet is written out as text, so that both are read by the same rules."""

import datetime
import io
import zipfile
from collections.abc import Iterable
from pathlib import Path

import openpyxl

from delineate.errors import InputError
from delineate.readers.limits import check_packing, check_unpacked_size
from delineate.readers.request import Request, Trace
from delineate.readers.text import read_text

_MIN_ROWS = 50  # a sheet with fewer, beside a longer one, is notes
_SEPARATORS = str.maketrans('\t\n\r"', "    ")


def read_traces(path: Path, request: Request) -> list[Trace]:
    with zipfile.ZipFile(path) as archive:
        n_bytes = sum(member.file_size for member in archive.infolist())
    check_unpacked_size(n_bytes)
    check_packing(path.stat().st_size, n_bytes)
    with path.open("rb") as file:
        workbook = openpyxl.load_workbook(file, read_only=True, data_only=True, keep_links=False)
        sheets = []
        for sheet in workbook.worksheets:
            sheet.reset_dimensions()  # some writers state them wrongly
            sheets.append(_write_rows(sheet.iter_rows(values_only=True)))

    numbers = [n for n, text in enumerate(sheets, 1) if text.count("\n") >= _MIN_ROWS]
    errors = []
    for number in numbers or range(1, len(sheets) + 1):
        try:
            traces = read_text(io.StringIO(sheets[number - 1]), request, delimiter="\t")
        except InputError as error:
            errors.append(error)
            request.notes.clear()
            request.doubts.clear()
            continue
        if len(numbers) > 1:  # by number, since a sheet is often named after its patient
            request.notes.append(f"Read sheet {number} of {len(sheets)}, the first with an ECG.")
        return traces
    raise errors[0]


def _write_rows(rows: Iterable[tuple[object, ...]]) -> str:
    text = io.StringIO()
    for row in rows:
        text.write("\t".join(map(_write_cell, row)).rstrip("\t") + "\n")
        check_unpacked_size(text.tell())
    return text.getvalue().strip("\n")


def _write_cell(value: object) -> str:
    if value is None:
        return ""
    if isinstance(value, datetime.datetime | datetime.time):
        return value.isoformat(timespec="microseconds")
    if isinstance(value, datetime.timedelta):
        minutes, seconds = divmod(value.total_seconds(), 60)
        return f"{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:09.6f}"
    return str(value).translate(_SEPARATORS)
