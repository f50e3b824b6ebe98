"""The names and the units of a table's columns."""

import re
from collections.abc import Sequence

from delineate.errors import InputError
from delineate.readers.channels.names import is_ecg, is_plain_name
from delineate.readers.tables.column_roles import is_time_name
from delineate.readers.text.cells import SPACES, WHOLE_LINE, Kind, classify, is_blank, split_line
from delineate.units import (
    MILLIVOLTS_PER,
    is_other_unit,
    is_unit,
    normalise_unit,
    split_unit,
)

_HEADING_LINES = 4  # names, units and a rule may each have one
_PERSONAL = re.compile(
    r"(?<![a-z])(?:(?:sur|vor|nach|first|last|full)?name|nom|nombre|nome|naam|patient|paciente"
    r"|paziente|subject|participant|birth|born|dob|geb|naissance|nacimiento|имя|фио|姓名|氏名|名前)",
    re.IGNORECASE,
)
_UNIT_LIKE = re.compile(
    r"[(\[].*[)\]]|[hms:.]*:[hms:.f]*|[-=_ ]*|a\.?u\.?|adc|adu|counts?|%|bpm|raw|lsb"
    r"|(?:un)?cal|no[ _]?units?"
)


def find_headings(
    lines: Sequence[str], delimiter: str, keys: Sequence[int]
) -> dict[int, tuple[str | None, str | None]]:
    """Return the name and the unit of each column that has either.

    Args:
        lines: The lines above the data.
        delimiter: The data's.
        keys: The columns that are full of values.
    """
    units: list[str] = []
    names: list[str] = []
    upwards = [line for line in lines if not is_blank(line)][: -_HEADING_LINES - 1 : -1]
    rows = [_drop_device_name(_split_heading(line, delimiter, keys[-1] + 1)) for line in upwards]
    for index, cells in enumerate(rows):
        own = [cells[key] if key < len(cells) else "" for key in keys]
        if _is_row_of_units(own, above=rows[index + 1 :]):
            units = cells if any(map(is_unit, own)) else units
        elif _is_heading(own, cells):
            names = cells
            break
        elif delimiter == "," and len(cells) <= keys[-1] and _is_short_heading(cells):
            raise InputError(
                f"Its rows have more cells than its {len(cells)} headings, as if commas were both "
                "separators and decimal marks; save it with semicolons or with decimal points."
            )
    headings = {}
    for key in range(max(len(names), len(units))):
        name, unit = split_unit(names[key] if key < len(names) else "")
        if key < len(units) and (is_unit(units[key]) or is_other_unit(units[key])):
            unit = units[key]
        headings[key] = (name or None, unit)
    return headings


def _split_heading(line: str, delimiter: str, width: int) -> list[str]:
    line = line.lstrip("#%") if line.startswith(("#", "%")) else line
    if delimiter != SPACES:
        return split_line(line, delimiter)
    for pattern in (r"\s+(?![\s(\[])", r"\s{2,}|\t", r"\s+", r"[,;]"):
        cells = [cell.strip(" '\"") for cell in re.split(pattern, line.strip())]
        if len(cells) == width:
            return cells
    return split_line(line, WHOLE_LINE)


def _drop_device_name(cells: list[str]) -> list[str]:
    """Shimmer starts each heading with the device's name, which may be its wearer's."""
    prefix = re.match(r"(.+_)timestamp", cells[0], re.IGNORECASE) if cells else None
    if prefix and len(cells) > 1 and all(cell.startswith(prefix[1]) for cell in cells if cell):
        return cells if is_ecg(prefix[1]) else [cell.removeprefix(prefix[1]) for cell in cells]
    return cells


def _is_row_of_units(own: Sequence[str], above: Sequence[Sequence[str]]) -> bool:
    """Tell a row of units by its cells, or by one of them where the names stand above it."""
    if all(_UNIT_LIKE.fullmatch(cell.lower()) or is_unit(cell) for cell in own):
        return True
    names_above = any(len(row) >= len(own) > 1 and any(map(is_ecg, row)) for row in above)
    has_names = any((is_ecg(cell) or is_time_name(cell)) and not is_unit(cell) for cell in own)
    has_voltage = any(normalise_unit(cell) in MILLIVOLTS_PER for cell in own)
    return names_above and has_voltage and not has_names


def _is_heading(own: Sequence[str], cells: Sequence[str]) -> bool:
    """Tell a row of names from a title, and from a key and its value such as "Name, Jo Doe"."""
    if not all(own[1:]) or not own[-1] or any(classify(cell) is Kind.CLOCK for cell in own):
        return False
    filled = [cell for cell in cells if cell]
    if len(own) == 1:
        return not re.search(r"[:=]", own[0]) and classify(own[0]) is Kind.TEXT
    if _PERSONAL.search(" ".join(own)):  # a heading still, if it is over a column of subjects
        if all(map(is_plain_name, filled)):
            return len(filled) > 2 or any(map(is_ecg, own))
        return len(own) > 2 and any(map(is_time_name, own)) and any(map(is_plain_name, own))
    if any(map(is_ecg, own)):
        return True
    is_pair = filled[0].endswith((":", "=")) or classify(filled[-1]) is Kind.NUMBER
    numbered = len(own) > 2 and all(cell.isdecimal() and len(cell) < 3 for cell in own[1:])
    return numbered or not is_pair


def _is_short_heading(cells: Sequence[str]) -> bool:
    return len(cells) > 1 and all(cells) and any(is_ecg(split_unit(cell)[0]) for cell in cells)
