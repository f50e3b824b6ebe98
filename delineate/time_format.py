"""How times in a recording are written for people: by the clock, or as time elapsed."""

from datetime import time

_DAY_S = 86_400


def format_duration(seconds: float) -> str:
    """Give a length of time in its two largest units.

    >>> format_duration(9.04), format_duration(1805.6), format_duration(86_400)
    ('9 s', '30 min 6 s', '24 h')
    """
    if seconds < 100:
        return f"{round(seconds, 1):g} s"
    if round(seconds) < 3600:
        large, small, units = *divmod(round(seconds), 60), ("min", "s")
    else:
        large, small, units = *divmod(round(seconds / 60), 60), ("h", "min")
    return f"{large} {units[0]}" + (f" {small} {units[1]}" if small else "")


def format_time(time_s: float) -> str:
    """Write seconds from a recording's start as hours, minutes and seconds.

    >>> format_time(75.6), format_time(90_000)
    ('0:01:15', '25:00:00')
    """
    minutes, seconds = divmod(int(time_s), 60)
    hours, minutes = divmod(minutes, 60)
    return f"{hours}:{minutes:02}:{seconds:02}"


def format_tick(time_s: float, start: time | None) -> str:
    """Write a time for an axis or a column whose title says which kind of time it is.

    Args:
        start: The time of day at which the recording starts, if it is known.

    >>> format_tick(75.6, None), format_tick(75.6, time(9, 30))
    ('0:01:15', '09:31:15')
    """
    if start is None:
        return format_time(time_s)
    return format_time((count_seconds(start) + time_s) % _DAY_S).zfill(8)


def format_moment(time_s: float, start: time | None) -> str:
    """Write a time for a sentence. It holds no date, which could identify a patient.

    >>> format_moment(52_097, None)
    '14:28:17 elapsed'
    >>> format_moment(52_097, time(9, 30)), format_moment(52_262, time(9, 30))
    ('23:58:17', '00:01:02 on day 2')
    """
    if start is None:
        return f"{format_time(time_s)} elapsed"
    day = int((count_seconds(start) + time_s) // _DAY_S) + 1
    return format_tick(time_s, start) + (f" on day {day}" if day > 1 else "")


def count_seconds(clock: time | None) -> int:
    """Return the whole seconds since midnight; 0 without a clock."""
    return 0 if clock is None else 3600 * clock.hour + 60 * clock.minute + clock.second
