"""The one format in which times in a recording are written for people."""


def format_time(time_s: float) -> str:
    """Write seconds from a recording's start as hours, minutes and seconds.

    >>> format_time(75.6), format_time(90_000)
    ('0:01:15', '25:00:00')
    """
    minutes, seconds = divmod(int(time_s), 60)
    hours, minutes = divmod(minutes, 60)
    return f"{hours}:{minutes:02}:{seconds:02}"
