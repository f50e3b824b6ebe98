"""The signals of a WFDB record, in one segment or many."""

from pathlib import Path

import numpy as np

from delineate.arrays import Floats
from delineate.errors import InputError
from delineate.readers.formats.wfdb_record.header import (
    NULL_NAME,
    Header,
    SignalLine,
    find_part,
    read_header,
)
from delineate.readers.formats.wfdb_record.signal_file import SignalFile
from delineate.readers.lazy_signals import BlockCache, Piece, Spliced
from delineate.readers.request import Channel, Request, Trace
from delineate.recording import SampleSource
from delineate.units import MILLIVOLTS_PER, normalise_unit

_DEFAULT_FS = 250.0


class _Signal(SampleSource):
    """One signal of a file, with every sample of each frame, in its physical unit."""

    def __init__(self, file: SignalFile, line: SignalLine, first_column: int) -> None:
        self._file, self._line = file, line
        self._columns = slice(first_column, first_column + line.per_frame)

    def __len__(self) -> int:
        return self._file.n_frames * self._line.per_frame

    def read(self, start: int, stop: int) -> Floats:
        line = self._line
        first = start // line.per_frame + line.skew
        last = min(-(-stop // line.per_frame) + line.skew, self._file.n_frames)
        samples = np.full(stop - start, np.nan)  # a skewed signal ends early
        if first < last:
            frames = self._file.take(first, last, self._columns)
            stored = frames.ravel()[start % line.per_frame :][: stop - start]
            physical = (stored.astype(np.float64) - line.baseline) / line.gain
            physical[stored == self._file.invalid_value] = np.nan
            samples[: len(stored)] = physical
        return samples


class _Segment:
    """A single-segment record, whose signals share their files."""

    def __init__(self, header: Header, cache: BlockCache) -> None:
        self.header, self._cache = header, cache
        self.names = [line.name for line in header.signals]
        self._files: dict[str, SignalFile] = {}

    def open_signal(self, index: int) -> _Signal:
        header, line = self.header, self.header.signals[index]
        name = line.file_name
        if name not in self._files:
            lines = [other for other in header.signals if other.file_name == name]
            path = find_part(header.path, name)
            self._files[name] = SignalFile(path, lines, header.n_frames, self._cache)
        before = [other for other in header.signals[:index] if other.file_name == name]
        return _Signal(self._files[name], line, sum(other.per_frame for other in before))


def read_traces(path: Path, request: Request) -> list[Trace]:
    header, cache = read_header(path), BlockCache()
    segments = _place_segments(header, cache)
    layout = segments[0][2] if segments else _Segment(header, cache)
    lines = layout.header.signals
    if not lines:
        raise InputError("Its header lists no signal; give a record that has a signal file.")
    if not header.fs and request.fs is None:
        request.doubts.append("The header gives no rate, which in WFDB means 250 Hz; check it.")
    if header.is_mended:
        request.notes.append(
            "Its header runs its first two lines together; what the first signal's line lacks was "
            "taken from the others."
        )
    frame_rate = header.fs or _DEFAULT_FS
    channels = [
        Channel(line.name, line.unit, frame_rate * line.per_frame, line.unit in ("mV", None))
        for line in lines
    ]
    indices = request.shortlist(channels)
    request.check_rate(
        channels[indices[0]].fs, (header.n_frames or 1) * lines[indices[0]].per_frame
    )

    traces = []
    for index in indices:
        samples: SampleSource
        if segments:
            samples, unit = _join_segments(header, segments, index)
        else:
            samples, unit = layout.open_signal(index), lines[index].unit
        traces.append(
            Trace(samples, channels[index].fs, lines[index].name, unit, clock=header.start)
        )
    return traces


def _place_segments(header: Header, cache: BlockCache) -> list[tuple[int, int, _Segment]]:
    """Return each segment that is not a gap, after its first frame and its number of frames."""
    placed, first_frame = [], 0
    for name, n_frames in header.segments:
        if name != NULL_NAME:
            path = find_part(header.path, f"{name}.hea")
            if not path.is_file():
                raise InputError(f"Its segment {path.name} is missing; put it beside the header.")
            placed.append((first_frame, n_frames, _Segment(read_header(path), cache)))
        first_frame += n_frames
    return placed


def _join_segments(
    header: Header, segments: list[tuple[int, int, _Segment]], index: int
) -> tuple[Spliced, str | None]:
    """Return a signal through all the segments, with gaps where they lack it, and its unit."""
    _, first_length, layout = segments[0]
    is_variable = first_length == 0  # then the first segment only names the signals
    name, per_frame = layout.names[index], layout.header.signals[index].per_frame
    pieces, calibrated = [], True
    for first_frame, n_frames, segment in segments:
        if not n_frames or name not in segment.names:
            continue
        is_in_place = not is_variable and segment.names[index : index + 1] == [name]
        own = index if is_in_place else segment.names.index(name)
        signal = segment.open_signal(own)
        if len(signal) != n_frames * per_frame:
            raise InputError(
                f"Its segment {segment.header.path.name} differs in length or rate from what the "
                "header says; copy the record again, or give that segment alone."
            )
        gain = MILLIVOLTS_PER.get(normalise_unit(segment.header.signals[own].unit))
        calibrated &= gain is not None
        pieces.append(Piece(first_frame * per_frame, len(signal), signal, gain=gain or 1.0))
    length = sum(n_frames for _, n_frames in header.segments) * per_frame
    return Spliced(pieces, length), "mV" if calibrated else None
