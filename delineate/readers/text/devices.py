"""The preambles in which devices and programs name the columns of their tables."""

import json
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date, datetime
from itertools import pairwise

from delineate.errors import InputError
from delineate.readers.channels.names import is_ecg
from delineate.readers.start_time import parse_start
from delineate.readers.tables.column_roles import Column
from delineate.readers.text.cells import SPACES, Kind, classify, is_blank, split_line
from delineate.readers.text.numbers import parse_numbers
from delineate.readers.text.preamble import Heading, Stated, read_preamble
from delineate.recording import Start
from delineate.units import is_unit, split_unit

_PADDING = " \t\n,;|\"'"  # that a spreadsheet adds to the lines of a preamble
_NUMBERED_CHANNEL = re.compile(r"CH\d+", re.IGNORECASE)
_EXCEL_ORIGIN = date(1899, 12, 30)
_OPENBCI_MODULUS = 256
_OPENBCI_BOARDS = (16, 8, 4)  # channels


@dataclass(frozen=True)
class Top:
    """The top of a table: the lines above its numbers, and the cells of its first rows."""

    preamble: Sequence[str]
    rows: Sequence[Sequence[str]]
    delimiter: str
    width: int  # up to the last column of values

    @property
    def bare_lines(self) -> list[str]:
        return [line.strip(_PADDING) for line in self.preamble]

    def count_time_columns(self) -> int:
        """Count the columns at the left that hold a date, a clock, or a number that only rises."""
        for key in range(self.width):
            cells = [row[key] for row in self.rows if key < len(row) and row[key]]
            is_text = bool(cells) and classify(cells[-1]) in (Kind.TEXT, Kind.CLOCK)
            if not is_text and not Column(key, None, None, parse_numbers(cells, ".")[0]).rises:
                return key
        return 0

    def place_headings(self, first: int, channels: Sequence[Heading]) -> dict[int, Heading]:
        """Head the columns before `first` as time, then the channels, and any others as nothing."""
        times: list[Heading] = [("time", None)] * first
        named = [(name or None, unit or None) for name, unit in channels]
        others: list[Heading] = [(None, None)] * (self.width - first - len(channels))
        return dict(enumerate(times + named + others))

    def mentions(self, text: str) -> bool:
        return any(text in line.casefold() for line in self.preamble)


def read_device(top: Top) -> Stated:
    """Return all that the preamble states."""
    stated = read_preamble(top.preamble)
    for read in _DEVICES:
        if (own := read(top, stated)) is not None:
            return own
    return stated


def _read_opensignals(top: Top, stated: Stated) -> Stated | None:
    """Name each column after its sensor. The header is JSON, with an entry for each device."""
    if not top.mentions("opensignals text file"):
        return None
    try:
        header = next(line for line in top.preamble if "{" in line)
        header = header[header.index("{") : header.rindex("}") + 1]
        if header.startswith('{""'):  # a spreadsheet doubled its quotes
            header = header.replace('""', '"')
        ordered = sorted(json.loads(header).values(), key=lambda device: device.get("position", 0))
        names = []
        for device in ordered:
            sensors = dict(zip(device["label"], device["sensor"], strict=False))
            for index, column in enumerate(device["column"]):
                kind = sensors.get(column, "status" if index else "")
                names.append(f"{column} {kind}".strip())
        first = ordered[0]
        # A BITalino counts in 4 bits; other devices count on, or wrap like any 16-bit counter.
        counts_to_16 = first["column"][0] == "nSeq" and "bitalino" in first.get("device", "")
        headings = dict(enumerate(map(split_unit, names)))
        start = parse_start(f"{first.get('date')} {first.get('time')}")
        modulus = 16 if counts_to_16 else None
        return Stated(float(first["sampling rate"]), None, headings, modulus, start=start)
    except (StopIteration, ValueError, LookupError, TypeError, AttributeError) as error:
        raise InputError("Its OpenSignals header is damaged; export it again.") from error


def _read_biosppy(top: Top, stated: Stated) -> Stated | None:
    """Its line of names reads "# Labels:= ECG", with a tab between those of several columns."""
    line = next((line for line in top.bare_lines if "labels:=" in line.casefold()), None)
    if line is None:
        return None
    names = [name.strip(_PADDING) for name in re.split(r"[\t,;]", line.partition(":=")[2].strip())]
    return replace(stated, headings=dict(enumerate(map(split_unit, names))))


def _read_acqknowledge(top: Top, stated: Stated) -> Stated | None:
    """After "2 channels", each channel has a line for its name and one for its unit.

    Then may come a row such as "sec CH1 CH2", and one with each channel's number of samples. The
    time column has too few digits for a long recording.
    """
    lines = top.bare_lines
    counts = [re.fullmatch(r"([0-9]{1,3}) channels?", line, re.IGNORECASE) for line in lines]
    first, count = next(((i + 1, int(m[1])) for i, m in enumerate(counts) if m), (0, 0))
    if not top.mentions("/sample") or not count:
        return None
    n_time_columns, end = top.count_time_columns(), len(lines)
    for index in range(first + 2 * count, len(lines)):
        cells = split_line(top.preamble[index], top.delimiter)
        keys = [key for key, cell in enumerate(cells) if _NUMBERED_CHANNEL.fullmatch(cell)]
        if len(keys) == count:
            n_time_columns, end = keys[0], index
            is_edited = keys[-1] - keys[0] >= count or any(map(is_unit, cells[keys[-1] :]))
            if is_edited:
                return None
    filled = [line for line in lines[first:end] if line]
    described = filled if len(filled) == 2 * count else lines[first:end]  # a unit may be empty
    if len(described) != 2 * count:
        return None

    channels = list(zip(described[::2], described[1::2], strict=True))
    times, values = top.rows[0][:n_time_columns], top.rows[0][n_time_columns:][:count]
    are_whole = bool((parse_numbers(values, ".")[0] % 1 == 0).all())
    is_counts = end < len(lines) and (not any(times) if times else are_whole)
    headings = top.place_headings(n_time_columns, channels)
    return Stated(stated.fs, None, headings, ignores_time=True, n_skipped_rows=int(is_counts))


def _read_labchart(top: Top, stated: Stated) -> Stated | None:
    """Lines such as "ChannelTitle=" and "Range=" have a cell for each channel after their key."""
    fields = {}
    for line in top.preamble:
        key, *cells = split_line(line, top.delimiter) or [""]
        fields[key.casefold()] = cells
    if "channeltitle=" not in fields or top.delimiter == SPACES:  # names may hold spaces
        return None
    ranges, converted = (dict(enumerate(fields.get(key, []))) for key in ("range=", "unitname="))
    channels = [
        (name, converted.get(index, "").strip("*") or ranges.get(index, "").rpartition(" ")[2])
        for index, name in enumerate(fields["channeltitle="])
    ]
    headings = top.place_headings(top.count_time_columns(), channels)
    begins_block = parse_numbers(top.rows[0][:1], ".")[0][0] == 0
    start = _parse_excel_time(fields.get("exceldatetime=", [])) if begins_block else None
    return Stated(stated.fs, None, headings, start=start)


def _parse_excel_time(cells: Sequence[str]) -> Start:
    """LabChart writes a count of days, then the same moment as text in the computer's locale."""
    if len(cells) < 2:
        return None
    n_days = parse_numbers(cells[:1], ".")[0][0]
    for day_first in (True, False):
        start = parse_start(cells[1], day_first=day_first)
        if isinstance(start, datetime) and abs((start.date() - _EXCEL_ORIGIN).days - n_days) <= 1:
            return start
    return parse_start(cells[1])


def _read_physiozoo(top: Top, stated: Stated) -> Stated | None:
    """A YAML header lists the channels, each with a type, a name and a unit."""
    if not top.mentions("integration_level"):
        return None
    channels: list[dict[str, str]] = []
    for line in top.bare_lines:
        if re.match(r"-(?!-)", line):
            channels.append({})
        key, _, value = line.lstrip("- ").partition(":")
        if channels:
            channels[-1].setdefault(key.strip().casefold(), value.strip(_PADDING))
    headings: dict[int, Heading] = {}
    for index, channel in enumerate(channels):
        kind, name = channel.get("type", "").casefold(), channel.get("name")
        if kind == "electrography":
            kind = name if name and is_ecg(name) else "ECG"
        headings[index] = (kind or name, channel.get("unit"))
    return Stated(stated.fs, None, headings)


def _read_openbci(top: Top, stated: Stated) -> Stated | None:
    """The first column counts samples, and then come the channels, in microvolts.

    Its time stamps tell when the computer received a burst of rows, not when they were sampled.
    """
    if not top.mentions("openbci raw") or stated.fs is None:
        return None
    last = next(line for line in reversed(top.preamble) if not is_blank(line))
    names = [] if last.lstrip('"').startswith("%") else split_line(last, top.delimiter)
    if len(names) < top.width:  # older versions write no headings
        said = re.search(r"number of channels\W+([0-9]{1,3})", " ".join(top.preamble), re.I)
        count = int(said[1]) if said else next((n for n in _OPENBCI_BOARDS if n < top.width), 1)
        names = ["Sample Index", *(f"EXG Channel {index}" for index in range(count))]
        names += ["Accel"] * (top.width - len(names))
    headings: dict[int, Heading] = {
        index: (name, "uV" if name.casefold().startswith(("exg", "eeg")) else None)
        for index, name in enumerate(names)
    }
    if not _counts_evenly([row[0] for row in top.rows]):  # as a Ganglion, which numbers packets
        headings[0] = ("time", None)
    return Stated(stated.fs, None, headings, _OPENBCI_MODULUS, ignores_time=True)


def _counts_evenly(cells: Sequence[str]) -> bool:
    """Tell whether a counter nearly always takes the same step, across its wrap too."""
    counts = [
        int(match[1]) for cell in cells if (match := re.fullmatch(r"(\d{1,3})([.,]0*)?", cell))
    ]
    steps = [(after - before) % _OPENBCI_MODULUS for before, after in pairwise(counts)]
    if not steps or len(counts) < len(cells):
        return False
    usual = max(set(steps), key=steps.count)
    wraps_early = max(counts) < _OPENBCI_MODULUS - 2 * usual and sorted(counts) != counts
    return usual > 0 and steps.count(usual) > 0.9 * len(steps) and not wraps_early


_DEVICES = (
    _read_opensignals,
    _read_biosppy,
    _read_acqknowledge,
    _read_labchart,
    _read_physiozoo,
    _read_openbci,
)
