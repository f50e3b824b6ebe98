"""Tables in long form: a column names the channel, and each row holds one sample of it."""

import itertools
import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import IO, NamedTuple

import numpy as np

from delineate.errors import InputError
from delineate.readers.channels.names import is_ecg, is_other_signal, split_words
from delineate.readers.limits import check_channel_count
from delineate.readers.request import RATE_TOLERANCE, Channel, Request, Trace
from delineate.readers.tables.column_roles import HEAD_ROWS, Column, Roles, sort_columns
from delineate.readers.text.body import read_columns
from delineate.readers.text.cells import Kind, classify, has_content, split_line
from delineate.readers.text.table_layout import Layout, reread_columns
from delineate.units import is_unit, split_unit

_LABEL = r"(?:name|label|id|no|nr|num|number|index|idx|code)?"
_CHANNEL_HEADING = re.compile(
    rf"(?:e[ck]g)?(?:lead|channel|chan|ch|kanal|canal|ableitung|derivation|electrode){_LABEL}"
)
_WORDS_HEADING = re.compile(rf"(?:variable|signal|sensor|series){_LABEL}")  # over words only
_RECORD_HEADING = re.compile(
    rf"(?:subject|patient|participant|record|recording|exam|study|file){_LABEL}|e[ck]gid|id"
)
_STATES = {"on", "off", "true", "false", "ok", "yes", "no"}  # of a lead's contact
_MIN_ROWS = 8  # a name with fewer is a remark, or a heading that is repeated
_BLOCK_LINES = 2**16


class Key(NamedTuple):
    """The column that says whose sample a row is."""

    column: int
    names_records: bool = False


class _Part(NamedTuple):
    """The rows of one channel, in a file of their own."""

    name: str
    file: Path
    first_row: list[str]
    columns: dict[int, Column]


def find_keys(lines: Sequence[str], layout: Layout) -> list[Key]:
    """Find the column that names channels, and in a table without time one that names records."""
    rows = _split_rows(lines[layout.start :], layout)
    is_wide = any(is_ecg(column.name) for column in layout.columns)
    has_time = any(column.is_named_time or column.rises for column in layout.columns)
    channels, records = [], []
    for column in range(max(map(len, rows), default=0)):
        cells = [row[column] for row in rows if column < len(row) and row[column]]
        has_values_beside = any(own.key != column for own in layout.columns)
        if len(cells) < 0.9 * len(rows) or len(set(cells)) > len(cells) / 4:
            continue
        heading = "".join(split_words(layout.headings.get(column, (None, None))[0]))
        if has_values_beside and _RECORD_HEADING.fullmatch(heading) and not has_time:
            records.append(Key(column, names_records=True))
        elif has_values_beside and _names_channels(heading, cells, layout, is_wide):
            channels.append(Key(column))
    return channels[:1] + records


def read_long_table(
    lines: Sequence[str], text: IO[str], layout: Layout, keys: Sequence[Key], request: Request
) -> list[Trace]:
    """Sort the rows by channel, and read those of each chosen channel as a table of its own."""
    with TemporaryDirectory(prefix="delineate-") as folder:
        body = itertools.chain(lines[layout.start :], text)
        files = _sort_rows(body, layout, keys, Path(folder))
        parts = [_open_part(name, file, layout) for name, file in files.items()]
        key_columns = {key.column for key in keys}
        roles = sort_columns(
            [own for own in parts[0].columns.values() if own.key not in key_columns]
        )
        values = [own for own in roles.signals if not is_other_signal(own.name)] or roles.signals
        places = [(part, part.columns[own.key]) for part in parts for own in values]
        channels = [
            _describe(part, column, layout, len(parts), len(values)) for part, column in places
        ]
        traces, chosen = [], []
        for index in request.shortlist(channels):
            part, column = places[index]
            signal = replace(column, name=channels[index].name, unit=channels[index].unit)
            stamps = roles.stamps and part.columns[roles.stamps.key]
            with part.file.open(encoding="utf-8") as rows:
                own_roles = Roles([signal], stamps, roles.fs, roles.start)
                traces += read_columns("", rows, layout, own_roles, request)
            chosen.append(stamps)
    if len(parts) > 1:
        request.notes.append("It has a row for each channel of each sample.")
    first_stamps = [part.columns[roles.stamps.key] for part in parts] if roles.stamps else []
    return _align(traces, chosen, first_stamps)


def _names_channels(heading: str, cells: list[str], layout: Layout, is_wide: bool) -> bool:
    words = set(cells)
    if all(re.fullmatch(r"\d{1,3}(?:\.0)?", word) for word in words):
        others = [own for own in layout.columns if not own.is_named_time and not own.rises]
        is_one_of_many = any(re.search(r"(?:ch|lead|nal|nel)\W*\d", _fold(own)) for own in others)
        return bool(_CHANNEL_HEADING.fullmatch(heading)) and len(others) > 1 and not is_one_of_many
    if any(classify(word) is not Kind.TEXT or word.casefold() in _STATES for word in words):
        return False
    if _CHANNEL_HEADING.fullmatch(heading) or _WORDS_HEADING.fullmatch(heading):
        return True
    names = [word for word in words if not is_unit(word)]  # nor is the V of a ventricular beat
    takes_turns = sum(a != b for a, b in itertools.pairwise(cells)) > 0.8 * len(cells)
    names_sensor = not is_wide and any(map(is_other_signal, names))
    return bool(names) and (takes_turns or names_sensor or any(map(is_ecg, names)))


def _fold(column: Column) -> str:
    return (column.name or "").casefold()


def _split_rows(lines: Iterable[str], layout: Layout) -> list[list[str]]:
    filled = (line for line in lines if has_content(line) and not line.startswith("#"))
    return [split_line(line, layout.delimiter) for line in itertools.islice(filled, HEAD_ROWS)]


def _sort_rows(
    lines: Iterable[str], layout: Layout, keys: Sequence[Key], folder: Path
) -> dict[str, Path]:
    """Write each channel's rows to a file, and return the files in the order of first mention."""
    channel = next((key.column for key in keys if not key.names_records), None)
    record_columns = [key.column for key in keys if key.names_records]
    width = max(key.column for key in keys) + 1
    files: dict[str, Path] = {}
    spellings: dict[str, str] = {}  # the first of each name, whose case may vary
    n_rows: Counter[str] = Counter()
    records: Counter[tuple[str, ...]] = Counter()
    lines = iter(lines)
    while block := list(itertools.islice(lines, _BLOCK_LINES)):
        by_name = defaultdict(list)
        for line in block:
            cells = split_line(line, layout.delimiter)
            if len(cells) >= width and not line.startswith("#"):
                name = "" if channel is None else cells[channel]
                by_name[spellings.setdefault(name.casefold(), name)].append(line)
                records[tuple(cells[column] for column in record_columns)] += 1
        if sum(count >= _MIN_ROWS and all(names) for names, count in records.items()) > 1:
            raise InputError(
                f"Its column {record_columns[0] + 1} names several subjects or records, one after "
                "another; save each recording as a file of its own."
            )
        for name, own in by_name.items():
            check_channel_count(len(files))
            n_rows[name] += len(own)
            file = files.setdefault(name, folder / str(len(files)))
            with file.open("a", encoding="utf-8") as opened:
                opened.writelines(own)
    named = [name for name in files if name or channel is None]
    return {
        name: files[name] for name in named if n_rows[name] >= min(_MIN_ROWS, max(n_rows.values()))
    }


def _open_part(name: str, file: Path, layout: Layout) -> _Part:
    with file.open(encoding="utf-8") as lines:
        rows = _split_rows(lines, layout)
    columns = {column.key: column for column in reread_columns(layout, rows)}
    return _Part(name, file, rows[0], columns)


def _describe(part: _Part, column: Column, layout: Layout, n_parts: int, n_values: int) -> Channel:
    name, unit = split_unit(part.name)
    for key, (heading, _) in layout.headings.items():
        if split_words(heading) in (["unit"], ["units"]) and key < len(part.first_row):
            unit = unit or part.first_row[key]
    if name.isdecimal():
        name = f"channel {name}"
    is_signal_name = is_ecg(name) or is_other_signal(name)
    if n_parts == 1 and (n_values > 1 or not is_signal_name):
        return Channel(column.name, unit or column.unit)
    if n_values > 1 or (is_ecg(column.name) and not is_signal_name):
        name = f"{name} {column.name or column.key}"
    return Channel(name, unit or column.unit)


def _align(
    traces: list[Trace], stamps: Sequence[Column | None], all_stamps: Sequence[Column]
) -> list[Trace]:
    """Give each channel its own start, and one rate to those that differ only by jitter."""
    first = traces[0]
    earliest = min((own.head[0] for own in all_stamps), default=0.0)
    aligned = []
    for trace, own in zip(traces, stamps, strict=True):
        if own is not None and len(own.head) > 1 and trace.fs and first.fs:
            period = (own.head[-1] - own.head[0]) / (len(own.head) - 1)
            n_late = (own.head[0] - earliest) / period
            fs = first.fs if abs(trace.fs / first.fs - 1) < RATE_TOLERANCE else trace.fs
            start_s = round(n_late) / fs if np.isfinite(n_late) and n_late > 1 else 0.0
            trace = replace(trace, fs=fs, start_s=start_s)
        aligned.append(trace)
    return aligned
