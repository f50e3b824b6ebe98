"""Numbers as people and locales write them."""

import re
import unicodedata
from collections.abc import Iterable, Sequence

import numpy as np
import pandas as pd

from delineate.arrays import Bools, Floats

_GROUP_SPACES = "\u00a0\u202f\u2009\u2019"
_PLAIN = str.maketrans(
    {"\u2212": "-", "\u2013": "-", "\u066b": ".", "\u066c": None, "\u200e": None, "\u200f": None}
    | {"\u061c": None, "'": None, '"': None}
    | dict.fromkeys(_GROUP_SPACES)
    | {chr(zero + digit): str(digit) for zero in (0x660, 0x6F0, 0x966) for digit in range(10)}
)
_UNIT = r"[mμun]?V|[mμun]?s|sec"
_UNIT_AT_END = re.compile(rf"(?<=\d) ?({_UNIT}) *$", re.MULTILINE)
_NUMBER = re.compile(
    r"[+-]?(?:\d+(?:[.,]\d*)?|[.,]\d+|\d{1,3}(?:,\d{3})+(?:\.\d*)?|\d{1,3}(?:\.\d{3})+(?:,\d*)?)"
    rf"(?:[eE][+-]?\d+)?(?: ?(?:{_UNIT}))?"
)
_MISSING = re.compile(
    r"[+-]?(?:nan|inf|infinity)|#[a-z/0]+[!?]|#?n/?a|null|none|-+|[?!]|", re.IGNORECASE
)


def normalise(text: str) -> str:
    """Reduce typographic signs, digit grouping by spaces and other scripts' digits to ASCII."""
    return unicodedata.normalize("NFKC", text.translate(_PLAIN))


def is_number(cell: str) -> bool:
    return _NUMBER.fullmatch(normalise(cell).strip()) is not None


def is_missing(cell: str) -> bool:
    """Tell whether a cell says, in one of the usual ways, that it has no value."""
    return _MISSING.fullmatch(cell.strip()) is not None


def find_unit(cells: Iterable[str]) -> str | None:
    """Return the unit that is typed beside the numbers, if any."""
    units = set(_UNIT_AT_END.findall(normalise("\n".join(cells))))
    return units.pop() if len(units) == 1 else None


def prove_decimal_mark(cells: Iterable[str]) -> str | None:
    """Return the decimal mark if a number shows it, which 1,234 does not.

    >>> prove_decimal_mark(["1,234", "0,5"]), prove_decimal_mark(["1,234,567"])
    (',', '.')
    """
    text = normalise("\n".join(cells))
    votes = {}
    for mark, other in (".,", ",."):
        own, grouping = re.escape(mark), re.escape(other)
        ungrouped = rf"{own}(?:\d{{1,2}}|\d{{4,}})(?![\d.,])|(?:(?<![\d.,])0?|\d{{4}}){own}\d"
        votes[mark] = len(re.findall(rf"{ungrouped}|{grouping}\d{{3}}[.,]\d", text))
    return None if votes["."] == votes[","] else max(votes, key=votes.__getitem__)


def groups_thousands(cells: Sequence[str], mark: str) -> bool:
    """Tell whether numbers like 1,234 stand beside whole ones like 998, and so are thousands."""
    n_marked = sum(mark in cell for cell in cells)
    n_hundreds = sum(bool(re.fullmatch(r"-?\d{3}", cell)) for cell in cells)
    return n_marked > 0 and n_hundreds > max(n_marked / 50, 1)


def parse_numbers(cells: Sequence[str], default_mark: str) -> tuple[Floats, Bools]:
    """Return the values, NaN where there is none, and which cells hold something else."""
    text = _UNIT_AT_END.sub("", normalise("\n".join(cell.replace("\n", " ") for cell in cells)))
    mark = prove_decimal_mark([text[: 2**16]]) or default_mark
    grouping = re.escape("." if mark == "," else ",")
    text = re.sub(rf"(?<=\d)(?<!^0)(?<!-0){grouping}(?=\d{{3}}(?!\d))", "", text, flags=re.M)
    plain = text.replace(",", ".").split("\n")[: len(cells)]
    values = np.array(pd.to_numeric(np.array(plain, object), errors="coerce"), np.float64)
    unreadable = np.isnan(values)
    unreadable[unreadable] = [not is_missing(plain[row]) for row in np.flatnonzero(unreadable)]
    return values, unreadable
