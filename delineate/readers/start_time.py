"""When a recording starts, as files write it. What a file does not say is never filled in."""

import re
from datetime import UTC, date, datetime, time, timedelta, timezone

from delineate.recording import Start

_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
# Where a clock that was never set begins, so that its time of day means nothing either.
_UNSET_CLOCKS = (date(1970, 1, 1), date(1980, 1, 1), date(2000, 1, 1))
_HIDDEN_DATE = date(1985, 1, 1)  # EDF's, for a recording that was anonymised
_YEARS = range(1950, 2500)  # spreadsheets put a bare time in 1900; MIMIC moves dates past 2100
_UNIX_SECONDS = (1e9, 4e9)  # 2001 to 2096; a smaller count runs from another origin

_ZONE = r"(?: ?(?P<utc>Z|UTC|GMT)\b)?(?: ?(?P<offset>[+-]\d\d:?\d\d)(?![\d-]))?"
_TIME = re.compile(
    r"(?<![\d:])(?P<hour>\d\d?):(?P<minute>\d\d?)(?::(?P<second>\d\d?)(?:[.,:](?P<fraction>\d+))?)?"
    rf"(?: ?(?P<half>[AP]M))?{_ZONE}",
    re.IGNORECASE | re.ASCII,
)
_COMPACT = re.compile(r"(\d{4})(\d\d)(\d\d)(\d\d)(\d\d)(\d\d)?(\.\d+)?([+-]\d{4})?", re.ASCII)


def parse_start(text: str | None, *, day_first: bool | None = None) -> Start:
    """Read a date and a time in any usual spelling. A date that is in doubt is left out.

    Args:
        day_first: Whether 01/02/2024 is in February, where the format settles that.

    >>> for text in ("05-Feb-2020 11:39:16", "20240101100000+0100", "01/02/2024 9:30 PM", "?"):
    ...     print(parse_start(text))
    2020-02-05 11:39:16
    2024-01-01 10:00:00+01:00
    21:30:00
    None
    """
    text = (text or "").strip()[:100]
    if compact := _COMPACT.fullmatch(text):  # as DICOM and HL7 write it
        year, month, day, hour, minute, second, fraction, offset = compact.groups("")
        text = f"{year}-{month}-{day} {hour}:{minute}:{second or 0}{fraction}{offset}"
    match = _TIME.search(text)
    if match is None:
        return None
    rest = f"{text[: match.start()]} {text[match.end() :]}"
    if match["second"] is None and not re.search(r"\d{4}", rest):
        return None  # alone, 10:30 may be minutes and seconds
    return make_start(_parse_date(rest, day_first), _parse_time(match))


def make_start(day: date | None, clock: time | None) -> Start:
    """Join a date and a time of day, without what only holds the place of either."""
    if clock is None or day in _UNSET_CLOCKS:
        return None
    if day and day != _HIDDEN_DATE and day.year in _YEARS:
        return datetime.combine(day, clock)
    return None if clock.replace(tzinfo=None) == time() else clock


def start_from_fields(
    year: int, month: int, day: int, hour: int, minute: int, second: int
) -> Start:
    """Read a header's numbers, of which any may be out of range to say that it is unknown."""
    try:
        return make_start(_make_date(year, month, day), time(hour, minute, second))
    except ValueError:
        return None


def start_from_unix(seconds: float) -> datetime | None:
    earliest, latest = _UNIX_SECONDS
    return datetime.fromtimestamp(seconds, UTC) if earliest <= seconds <= latest else None


def shift_start(start: Start, seconds: float) -> Start:
    """Return the time so many seconds later, or None if no recording lasts that long."""
    if start is None or not abs(seconds) < 1e8:
        return None
    if isinstance(start, datetime):
        return start + timedelta(seconds=seconds)
    return (datetime.combine(_HIDDEN_DATE, start) + timedelta(seconds=seconds)).timetz()


def _parse_time(match: re.Match[str]) -> time | None:
    hour, minute, second = (int(match[field] or 0) for field in ("hour", "minute", "second"))
    if match["half"]:
        hour = hour % 12 + 12 * (match["half"].upper() == "PM")
    microsecond = int((match["fraction"] or "")[:6].ljust(6, "0"))
    try:
        zone = UTC if match["utc"] else None
        if offset := match["offset"]:
            size = timedelta(hours=int(offset[1:3]), minutes=int(offset[-2:]))
            zone = timezone(-size if offset.startswith("-") else size)
        return time(hour, minute, second, microsecond, zone)
    except ValueError:
        return None


def _parse_date(text: str, day_first: bool | None) -> date | None:
    """Read a date whose year has four digits."""
    numbers = re.findall(r"[0-9]+", text)
    years = [int(number) for number in numbers if len(number) == 4]
    others = [int(number) for number in numbers if len(number) < 3]
    words = re.findall(r"[a-z]{3,}", text.lower())
    months = [_MONTHS.index(word[:3]) + 1 for word in words if word[:3] in _MONTHS]
    if len(years) != 1 or len(months + others) != 2 or len(months) > 1:
        return None
    first, second = months + others
    by_month, by_day = _make_date(years[0], first, second), _make_date(years[0], second, first)
    if months or len(numbers[0]) == 4:
        return by_month
    if by_month and by_day and by_month != by_day:
        return None if day_first is None else by_day if day_first else by_month
    return by_month or by_day


def _make_date(year: int, month: int, day: int) -> date | None:
    try:
        return date(year, month, day)
    except ValueError:
        return None
