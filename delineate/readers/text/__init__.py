"""Delimited text, from any device, spreadsheet or script."""

import io
from pathlib import Path
from tempfile import TemporaryFile
from typing import IO

from delineate.readers.encoding import detect_encoding
from delineate.readers.request import Request, Trace
from delineate.readers.tables.column_roles import assign_roles
from delineate.readers.text.apple_watch import rewrite_watch_export
from delineate.readers.text.body import read_columns
from delineate.readers.text.cells import WHOLE_LINE
from delineate.readers.text.head import read_head
from delineate.readers.text.long_table import find_keys, read_long_table
from delineate.readers.text.preamble import Stated
from delineate.readers.text.serial_log import find_labels, rewrite_log
from delineate.readers.text.table_layout import find_layout


def read_traces(path: Path, request: Request) -> list[Trace]:
    with path.open("rb") as file:
        return read_stream(file, request)


def read_stream(stream: IO[bytes], request: Request) -> list[Trace]:
    with io.TextIOWrapper(stream, detect_encoding(stream), errors="replace") as text:
        return read_text(text, request)


def read_text(text: IO[str], request: Request, delimiter: str | None = None) -> list[Trace]:
    lines = read_head(text)
    if table := rewrite_watch_export(lines, text):
        lines, delimiter = table, WHOLE_LINE
    elif labels := find_labels(lines):
        with TemporaryFile("w+", encoding="utf-8") as rewritten:
            rewritten.writelines(rewrite_log(lines, text, labels))
            rewritten.seek(0)
            return read_table(read_head(rewritten), rewritten, request, "\t")
    return read_table(lines, text, request, delimiter)


def read_table(
    lines: list[str],
    text: IO[str],
    request: Request,
    delimiter: str | None,
    stated: Stated | None = None,
) -> list[Trace]:
    """Read a table from its first `lines` and the rest of `text`.

    Args:
        stated: What another file says of the table, in place of its own preamble.
    """
    layout = find_layout(lines, request, delimiter, stated)
    if keys := find_keys(lines, layout):
        return read_long_table(lines, text, layout, keys, request)
    roles = assign_roles(layout.columns, request)
    return read_columns("".join(lines[layout.start :]), text, layout, roles, request)
