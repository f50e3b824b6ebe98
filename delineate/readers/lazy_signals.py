"""Signals that are put together on demand, so that a long one is never in memory whole."""

import mmap
import weakref
from abc import ABC, abstractmethod
from bisect import bisect_right
from collections.abc import Sequence
from itertools import pairwise
from tempfile import TemporaryFile
from typing import IO, Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from delineate.arrays import Floats
from delineate.recording import SampleSource

IN_MEMORY_SAMPLES = 2**22  # a recording of up to this many, in all its leads, is loaded at once
BLOCK_BYTES = 2**24  # how much of a file is held while one channel is taken from it
DECODED_SAMPLES = 2**18  # how many are decoded in one step

_KEPT_BYTES = 2**25  # of decoded frames: twenty minutes of twelve leads at 1 kHz
_CUT_MARGIN_S = 0.05  # on each side; a much shorter gap would be bridged
_FLOAT_BYTES = np.dtype(np.float64).itemsize

Stored = NDArray[Any]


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


def blank_cuts(source: SampleSource, cuts: Sequence[int], fs: float) -> SampleSource:
    """Make a short gap of each place where time was left out, so that no interval spans it."""
    if not cuts:
        return source
    margin = round(_CUT_MARGIN_S * fs)
    firsts = [0, *(cut + margin for cut in sorted(cuts))]
    ends = [*(cut - margin for cut in sorted(cuts)), len(source)]
    spans = [(first, end) for first, end in zip(firsts, ends, strict=True) if first < end]
    return Spliced([Piece(first, end - first, source, first) for first, end in spans], len(source))


class InMemory(SampleSource):
    def __init__(self, samples: Floats) -> None:
        self._samples = samples

    def __len__(self) -> int:
        return len(self._samples)

    def read(self, start: int, stop: int) -> Floats:
        return self._samples[start:stop]


class BlockCache:
    """The blocks of a recording that were decoded last, in all of its files.

    With it, the leads of one stretch, read in turn, cost one pass over the file.
    """

    def __init__(self) -> None:
        self._blocks: dict[tuple[Frames, int], Stored] = {}

    def __reduce__(self) -> tuple[Any, ...]:
        return BlockCache, ()

    def load(self, frames: "Frames", first: int, last: int) -> Stored:
        if (frames, first) not in self._blocks:
            block = frames.decode(first, last)
            room = (
                _KEPT_BYTES if block.shape[1] > 1 else 0
            )  # a lone signal has nobody to share with
            while sum(kept.nbytes for kept in self._blocks.values()) > room:
                del self._blocks[next(iter(self._blocks))]  # the oldest
            self._blocks[frames, first] = block
        return self._blocks[frames, first]


class Frames(ABC):
    """Channels that a file interleaves. A frame holds the samples of all of them at one time."""

    def __init__(self, n_frames: int, width: int, cache: BlockCache) -> None:
        self.n_frames = n_frames
        self._block_frames = max(DECODED_SAMPLES // width, 1)
        self._cache = cache

    @abstractmethod
    def decode(self, first: int, last: int) -> Stored:
        """Return the frames from `first` up to `last` as the file stores them, a row for each."""

    def take(self, first: int, last: int, columns: slice) -> Stored:
        """Return some columns of the frames from `first` up to `last`, which must be some."""
        size = self._block_frames
        parts = []
        for start in range(first - first % size, last, size):
            block = self._cache.load(self, start, min(start + size, self.n_frames))
            parts.append(block[max(first - start, 0) : last - start, columns].copy())
        return np.concatenate(parts)


class Spool(SampleSource):
    """Samples that are parsed once. When they are many, they move to an unnamed temporary file.

    Args:
        sharers: The number of spools that fill together, and so share the room in memory.
    """

    def __init__(self, sharers: int = 1) -> None:
        self._room = IN_MEMORY_SAMPLES // sharers
        self._memory = bytearray()
        self._file: IO[bytes] | None = None
        self._length = 0

    @classmethod
    def copy_of(cls, source: SampleSource) -> "Spool":
        """Copy a long source, so that its file is no longer needed."""
        spool = cls(sharers=IN_MEMORY_SAMPLES)
        for start in range(0, len(source), DECODED_SAMPLES):
            spool.append(source.read(start, min(start + DECODED_SAMPLES, len(source))))
        return spool

    def __len__(self) -> int:
        return self._length

    def __reduce__(self) -> tuple[Any, ...]:
        """Pickle the samples themselves, a block at a time, as the file has no name to give."""
        starts = range(0, len(self), DECODED_SAMPLES)
        blocks = (self.read(start, min(start + DECODED_SAMPLES, len(self))) for start in starts)
        return Spool, (max(IN_MEMORY_SAMPLES // max(self._room, 1), 1),), None, blocks

    def append(self, samples: Floats) -> None:
        self._memory += samples.astype(np.float64, copy=False).tobytes()
        self._length += len(samples)
        if self._length <= self._room:
            return
        if self._file is None:
            self._file = TemporaryFile()  # noqa: SIM115
            weakref.finalize(self, self._file.close)
        self._file.write(self._memory)
        self._file.flush()
        self._memory = bytearray()

    def read(self, start: int, stop: int) -> Floats:
        first, last = start * _FLOAT_BYTES, stop * _FLOAT_BYTES
        if self._file is None or first == last:
            return np.frombuffer(self._memory[first:last], np.float64)
        # A map, since seeking would move the position that forked processes share.
        offset = first - first % mmap.ALLOCATIONGRANULARITY
        with mmap.mmap(
            self._file.fileno(), last - offset, access=mmap.ACCESS_READ, offset=offset
        ) as mapped:
            return np.frombuffer(mapped[first - offset :], np.float64)
