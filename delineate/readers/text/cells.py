"""Split lines into cells, and tell what each cell holds."""

import csv
import re
from collections.abc import Sequence
from enum import Enum, auto

from delineate.readers.text.clock import is_clock
from delineate.readers.text.numbers import is_missing, is_number

SPACES = " "  # as a delimiter: any run of white space
WHOLE_LINE = "\x1f"  # as a delimiter: none

_SAMPLED_LINES = 40


class Kind(Enum):
    NUMBER = auto()
    CLOCK = auto()
    MISSING = auto()
    TEXT = auto()


def classify(cell: str) -> Kind:
    if is_number(cell):
        return Kind.NUMBER
    if is_missing(cell):
        return Kind.MISSING
    return Kind.CLOCK if is_clock(cell) else Kind.TEXT


def split_line(line: str, delimiter: str) -> list[str]:
    line = line.rstrip("\n")
    if delimiter == WHOLE_LINE:
        cells = [line.rstrip(",;\t ")]
    elif delimiter == SPACES:
        cells = re.findall(r'"[^"]*"|[^ \t]+', line)
    elif '"' in line and len(line) < csv.field_size_limit():
        cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
    else:
        cells = line.split(delimiter)
    return [cell.strip().strip("'\"") for cell in cells]


def is_blank(line: str) -> bool:
    return not line.strip(" \t\n,;|")


def has_content(line: str) -> bool:
    """Tell a line that shows the table's layout from a blank one, and from a lone "!" of a gap."""
    bare = line.strip(' \t\n,;|"')
    return bare not in ("", "!") and not bare.endswith("-> !")


def sample_lines(lines: Sequence[str]) -> list[str]:
    """Return lines from the later half, which lies below any title."""
    filled = [line for line in lines if has_content(line) and not line.startswith("#")]
    later = filled[len(filled) // 2 :]
    return later[:: len(later) // _SAMPLED_LINES | 1]


def find_delimiter(lines: Sequence[str]) -> str:
    """Return the delimiter that leaves the most digits inside numbers and clock times."""
    sample = sample_lines(lines)

    def count_digits(delimiter: str) -> int:
        cells = (cell for line in sample for cell in split_line(line, delimiter))
        values = (cell for cell in cells if classify(cell) in (Kind.NUMBER, Kind.CLOCK))
        return sum(char.isdigit() for cell in values for char in cell)

    present = [mark for mark in "\t;|," if sum(mark in line for line in sample) > len(sample) / 2]
    return max([*present, WHOLE_LINE, SPACES], key=count_digits)
