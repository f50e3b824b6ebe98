"""Where a table's data start, how its cells are written, and what its columns are."""

import itertools
import re
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import time

import numpy as np

from delineate.errors import InputError
from delineate.readers.channels.names import is_ecg, is_plain_name
from delineate.readers.limits import MAX_CHANNELS, check_channel_count
from delineate.readers.request import Request
from delineate.readers.start_time import parse_start
from delineate.readers.tables.column_roles import HEAD_ROWS, Column, is_time_name
from delineate.readers.text.cells import (
    WHOLE_LINE,
    Kind,
    classify,
    find_delimiter,
    has_content,
    is_blank,
    sample_lines,
    split_line,
)
from delineate.readers.text.clock import ClockReader
from delineate.readers.text.devices import Top, read_device
from delineate.readers.text.headings import find_headings
from delineate.readers.text.numbers import (
    find_unit,
    groups_thousands,
    normalise,
    parse_numbers,
    prove_decimal_mark,
)
from delineate.readers.text.preamble import Heading, Stated
from delineate.recording import Start

_DATES = ("date", "datum", "fecha")  # headings
_SURE_ROWS = 8  # after this many data rows in a row, no heading is expected any more


@dataclass(frozen=True)
class Layout:
    start: int  # the first line of data
    delimiter: str
    decimal_mark: str
    columns: list[Column]
    fs: float | None
    start_time: Start  # as the preamble states it
    headings: Mapping[int, Heading]  # of all columns, also those of words


def find_layout(
    lines: Sequence[str], request: Request, delimiter: str | None, stated: Stated | None
) -> Layout:
    """Tell the layout from a file's first lines."""
    delimiter = delimiter or find_delimiter(lines)
    if delimiter == "," and _is_one_decimal_column(lines, request):
        delimiter = WHOLE_LINE
    kinds = _find_kinds(lines, delimiter)
    start = _find_start(lines, delimiter, kinds)
    filled = (line for line in lines[start:] if not is_blank(line))
    rows = [split_line(line, delimiter) for line in itertools.islice(filled, HEAD_ROWS)]
    stated = stated or read_device(Top(lines[:start], rows, delimiter, max(kinds) + 1))
    headings = stated.headings
    if len(headings) <= max(kinds):
        headings = find_headings(lines[:start], delimiter, list(kinds))
    start, rows = start + stated.n_skipped_rows, rows[stated.n_skipped_rows :]
    for key, (name, _) in headings.items():  # columns that start with a gap, or are sparse
        may_be_signal = is_ecg(name) or (name and is_plain_name(name) and len(kinds) == 1)
        if key not in kinds and (may_be_signal or is_time_name(name)):
            found = {classify(row[key]) for row in rows if key < len(row)} - {Kind.MISSING}
            if Kind.TEXT not in found:
                kinds[key] = found.pop() if found else Kind.NUMBER

    cells = {key: [row[key] if key < len(row) else "" for row in rows] for key in sorted(kinds)}
    mark = _find_decimal_mark([cells[key] for key in cells if kinds[key] is Kind.NUMBER], request)
    columns = [
        _make_column(key, kinds[key], own, headings.get(key, (None, None)), mark, stated)
        for key, own in cells.items()
    ]
    columns = [
        replace(column, start=_find_clock_start(column.key, rows[0], headings))
        if column.is_clock
        else column
        for column in columns
    ]
    if stated.ignores_time and stated.fs:
        columns = [column for column in columns if not column.is_named_time]
    return Layout(start, delimiter, mark, columns, stated.fs, stated.start, headings)


def reread_columns(layout: Layout, rows: Sequence[Sequence[str]]) -> list[Column]:
    """Return a table's columns with the values of other rows than its first."""
    columns = []
    for column in layout.columns:
        cells = [row[column.key] if column.key < len(row) else "" for row in rows]
        if column.is_clock:
            head = ClockReader().parse(cells)
        else:
            head = parse_numbers(cells, layout.decimal_mark)[0]
        columns.append(replace(column, head=head))
    return columns


def _find_clock_start(key: int, row: Sequence[str], headings: Mapping[int, Heading]) -> Start:
    """Read a clock in the first row, with the date in its own cell or in a column of dates."""
    cells = dict(enumerate(row))
    names = {own: (name or "").casefold() for own, (name, _) in headings.items()}
    dates = [cells.get(own, "") for own, name in names.items() if own != key and name in _DATES]
    start = parse_start(" ".join([*dates[:1], cells.get(key, "")]))
    if isinstance(start, time) and (start.hour == 0 or "elapsed" in names.get(key, "")):
        return None  # a stopwatch
    return start


def _make_column(
    key: int,
    kind: Kind,
    cells: list[str],
    heading: Heading,
    mark: str,
    stated: Stated,
) -> Column:
    name, unit = heading
    if kind is Kind.CLOCK:
        return Column(key, None, None, ClockReader().parse(cells), is_clock=True)
    head = parse_numbers(cells, mark)[0]
    counts = key == 0 and stated.counter_modulus and (head < stated.counter_modulus).all()
    modulus = stated.counter_modulus if counts else None
    return Column(key, name, unit or find_unit(cells) or stated.unit, head, modulus=modulus)


def _find_kinds(lines: Sequence[str], delimiter: str) -> dict[int, Kind]:
    """Return the columns that mostly hold numbers or clock times, and which."""
    rows = [split_line(line, delimiter) for line in sample_lines(lines)]
    width = max(map(len, rows), default=0)
    if width > MAX_CHANNELS and any(re.search(r'[\["]', line) for line in lines[-2:]):
        raise InputError(
            "Its samples seem to be a list in one cell, in a layout that is not known; "
            "save them with a row for each sample."
        )
    check_channel_count(width)
    kinds = {}
    for key in range(width):
        cells = [row[key] for row in rows if key < len(row) and row[key]]
        counts = Counter(map(classify, cells))
        kind = Kind.CLOCK if counts[Kind.CLOCK] > counts[Kind.NUMBER] else Kind.NUMBER
        if len(cells) > len(rows) / 4 and counts[Kind.TEXT] <= len(cells) / 4:
            kinds[key] = kind
    if not kinds:
        raise _no_numbers()
    return kinds


def _find_start(lines: Sequence[str], delimiter: str, kinds: dict[int, Kind]) -> int:
    """Return the first line of data, which may be one whose values are all missing."""
    start, n_rows = None, 0
    for index, line in enumerate(lines):
        below_title = start is None and index > 0 and not is_plain_name(lines[index - 1])
        if is_blank(line) or (below_title and line == '""\n'):
            continue
        cells = split_line(line, delimiter)
        own = [(cells[key], kind) for key, kind in kinds.items() if key < len(cells)]
        has_value = any(classify(cell) is kind for cell, kind in own)
        odd = [cell for cell, kind in own if classify(cell) not in (kind, Kind.MISSING)]
        if not odd:
            is_rule = not has_value and re.fullmatch(r"[-\s,;|]+", line)
            is_data = bool(own) and not is_rule and not (start is None and _is_numbering(cells))
        elif n_rows:
            is_data = has_value or len(own) == 1
        else:  # a spoilt number in the first row, as opposed to a key and its value
            is_data = has_value and all(re.search(r"\d$", cell) for cell in odd)
        if not is_data or line.startswith("# "):
            start, n_rows = None, 0
            continue
        start = index if start is None else start
        if (n_rows := n_rows + has_value) == _SURE_ROWS:
            break
    if start is None:
        raise _no_numbers()
    return start


def _is_numbering(cells: list[str]) -> bool:
    """Tell the heading that pandas writes over columns without names. 0,1 may well be data."""
    numbers = [str(number) for number in range(len(cells))]
    return (len(cells) > 2 and cells == numbers) or (
        len(cells) > 1 and cells == ["", *numbers[:-1]]
    )


def _is_one_decimal_column(lines: Sequence[str], request: Request) -> bool:
    """Tell whether lines such as -117,078 hold one number or two."""
    plain = [normalise(line).strip() for line in lines if has_content(line)]
    matches = [re.fullmatch(r"(-?\d+)(?:,(\d+)(?:[eE][+-]?\d+)?)?,?", line) for line in plain]
    first = next((index for index, match in enumerate(matches) if match), len(plain))
    pairs = [match for match in matches[first:] if match]
    if len(pairs) < 0.9 * (len(plain) - first) or not pairs or '"' in "".join(lines[-2:]):
        return False
    if any(match[1] == "-0" or re.match(r"0\d", match[2] or "") for match in pairs):
        return True
    heading = [cell for cell in plain[first - 1].split(",") if cell] if first else []
    if len(heading) > 1 or Column(0, None, None, np.array([float(m[1]) for m in pairs])).rises:
        return False
    if heading and is_plain_name(heading[0]):
        return True
    if request.lead is None and any(match[2] for match in pairs):
        raise InputError(
            "Its lines may be two channels, or one with decimal commas; "
            "choose a channel with --lead 0 or 1, or add a first line that says ECG."
        )
    return False


def _find_decimal_mark(columns: Sequence[Sequence[str]], request: Request) -> str:
    if mark := prove_decimal_mark(cell for column in columns for cell in column[::3]):
        return mark
    for mark, other in (".,", ",."):
        if any(groups_thousands(column, mark) for column in columns):
            request.doubts.append(f"Numbers such as 1{mark}234 were read as thousands; check this.")
            return other
    # If every number has the mark, either reading gives the same wave.
    return "," if any("," in cell for column in columns for cell in column) else "."


def _no_numbers() -> InputError:
    return InputError("It has no rows of plain numbers; give a table with a row for each sample.")
