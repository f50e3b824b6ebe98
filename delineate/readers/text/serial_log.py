"""Logs of a serial port whose values carry labels, as in `ECG:512,BPM:72`.

That is what Arduino's Serial Plotter reads. Its Serial Monitor may put the time before each line.
"""

import itertools
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence

from delineate.readers.text.cells import is_blank, sample_lines

_TIME = re.compile(r"(\d\d:\d\d:\d\d[.,]\d+)\s*->\s*")
_PAIR = re.compile(
    r"[\s,;|>]*([^\W\d][\w ()\[\]/.+-]{0,39}?)\s*[:=]\s*"
    r"([+-]?(?:\d+(?:[.,]\d+)?|\.\d+)(?:e[+-]?\d+)?(?: ?[mµμu]V\b)?|nan|inf|ovf|!)"
    r"(?![\w:.])[\s,;|]*",
    re.IGNORECASE,
)
_LEAD_OFF = "!"
_MAX_LINE_LENGTH = 1000
_MIN_LINES = 8  # with the same label; a setting such as "fs=250" stands once


def find_labels(lines: Sequence[str]) -> list[str]:
    """Return the labels in a log's first lines, or none if it is no such log."""
    sample = sample_lines(lines)
    if sum(bool(_parse(line)[1]) for line in sample) <= len(sample) / 2:
        return []
    counts = Counter(label for line in lines for label in _parse(line)[1])
    return [label for label, count in counts.items() if count >= _MIN_LINES]


def rewrite_log(head: Sequence[str], rest: Iterable[str], labels: Sequence[str]) -> Iterator[str]:
    """Yield the log's preamble, then a table with tabs and a column for each label."""
    parsed = [_parse(line) for line in head]
    first = next(
        index
        for index, (_, values, text) in enumerate(parsed)
        if text == _LEAD_OFF or not values.keys().isdisjoint(labels)
    )
    has_time = any(time for time, _, _ in parsed[first:])
    yield from (f"# {line}" for line in head[:first])
    yield "\t".join(["time"] * has_time + list(labels)) + "\n"
    for time, row in _gather_rows(itertools.chain(head[first:], rest), labels):
        yield "\t".join([time] * has_time + [row.get(label, "nan") for label in labels]) + "\n"


def _gather_rows(
    lines: Iterable[str], labels: Sequence[str]
) -> Iterator[tuple[str, dict[str, str]]]:
    """Yield each sample's time and values. It may take several lines, until a label repeats."""
    row: dict[str, str] = {}
    row_time = ""
    for line in lines:
        time, values, text = _parse(line)
        if not values and not is_blank(text) and not text.startswith("#"):
            values = dict.fromkeys(labels, "nan" if text == _LEAD_OFF else "unreadable")
        values = {label: value for label, value in values.items() if label in labels}
        if not row.keys().isdisjoint(values):
            yield row_time, row
            row = {}
        row_time = row_time if row else time
        row |= values
    if row:
        yield row_time, row


def _parse(line: str) -> tuple[str, dict[str, str], str]:
    """Return a line's time, its values by label if it has nothing else, and all but its time."""
    text = line[:_MAX_LINE_LENGTH].replace('"', "").strip(" \t\n\0,;")
    time = _TIME.match(text)
    text = text[time.end() :] if time else text
    values, position = {}, 0
    while pair := _PAIR.match(text, position):
        values[pair[1]], position = pair[2], pair.end()
    return time[1] if time else "", values if position == len(text) else {}, text
