"""The CSV of an Apple Watch ECG, in any language.

Its keys and the word for hertz are translated, so it is known by its shape: pairs of key and value
that name a watch or end in a lead and a unit, then one number a line. That is lead I, in
microvolts, with the locale's decimal mark and no quotes around it.
"""

import re
from collections.abc import Sequence
from itertools import pairwise
from typing import IO

from delineate.errors import InputError
from delineate.readers.limits import MAX_PARSED_BYTES, check_unpacked_size
from delineate.readers.start_time import parse_start
from delineate.readers.text.numbers import normalise
from delineate.units import MILLIVOLTS_PER, is_unit, normalise_unit

_MAX_PREAMBLE_LINES = 40
_MIN_PAIRS = 6
_PAIR = re.compile(r"[^,;\t]*[^\W\dEe][^,;\t]*[,;\t] ?(.*)")
_MODEL = re.compile(r"Watch\d+[,;\t] ?\d")
_RATE = re.compile(r"(\d{3})(?:[.,;\t] ?(\d+))?\D*")
_LEAD_I = re.compile(r"(?<![A-Za-z])I(?![A-Za-z])")


def rewrite_watch_export(lines: Sequence[str], rest: IO[str]) -> list[str] | None:
    """Return the lines of a plain table with the same ECG, or None if this is another file."""
    plain = [normalise(line[:500]).strip(" \t\n,;") for line in lines[:_MAX_PREAMBLE_LINES]]
    values = {i: match[1] for i, line in enumerate(plain) if (match := _PAIR.fullmatch(line))}
    rates = [match for value in values.values() if (match := _RATE.fullmatch(value))]
    if len(values) < _MIN_PAIRS or not rates:
        _refuse_edited_export(plain)
        return None
    *_, lead, unit = values.values()
    has_unit = normalise_unit(unit) in MILLIVOLTS_PER
    if not any(map(_MODEL.search, values.values())) and not (has_unit and _LEAD_I.search(lead)):
        return None

    body = "".join(lines[max(values) + 1 :]) + rest.read(MAX_PARSED_BYTES)
    check_unpacked_size(len(body), MAX_PARSED_BYTES)
    # A spreadsheet that saves the file again takes the decimal comma for a separator.
    body = re.sub(r"(?<=\d)[,;\t] ?(?=\d)", ",", normalise(body))
    # The date of birth comes before it, and has no time unless a spreadsheet added one.
    recorded = next(filter(parse_start, reversed(values.values())), "")
    preamble = (
        f"# Start: {recorded}\n"
        f"# Sampling rate: {rates[-1][1]}.{rates[-1][2] or 0}\n"
        f"I ({unit if has_unit else 'uV'})\n"
    )
    return (preamble + body).splitlines(keepends=True)


def _refuse_edited_export(lines: Sequence[str]) -> None:
    """Stop an export whose columns were changed: its decimals could pass for a second channel."""
    names_watch = any(map(_MODEL.search, lines))
    above_blanks = [line for line, below in pairwise(lines) if not below]
    if names_watch and any(map(_is_unit_pair, above_blanks)):
        raise InputError(
            "It looks like an Apple Watch export whose columns or rate were edited, so its "
            "numbers cannot be trusted; export it again from the Health app."
        )


def _is_unit_pair(line: str) -> bool:
    """Tell the export's line "Unit,µV", in any order, from a table's row of units."""
    cells = [cell for cell in re.split(r"[,;\t]", line) if cell.strip()]
    units = [normalise_unit(cell) for cell in cells if is_unit(cell)]
    return len(cells) > 1 and len(units) == 1 and units[0] in MILLIVOLTS_PER
