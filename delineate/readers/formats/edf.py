"""EDF, EDF+ and BDF.

Read here because `edfio` loads a BDF whole and keeps the pages of an EDF resident, and a sleep
study or a Holter recording has to stay on disk. Only the fields that place and scale the chosen
signals have to be valid: a date, a patient or another signal may bend the rules.
"""

import re
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from delineate.arrays import Floats, Ints
from delineate.errors import InputError
from delineate.readers.lazy_signals import BLOCK_BYTES, spread_runs
from delineate.readers.limits import check_channel_count
from delineate.readers.request import Channel, Request, Trace
from delineate.readers.start_time import parse_start, shift_start
from delineate.recording import SampleSource, Start

_HEADER_BYTES = 256  # for the file, and again for each signal
_SIGNAL_FIELDS = {
    "label": 16,
    "transducer": 80,
    "unit": 8,
    "physical_min": 8,
    "physical_max": 8,
    "digital_min": 8,
    "digital_max": 8,
    "filters": 80,
    "samples": 8,
}
_RANGE_FIELDS = ("physical_min", "physical_max", "digital_min", "digital_max")
_ANNOTATIONS = re.compile(r"[EB]DF[ _]Annotations?", re.IGNORECASE)
_RECORD_ONSET = re.compile(rb"[+-]?\d{1,12}(?:[.,]\d*)?(?=[\x14\x15])")
_ONSET_BYTES = 64
_SMALL_RECORD_BYTES = 2**12  # below this, reading whole records is faster than seeking in each


@dataclass(frozen=True)
class _Header:
    path: Path
    signals: list[dict[str, str]]
    counts: list[int]  # each signal's samples in a data record
    sample_bytes: int
    data_start: int
    n_records: int
    record_s: float
    discontinuous: bool
    start: Start
    n_surplus: int  # whole records beyond those that it states

    def read_records(self, signal: int, records: range, part: range) -> NDArray[np.uint8]:
        """Return the same part of a signal's bytes from some data records, a row for each."""
        size = sum(self.counts) * self.sample_bytes
        start = sum(self.counts[:signal]) * self.sample_bytes + part.start
        rows = np.empty((len(records), len(part)), np.uint8)
        is_small = size < _SMALL_RECORD_BYTES
        step = max(BLOCK_BYTES // size, 1) if is_small else 1
        with self.path.open("rb") as file:
            for row in range(0, len(records), step):
                count = min(step, len(records) - row)
                file.seek(self.data_start + records[row] * size + (0 if is_small else start))
                data = np.frombuffer(file.read(count * size if is_small else len(part)), np.uint8)
                block = (
                    data.reshape(count, size)[:, start : start + len(part)] if is_small else data
                )
                rows[row : row + count] = block
        return rows


class _Signal(SampleSource):
    def __init__(self, header: _Header, index: int) -> None:
        self._header, self._index = header, index
        limits = [_parse_number(header.signals[index][field]) for field in _RANGE_FIELDS]
        low, high, digital_low, digital_high = limits
        # Without its ranges a signal keeps its shape, and loses only its unit.
        self.calibrated = not np.isnan(limits).any() and low != high and digital_low != digital_high
        self._gain = (high - low) / (digital_high - digital_low) if self.calibrated else 1.0
        self._offset = low - digital_low * self._gain if self.calibrated else 0.0
        # Some writers state a range such as 0 to 65535, and so store no sign.
        half_range = 1 << (8 * header.sample_bytes - 1)
        self._is_unsigned = digital_low >= 0 and half_range < digital_high < 2 * half_range

    def __len__(self) -> int:
        return self._header.n_records * self._header.counts[self._index]

    def read(self, start: int, stop: int) -> Floats:
        width = self._header.sample_bytes
        padded = np.zeros((stop - start, 4), np.uint8)
        # In the high bytes, so that the shift extends the sign.
        padded[:, 4 - width :] = self._read_bytes(start, stop).reshape(-1, width)
        digital: Ints = padded.view("<u4" if self._is_unsigned else "<i4")[:, 0] >> 8 * (4 - width)
        return digital * self._gain + self._offset

    def _read_bytes(self, start: int, stop: int) -> NDArray[np.uint8]:
        """Read the end of one record, whole records and the start of another: no byte more."""
        count, width = self._header.counts[self._index], self._header.sample_bytes
        parts = [np.empty(0, np.uint8)]
        while start < stop:
            record, first = divmod(start, count)
            last = min(first + stop - start, count)
            n_records = (stop - start) // count if last - first == count else 1
            records, part = range(record, record + n_records), range(first * width, last * width)
            parts.append(self._header.read_records(self._index, records, part).ravel())
            start += n_records * (last - first)
        return np.concatenate(parts)


def read_traces(path: Path, request: Request) -> list[Trace]:
    header = _read_header(path.absolute())
    channels = {
        index: Channel(fields["label"], fields["unit"], _find_rate(header, index))
        for index, fields in enumerate(header.signals)
        if header.counts[index] and not _ANNOTATIONS.fullmatch(fields["label"])
    }
    if header.n_surplus:
        request.notes.append(
            f"It has room for {header.n_surplus} more data records than the {header.n_records} "
            "that its header states; only those were read."
        )
    ordinary = list(channels)
    indices = [ordinary[position] for position in request.shortlist(list(channels.values()))]
    onsets_s = _read_onsets(header, header.n_records) if header.discontinuous else None
    clock = shift_start(header.start, _read_first_onset(header))
    traces = []
    for index in indices:
        name, unit, fs, *_ = channels[index]
        signal = _Signal(header, index)
        samples: SampleSource = signal
        if onsets_s is not None:
            onsets = np.rint((onsets_s - onsets_s[0]) * (fs or request.check_rate(None)))
            samples = _place_records(signal, header.counts[index], onsets)
        traces.append(Trace(samples, fs, name, unit if signal.calibrated else None, clock=clock))
    return traces


def _find_rate(header: _Header, index: int) -> float | None:
    return round(header.counts[index] / header.record_s, 9) if header.record_s > 1e-9 else None


def _place_records(signal: _Signal, count: int, onsets: Floats) -> SampleSource:
    """Open a gap wherever a record starts after the last one has ended. Onsets are in samples."""
    slack = np.diff(onsets) - count
    if (slack < -1).any():
        raise InputError("Its data records overlap in time; export it again.")
    firsts = np.flatnonzero(np.r_[True, slack > 1])  # one sample either way is rounding
    bounds = [*(firsts * count).tolist(), len(signal)]
    return spread_runs(signal, bounds, list(map(int, onsets[firsts])))


def _read_header(path: Path) -> _Header:
    with path.open("rb") as file:
        fixed = file.read(_HEADER_BYTES).decode("latin-1")
        n_signals = _parse_count(fixed[252:256])
        check_channel_count(n_signals)
        table = file.read(_HEADER_BYTES * n_signals)
    if n_signals < 1 or len(table) < _HEADER_BYTES * n_signals:
        raise _damaged_header()
    signals: list[dict[str, str]] = [{} for _ in range(n_signals)]
    position = 0
    for field, width in _SIGNAL_FIELDS.items():
        for signal in signals:
            signal[field] = _decode(table[position : position + width])
            position += width
    counts = [_parse_count(signal["samples"]) for signal in signals]
    if not any(counts):
        raise _damaged_header()

    sample_bytes = 3 if fixed[1:8] == "BIOSEMI" or fixed[192:197] == "24BIT" else 2
    record_bytes = sum(counts) * sample_bytes
    file_bytes = path.stat().st_size
    stated = _parse_number(fixed[236:244])  # -1, 0 or blank where the file was never closed
    data_start = _HEADER_BYTES * (1 + n_signals)
    padded_start = _parse_number(fixed[184:192])
    if padded_start > data_start and padded_start + stated * record_bytes == file_bytes:
        data_start = int(padded_start)
    present = (file_bytes - data_start) // record_bytes
    if stated > present or present == 0:
        raise InputError(
            f"It is cut short, with {present} of {max(1, stated):.0f} data records; "
            "copy or export it again."
        )
    return _Header(
        path,
        signals,
        counts,
        sample_bytes,
        data_start,
        n_records=int(stated) if stated >= 1 else present,
        n_surplus=present - int(stated) if stated >= 1 else 0,
        record_s=_parse_number(fixed[244:252]),
        discontinuous=fixed[192:197] in ("EDF+D", "BDF+D"),
        start=_parse_start(fixed[88:168], fixed[168:176], fixed[176:184]),
    )


def _parse_start(recording: str, day: str, clock: str) -> Start:
    """EDF+ writes the date again in its recording field, with the whole year, or X to hide it."""
    if stated := re.match(r"Startdate (X|\d\d-\w{3}-\d{4})(?!\S)", recording):
        day = stated[1]
    elif re.fullmatch(r"[0-9]{2}", year := day[6:]):
        day = f"{day[:6]}{19 if int(year) >= 85 else 20}{year}"
    return parse_start(f"{day} {re.sub(r'[.-]', ':', clock)}", day_first=True)


def _read_first_onset(header: _Header) -> float:
    """Return the seconds by which EDF+ puts the first record after the header's start."""
    try:
        return float(_read_onsets(header, 1)[0])
    except InputError:
        return 0.0


def _read_onsets(header: _Header, n_records: int) -> Floats:
    """Return when each data record starts: the first annotation of the first annotation signal."""
    labels = [signal["label"] for signal in header.signals]
    index = next((i for i, label in enumerate(labels) if _ANNOTATIONS.fullmatch(label)), None)
    if index is None:
        raise _damaged_header()
    part = range(min(header.counts[index] * header.sample_bytes, _ONSET_BYTES))
    onsets = []
    for record in header.read_records(index, range(n_records), part):
        if (match := _RECORD_ONSET.match(record.tobytes())) is None:
            raise InputError("One of its data records has no start time; export it again.")
        onsets.append(float(match[0].replace(b",", b".")))
    return np.array(onsets)


def _decode(field: bytes) -> str:
    """Decode a field that should be ASCII padded with spaces. Some writers end it with a 0."""
    field = field.lstrip(b"\0").partition(b"\0")[0]
    try:
        return field.decode("utf-8").strip()
    except UnicodeDecodeError:
        return field.decode("latin-1").strip()


def _parse_number(field: str) -> float:
    """Return the number in a field, or NaN if it has none."""
    try:
        number = float(field.lstrip(" \0").partition("\0")[0].replace(",", "."))
    except ValueError:
        return np.nan
    return number if abs(number) < 1e12 else np.nan


def _parse_count(field: str) -> int:
    number = _parse_number(field)
    if not (number >= 0 and number.is_integer()):
        raise _damaged_header()
    return int(number)


def _damaged_header() -> InputError:
    return InputError("Its EDF header is damaged or cut short; copy or export it again.")
