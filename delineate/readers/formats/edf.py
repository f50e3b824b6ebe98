"""EDF, EDF+ and BDF.

Read here because `edfio` loads a BDF whole and keeps the pages of an EDF resident, and a sleep
study or a Holter recording has to stay on disk.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from delineate.arrays import Floats, Ints
from delineate.errors import InputError
from delineate.readers.lazy_signals import BLOCK_BYTES, spread_runs
from delineate.readers.limits import check_channel_count
from delineate.readers.request import Request, Trace
from delineate.recording import SampleSource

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
_ANNOTATIONS = ("EDF Annotations", "BDF Annotations")
_RECORD_ONSET = re.compile(rb"[+-]\d+(?:\.\d*)?(?=\x14\x14)")


@dataclass(frozen=True)
class _Header:
    path: Path
    signals: list[dict[str, str]]
    counts: list[int]  # each signal's samples in a data record
    sample_bytes: int
    n_records: int
    record_s: float
    discontinuous: bool

    def read_records(self, signal: int, first: int, last: int) -> Iterator[NDArray[np.uint8]]:
        """Yield a signal's bytes in blocks, with a row for each data record."""
        size = sum(self.counts) * self.sample_bytes
        start = sum(self.counts[:signal]) * self.sample_bytes
        stop = start + self.counts[signal] * self.sample_bytes
        step = max(BLOCK_BYTES // size, 1)
        with self.path.open("rb") as file:
            file.seek(_HEADER_BYTES * (1 + len(self.signals)) + first * size)
            for record in range(first, last, step):
                count = min(step, last - record)
                block = np.frombuffer(file.read(count * size), np.uint8)
                yield block.reshape(count, size)[:, start:stop].copy()


class _Signal(SampleSource):
    def __init__(self, header: _Header, index: int) -> None:
        self._header, self._index = header, index
        low, high, digital_low, digital_high = (
            _parse_number(header.signals[index][field])
            for field in ("physical_min", "physical_max", "digital_min", "digital_max")
        )
        self.calibrated = low != high and digital_low != digital_high
        self._gain = (high - low) / (digital_high - digital_low) if self.calibrated else 1.0
        self._offset = low - digital_low * self._gain if self.calibrated else 0.0

    def __len__(self) -> int:
        return self._header.n_records * self._header.counts[self._index]

    def read(self, start: int, stop: int) -> Floats:
        count, width = self._header.counts[self._index], self._header.sample_bytes
        blocks = self._header.read_records(self._index, start // count, -(-stop // count))
        raw = np.concatenate(list(blocks)).reshape(-1, width)[start % count :][: stop - start]
        padded = np.zeros((len(raw), 4), np.uint8)
        padded[:, 4 - width :] = raw  # in the high bytes, so that the shift extends the sign
        digital: Ints = padded.view("<i4")[:, 0] >> 8 * (4 - width)
        return digital * self._gain + self._offset


def read_trace(path: Path, request: Request) -> Trace:
    header = _read_header(path.absolute())
    ordinary = [i for i, signal in enumerate(header.signals) if signal["label"] not in _ANNOTATIONS]
    index = ordinary[request.choose([header.signals[i]["label"] for i in ordinary])]
    signal, count = _Signal(header, index), header.counts[index]
    stated = round(count / header.record_s, 9) if header.record_s > 0 else None
    fs = request.settle_rate(stated, len(signal))
    samples: SampleSource = signal
    if header.discontinuous:
        positions = np.rint(_read_onsets(header) * (stated or fs))
        slack = np.diff(positions) - count
        if (slack < -1).any():
            raise InputError("Its data records overlap in time; export it again.")
        firsts = np.flatnonzero(np.r_[True, slack > 1])  # one sample either way is rounding
        bounds = [*(firsts * count).tolist(), len(signal)]
        samples = spread_runs(signal, bounds, list(map(int, positions[firsts])))
    fields = header.signals[index]
    return Trace(samples, fs, fields["label"], fields["unit"] if signal.calibrated else None)


def _read_header(path: Path) -> _Header:
    with path.open("rb") as file:
        fixed = file.read(_HEADER_BYTES).decode("latin-1")
        n_signals = int(_parse_number(fixed[252:256]))
        check_channel_count(n_signals)
        table = file.read(_HEADER_BYTES * max(n_signals, 0))
    if n_signals < 1 or len(table) < _HEADER_BYTES * n_signals:
        raise _damaged_header()
    signals: list[dict[str, str]] = [{} for _ in range(n_signals)]
    position = 0
    for field, width in _SIGNAL_FIELDS.items():
        for signal in signals:
            text = table[position : position + width].replace("µ".encode(), b"u")
            signal[field] = text.decode("latin-1").strip(" \0")
            position += width
    counts = [int(_parse_number(signal["samples"])) for signal in signals]
    if min(counts) < 1:
        raise _damaged_header()

    sample_bytes = 3 if fixed[1:8] == "BIOSEMI" else 2
    data_bytes = path.stat().st_size - _HEADER_BYTES * (1 + n_signals)
    present = data_bytes // (sum(counts) * sample_bytes)
    stated = int(_parse_number(fixed[236:244]))  # -1 where the recorder never closed the file
    if stated > present:
        raise InputError(
            f"It is cut short, with {present} of {stated} data records; copy or export it again."
        )
    return _Header(
        path,
        signals,
        counts,
        sample_bytes,
        n_records=stated if stated > 0 else present,
        record_s=_parse_number(fixed[244:252]),
        discontinuous=fixed[192:197] in ("EDF+D", "BDF+D"),
    )


def _read_onsets(header: _Header) -> Floats:
    """Return when each data record starts: the first annotation of the first annotation signal."""
    labels = [signal["label"] for signal in header.signals]
    index = next((i for i, label in enumerate(labels) if label in _ANNOTATIONS), None)
    if index is None:
        raise _damaged_header()
    onsets = []
    for block in header.read_records(index, 0, header.n_records):
        for record in block:
            if (match := _RECORD_ONSET.match(record.tobytes())) is None:
                raise InputError("One of its data records has no start time; export it again.")
            onsets.append(float(match[0]))
    return np.array([onset - onsets[0] for onset in onsets])


def _parse_number(field: str) -> float:
    try:
        number = float(field.strip(" \0").replace(",", "."))
    except ValueError:
        raise _damaged_header() from None
    if not abs(number) < 1e12:
        raise _damaged_header()
    return number


def _damaged_header() -> InputError:
    return InputError("Its EDF header is damaged or cut short; copy or export it again.")
