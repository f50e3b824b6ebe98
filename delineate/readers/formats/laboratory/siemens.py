"""The `_ECG.log` of a Siemens scanner: a row for each channel of each sample, timed in ticks."""

import io
import re
from collections.abc import Iterable, Iterator
from datetime import timedelta
from pathlib import Path
from tempfile import TemporaryFile

from delineate.readers.encoding import detect_encoding
from delineate.readers.request import Request, Trace
from delineate.readers.text import read_text

_TICK_MS = 2.5  # counted from midnight
_DAY_TICKS = 34_560_000
_ROW = re.compile(r"\s*(\d{1,12})\s+(\w{1,20})\s+(-?\d{1,12})(\s+\w+)?[\w\s]*")
_SEPARATORS = str.maketrans(',;"', "   ")  # in a log that was saved as CSV
_SCAN_DATE = re.compile(r"ScanDate\s*=\s*(\d{4})(\d\d)(\d\d)")
_TRIGGER_VALUE = "2048"  # in a row that only marks a trigger, and is no sample


def read_traces(path: Path, request: Request) -> list[Trace]:
    with (
        path.open("rb") as file,
        io.TextIOWrapper(file, detect_encoding(file), errors="replace") as log,
        TemporaryFile("w+", encoding="utf-8") as table,
    ):
        table.writelines(_rewrite(log))
        table.seek(0)
        return read_text(table, request, ",")


def _rewrite(log: Iterable[str]) -> Iterator[str]:
    """Yield the lines of a plain table in long form."""
    first_tick = None
    last_ticks: dict[str, int] = {}
    day = ""
    for line in log:
        row = _ROW.fullmatch(line.translate(_SEPARATORS))
        if row is None:
            if scanned := _SCAN_DATE.match(line):
                day = "-".join(scanned.groups())
            continue
        tick, channel, value, trigger = int(row[1]), row[2], row[3], row[4]
        if trigger and (value == _TRIGGER_VALUE or last_ticks.get(channel) == tick):
            continue
        last_ticks[channel] = tick
        if first_tick is None:
            first_tick = tick
            yield f"# Start: {day} {timedelta(milliseconds=tick % _DAY_TICKS * _TICK_MS)}\n"
            yield "time (ms),channel,value\n"
        elapsed = tick - first_tick
        if elapsed < -_DAY_TICKS / 2:
            elapsed += _DAY_TICKS
        yield f"{elapsed * _TICK_MS},{channel},{value}\n"
