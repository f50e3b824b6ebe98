"""The first lines of a table, from which its layout is told."""

import itertools
import re
from typing import IO

from delineate.errors import InputError
from delineate.readers.limits import MAX_CHANNELS, MAX_PARSED_BYTES, check_unpacked_size
from delineate.readers.tables.column_roles import HEAD_ROWS
from delineate.readers.text.cells import has_content

_MAX_CHANNELS_IN_ROWS = 32
_LINE_OVERHEAD = 60  # bytes that Python takes for a string, however short


def read_head(text: IO[str]) -> list[str]:
    """Return the first lines, or all of a table that has a channel a row, turned upright."""
    lines: list[str] = []
    size = n_filled = 0
    while n_filled < HEAD_ROWS and (line := text.readline(MAX_PARSED_BYTES)):
        lines.append(line.replace("\0", ""))
        n_filled += has_content(line)
        size += len(line) + _LINE_OVERHEAD
        check_unpacked_size(size, MAX_PARSED_BYTES)
    last = next((line for line in reversed(lines) if line.strip()), "")
    separator = next((mark for mark in "\t;," if mark in last), None)
    if len(last.split(separator, MAX_CHANNELS)) <= MAX_CHANNELS:
        return lines

    rows = [line.strip("[] \n").split(separator) for line in lines if re.search(r"\d", line)]
    channels = [row for row in rows if len(row) > MAX_CHANNELS]
    if len(channels) > _MAX_CHANNELS_IN_ROWS:
        raise InputError(
            f"It has more than the limit of {MAX_CHANNELS} columns; "
            "save one recording a file, with a row for each sample."
        )
    preamble = [line for line in lines if len(line.split(separator, MAX_CHANNELS)) <= MAX_CHANNELS]
    upright = itertools.zip_longest(*channels, fillvalue="")
    return preamble + ["\t".join(cells) + "\n" for cells in upright]
