"""Signals that are put together on demand, so that a long one is never in memory whole."""

import weakref
from bisect import bisect_right
from collections.abc import Sequence
from itertools import pairwise
from tempfile import SpooledTemporaryFile
from typing import NamedTuple

import numpy as np

from delineate.arrays import Floats
from delineate.recording import SampleSource

IN_MEMORY_SAMPLES = 2**22  # a signal up to this length is loaded at once
BLOCK_BYTES = 2**24  # how much of a file is held while one channel is taken from it


class Piece(NamedTuple):
    """`length` samples of a source, from its sample `offset`, that belong at `position`."""

    position: int
    length: int
    source: SampleSource
    offset: int = 0
    gain: float = 1.0


class Spliced(SampleSource):
    """Pieces in order of position, with NaN between them."""

    def __init__(self, pieces: Sequence[Piece], length: int) -> None:
        self._pieces = pieces
        self._ends = [piece.position + piece.length for piece in pieces]
        self._length = length

    def __len__(self) -> int:
        return self._length

    def read(self, start: int, stop: int) -> Floats:
        samples = np.full(stop - start, np.nan)
        for index in range(bisect_right(self._ends, start), len(self._pieces)):
            piece = self._pieces[index]
            if piece.position >= stop:
                break
            first, last = max(start, piece.position), min(stop, self._ends[index])
            shift = piece.offset - piece.position
            part = piece.source.read(first + shift, last + shift)
            samples[first - start : last - start] = part * piece.gain
        return samples


def spread_runs(source: SampleSource, bounds: Sequence[int], positions: Sequence[int]) -> Spliced:
    """Open gaps in a source: the run of samples between two `bounds` moves to its position."""
    pieces = [
        Piece(position, end - row, source, row)
        for (row, end), position in zip(pairwise(bounds), positions, strict=True)
    ]
    return Spliced(pieces, pieces[-1].position + pieces[-1].length)


class Spool(SampleSource):
    """Samples parsed from text. Once they are many, they move to an unnamed temporary file."""

    _ITEM_BYTES = np.dtype(np.float64).itemsize

    def __init__(self) -> None:
        self._file = SpooledTemporaryFile(IN_MEMORY_SAMPLES * self._ITEM_BYTES)  # noqa: SIM115
        self._length = 0
        weakref.finalize(self, self._file.close)

    def __len__(self) -> int:
        return self._length

    def append(self, samples: Floats) -> None:
        self._file.seek(self._length * self._ITEM_BYTES)
        self._file.write(samples.astype(np.float64, copy=False).tobytes())
        self._length += len(samples)

    def read(self, start: int, stop: int) -> Floats:
        self._file.seek(start * self._ITEM_BYTES)
        return np.frombuffer(self._file.read((stop - start) * self._ITEM_BYTES), np.float64)
