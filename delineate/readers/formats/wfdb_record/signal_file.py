"""The signal files of a WFDB record, in each of its storage formats."""

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import NamedTuple

import numpy as np

from delineate.errors import InputError
from delineate.readers.formats.wfdb_record.header import SignalLine
from delineate.readers.lazy_signals import BlockCache, Frames, Stored
from delineate.readers.limits import check_unpacked_size

_DIFFERENCES = 8  # the format in which each sample is a step from the last
_FLAC_BITS = {508: 8, 516: 16, 524: 24}


class _Packing(NamedTuple):
    """How a format stores a group of `n_samples` samples in `n_bytes` bytes."""

    bits: int
    n_bytes: int
    n_samples: int
    unpack: Callable[[bytes], Stored]


def _unpack_plain(dtype: str, data: bytes) -> Stored:
    return np.frombuffer(data, dtype)


def _unpack_offset_binary(dtype: str, data: bytes) -> Stored:
    unsigned = np.frombuffer(data, dtype)
    half_range = 1 << (8 * unsigned.itemsize - 1)
    return (unsigned.astype(np.int32) - half_range).astype(np.int16)


def _unpack_24(data: bytes) -> Stored:
    low, middle, high = np.frombuffer(data, np.uint8).reshape(-1, 3).T.astype(np.int32)
    return _extend_sign(low | middle << 8 | high << 16, 24)


def _unpack_212(data: bytes) -> Stored:
    """Two 12-bit samples in three bytes; the middle byte has the high four bits of both."""
    first, shared, second = np.frombuffer(data, np.uint8).reshape(-1, 3).T.astype(np.int16)
    samples = [first | (shared & 0x0F) << 8, second | (shared & 0xF0) << 4]
    return _extend_sign(np.stack(samples, axis=1), 12)


def _unpack_310(data: bytes) -> Stored:
    """Three 10-bit samples in two words; the third is in the top five bits of both."""
    first, second = np.frombuffer(data, "<u2").reshape(-1, 2).T
    samples = [first >> 1 & 0x3FF, second >> 1 & 0x3FF, first >> 11 | (second >> 11) << 5]
    return _extend_sign(np.stack(samples, axis=1).astype(np.int16), 10)


def _unpack_311(data: bytes) -> Stored:
    """Three 10-bit samples in 32 bits, the first in the lowest."""
    words = np.frombuffer(data, "<u4")
    samples = [words >> shift & 0x3FF for shift in (0, 10, 20)]
    return _extend_sign(np.stack(samples, axis=1).astype(np.int16), 10)


def _extend_sign(unsigned: Stored, bits: int) -> Stored:
    sign_bit = 1 << (bits - 1)
    return ((unsigned ^ sign_bit) - sign_bit).ravel()


_PACKINGS = {
    _DIFFERENCES: _Packing(32, 1, 1, partial(_unpack_plain, "i1")),
    16: _Packing(16, 2, 1, partial(_unpack_plain, "<i2")),
    24: _Packing(24, 3, 1, _unpack_24),
    32: _Packing(32, 4, 1, partial(_unpack_plain, "<i4")),
    61: _Packing(16, 2, 1, partial(_unpack_plain, ">i2")),
    80: _Packing(8, 1, 1, partial(_unpack_offset_binary, "u1")),
    160: _Packing(16, 2, 1, partial(_unpack_offset_binary, "<u2")),
    212: _Packing(12, 3, 2, _unpack_212),
    310: _Packing(10, 4, 3, _unpack_310),
    311: _Packing(10, 4, 3, _unpack_311),
}


class SignalFile(Frames):
    """The frames of one file, with a column for each sample of each of its signals.

    Attributes:
        invalid_value: The lowest value of the format, which marks a sample as missing.
    """

    def __init__(
        self, path: Path, signals: Sequence[SignalLine], n_frames: int | None, cache: BlockCache
    ) -> None:
        self._path, self._signals = path.absolute(), signals
        self._format, self._offset = signals[0].format, signals[0].byte_offset
        self._width = sum(signal.per_frame for signal in signals)
        if self._format not in _PACKINGS and self._format not in _FLAC_BITS:
            raise InputError(f"Its signal format {self._format} is unknown; save it in format 16.")
        if any(signal.format != self._format for signal in signals):
            raise InputError(f"Its header gives {path.name} several formats; correct the header.")
        if not path.is_file():
            raise InputError(f"Its signal file {path.name} is missing; put it beside the header.")
        bits = _FLAC_BITS.get(self._format) or _PACKINGS[self._format].bits
        self.invalid_value = -(1 << (bits - 1))
        present = self._count_frames()
        if present < (n_frames or 1):
            raise self._cut_short()
        super().__init__(n_frames or present, self._width, cache)
        self._sums = self._add_up_differences() if self._format == _DIFFERENCES else None

    def decode(self, first: int, last: int) -> Stored:
        if self._sums is not None:
            return self._sums[first:last]
        read = self._read_flac if self._format in _FLAC_BITS else self._read_packed
        samples = read(first, last)
        if samples.size != (last - first) * self._width:
            raise self._cut_short()
        return samples.reshape(-1, self._width)

    def _count_frames(self) -> int:
        if self._format in _FLAC_BITS:
            import soundfile

            try:
                n_samples = int(soundfile.info(self._path).frames)
            except RuntimeError as error:
                raise self._cut_short() from error
            return (n_samples - self._offset) // self._signals[0].per_frame
        packing = _PACKINGS[self._format]
        n_bytes = self._path.stat().st_size - self._offset
        return n_bytes * packing.n_samples // packing.n_bytes // self._width

    def _read_packed(self, first: int, last: int) -> Stored:
        packing = _PACKINGS[self._format]
        first_group, skipped = divmod(first * self._width, packing.n_samples)
        count = (last - first) * self._width
        n_groups = -(-(skipped + count) // packing.n_samples)
        with self._path.open("rb") as file:
            file.seek(self._offset + first_group * packing.n_bytes)
            data = file.read(n_groups * packing.n_bytes)
        data += bytes(-len(data) % packing.n_bytes)  # the file may end inside a group
        return packing.unpack(data)[skipped : skipped + count]

    def _read_flac(self, first: int, last: int) -> Stored:
        import soundfile

        per_frame, bits = self._signals[0].per_frame, _FLAC_BITS[self._format]
        start = self._offset + first * per_frame  # here the offset counts samples
        try:
            with soundfile.SoundFile(self._path) as file:
                file.seek(start)
                samples = file.read((last - first) * per_frame, "int32", always_2d=True)
                stored_bits = {"PCM_S8": 8, "PCM_16": 16, "PCM_24": 24}.get(file.subtype, bits)
            by_frame = samples.reshape(last - first, per_frame, len(self._signals))
        except (RuntimeError, ValueError) as error:
            raise self._cut_short() from error
        values: Stored = by_frame.transpose(0, 2, 1) >> (32 - stored_bits)  # it fills the top bits
        return values.astype(np.int16 if stored_bits <= 16 else np.int32)

    def _add_up_differences(self) -> Stored:
        """Decode the whole file, since each sample depends on all before it."""
        check_unpacked_size(8 * self.n_frames * self._width)
        steps = self._read_packed(0, self.n_frames).reshape(-1, self._width)
        columns, start = [], 0
        for signal in self._signals:
            own = steps[:, start : start + signal.per_frame]
            columns.append(signal.initial_value + own.cumsum(dtype=np.int64).reshape(own.shape))
            start += signal.per_frame
        return np.hstack(columns)

    def _cut_short(self) -> InputError:
        return InputError(
            f"Its signal file {self._path.name} is shorter than the header says, or damaged; "
            "copy the record again."
        )
