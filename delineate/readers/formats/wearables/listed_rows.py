"""Tables with a recording a row, and all its samples as a list in one cell."""

import io
import re
from collections.abc import Collection, Iterator
from pathlib import Path

import numpy as np

from delineate.arrays import Floats
from delineate.errors import InputError
from delineate.readers.encoding import detect_encoding
from delineate.readers.limits import MAX_PARSED_BYTES, check_unpacked_size

_SHORTEST_ROW = 100  # characters; a shorter line is a remark, or a row without samples


def read_rows(path: Path, samples: str, others: Collection[str] = ()) -> Iterator[dict[str, str]]:
    """Yield the cells of each row that has samples, by their headings in bare lower-case letters.

    Args:
        samples: The heading over the lists.
        others: Further headings, by which the line of headings is known.
    """
    headings: list[str] = []
    delimiter = ","
    for line in _read_lines(path):
        if not headings:
            delimiter = max(",;\t|", key=line.count)
            cells = [re.sub(r"[\W_]", "", cell) for cell in line[:1000].casefold().split(delimiter)]
            headings = cells if {samples, *others} <= set(cells) else []
        elif len(line) >= _SHORTEST_ROW:
            row = _split_row(line, delimiter, headings, samples)
            if len(row.get(samples, "")) > 2:
                yield row


def parse_list(cell: str) -> Floats:
    if cell.startswith(("[", '"')) and not cell.endswith(("]", '"')):
        raise InputError("It is cut short inside a recording; copy or export it again.")
    numbers = re.split(r"\s*[,;\s]\s*", cell.strip("\"'[] ,;"))
    try:
        return np.array([number or "nan" for number in numbers], np.float64)
    except ValueError:
        raise InputError("Its signal is not a list of plain numbers; export it again.") from None


def _read_lines(path: Path) -> Iterator[str]:
    with (
        path.open("rb") as file,
        io.TextIOWrapper(file, detect_encoding(file), errors="replace") as text,
    ):
        while line := text.readline(MAX_PARSED_BYTES + 1):
            check_unpacked_size(len(line), MAX_PARSED_BYTES)
            yield line.rstrip("\n")


def _split_row(line: str, delimiter: str, headings: list[str], samples: str) -> dict[str, str]:
    """Split without the `csv` module, whose cells are limited in size. Quotes are kept."""
    separator = re.escape(delimiter)
    cell = re.compile(rf' *("[^"]*"?|\[[^\]]*\]?|[^{separator}]*) *(?:{separator}|$|)')
    row: dict[str, str] = {}
    position = 0
    for heading in headings:
        is_bare_list = heading == samples == headings[-1] and '"' not in line[position:]
        match = cell.match(line, position)
        if is_bare_list or match is None:
            return row | {heading: line[position:].strip()}
        row[heading], position = match[1].strip(), match.end()
    return row
