"""Clock times, with or without a date."""

import re
from collections.abc import Sequence

import numpy as np
import pandas as pd

from delineate.arrays import Floats

_DAY_S = 86_400
_CLOCK = re.compile(
    r"""['\[ ]*(?P<date>(?:\w{2,9}\.?,?\ ){0,2}\d[\w./,\ -]{4,18}?[T\ _-]+)??
    (?:(?P<hours>\d{1,3}):)?(?P<minutes>\d{1,4}):(?P<seconds>\d\d?(?:[.,]\d+|:\d{3})?)
    \ ?(?P<half>[AaPp][Mm])?\ ?(?:Z|UTC|GMT)?(?:[+-]\d\d:?\d\d)?
    (?P<late_date>\ \d\d/\d\d/\d{4})?['\]\ ]*""",
    re.VERBOSE,
)
_ISO = re.compile(r"\d{4}-\d\d-\d\d[T ]\d\d:\d\d:\d\d(?:\.\d+)? ?(?:Z|[+-][\d:]+)?")


def is_clock(cell: str) -> bool:
    return ":" in cell and len(cell) < 64 and _CLOCK.fullmatch(cell) is not None


class ClockReader:
    """Turns a column of clock times into seconds, block by block."""

    def __init__(self) -> None:
        self._is_iso: bool | None = None
        self._date: str | None = None
        self._days = 0

    def parse(self, cells: Sequence[str]) -> Floats:
        """Return seconds from an arbitrary origin, NaN where a cell is no clock time."""
        if self._is_iso is None and (first := next(filter(is_clock, cells), None)):
            self._is_iso = _ISO.fullmatch(first.strip()) is not None
        if self._is_iso:
            times = pd.to_datetime(list(cells), format="ISO8601", utc=True, errors="coerce")
            elapsed = times.tz_localize(None).to_numpy() - np.datetime64("2000-01-01")
            return np.asarray(elapsed / np.timedelta64(1, "s"))
        return np.fromiter(map(self._parse_cell, cells), np.float64, len(cells))

    def _parse_cell(self, cell: str) -> float:
        if len(cell) >= 64 or (match := _CLOCK.fullmatch(cell)) is None:
            return np.nan
        date, hours, minutes, seconds, half, late_date = match.groups()
        if (date := date or late_date) and date != self._date:
            self._days += _count_days(self._date, date) if self._date else 0
            self._date = date
        hour = int(hours or 0)
        if half:
            hour = hour % 12 + 12 * (half.lower() == "pm")
        second = float(seconds.replace(",", ".").replace(":", "."))
        return self._days * _DAY_S + hour * 3600 + int(minutes) * 60 + second


def _count_days(before: str, after: str) -> int:
    """Count the days between dates, day first or month first, whichever puts them closer.

    >>> _count_days("01/02/2024", "02/02/2024"), _count_days("01/02/2024", "01/03/2024")
    (1, 1)
    """
    dates = [date.strip("T _-") for date in (before, after)]
    try:
        readings = [
            pd.to_datetime(dates, format="mixed", dayfirst=order) for order in (True, False)
        ]
        spans = [int((second - first).days) for first, second in readings]
    except (ValueError, OverflowError):
        return 1  # a month's name in another language: the date changed, as it does at midnight
    return min(spans, key=lambda days: (days < 0, abs(days)))
