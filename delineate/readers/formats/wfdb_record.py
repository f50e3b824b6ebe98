"""WFDB records, through the `wfdb` package: any signal format, in one segment or many."""

import re
from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np
import wfdb

from delineate.arrays import Floats
from delineate.errors import InputError
from delineate.readers.formats.wfdb_header import NULL_NAME, read_fields
from delineate.readers.lazy_signals import BLOCK_BYTES, Piece, Spliced
from delineate.readers.limits import check_channel_count, check_unpacked_size
from delineate.readers.request import Request, Trace
from delineate.readers.units import MILLIVOLTS_PER, normalise_unit
from delineate.recording import SampleSource

_DIFFERENCE_FORMAT = "8"  # each sample is a step from the last, so it cannot be read in parts
_GAIN = re.compile(r"(?P<gain>[^(/]+)(?:\(.*\))?(?:/(?P<unit>.*))?")


class _Segment:
    """The header of a single-segment record."""

    def __init__(self, path: Path) -> None:
        if not path.is_file():
            raise InputError(f"Its segment {path.name} is missing; put it beside the header.")
        self.path = path
        self.fields = read_fields(path)
        if len(self.fields[0]) < 2 or not self.fields[0][1].isdecimal():
            raise InputError("It is not a WFDB header; give the .hea file of a record.")
        check_channel_count(int(self.fields[0][1]))
        self.header: Any = wfdb.rdheader(str(path.with_suffix("")))
        self.names: list[str | None] = getattr(self.header, "sig_name", None) or []

    def unit(self, channel: int) -> str | None:
        """Read the unit from the header's text, as `wfdb` hides a missing gain and drops a µ."""
        fields = self.fields[1 + channel]
        match = _GAIN.fullmatch(fields[2]) if len(fields) > 2 else None
        if match is None or float(match["gain"]) == 0:  # uncalibrated
            return None
        return match["unit"] or "mV"


class _Signal(SampleSource):
    """One channel of a single-segment record, with every sample of each frame."""

    def __init__(self, segment: _Segment, channel: int) -> None:
        header = segment.header
        self._record = str(segment.path.absolute().with_suffix(""))
        self._channel = channel
        self._per_frame: int = header.samps_per_frame[channel]
        self._block_frames = max(BLOCK_BYTES // (4 * sum(header.samps_per_frame)), 1)
        self._file = segment.path.with_name(header.file_name[channel])
        if not self._file.is_file():
            raise InputError(
                f"Its signal file {self._file.name} is missing; put it beside the header."
            )
        if header.sig_len == 0:
            raise InputError("Its header gives a length of 0; put the number of samples there.")
        self._whole: Floats | None = None
        if header.sig_len is None or header.fmt[channel] == _DIFFERENCE_FORMAT:
            check_unpacked_size(8 * max(self._file.stat().st_size, header.sig_len or 0))
            self._whole = self._read_frames(0, None)
        self._length: int = (
            header.sig_len * self._per_frame if self._whole is None else len(self._whole)
        )

    def __len__(self) -> int:
        return self._length

    def read(self, start: int, stop: int) -> Floats:
        if self._whole is not None:
            return self._whole[start:stop]
        first, last = start // self._per_frame, -(-stop // self._per_frame)
        blocks = [
            self._read_frames(frame, min(frame + self._block_frames, last))
            for frame in range(first, last, self._block_frames)
        ]
        return np.concatenate(blocks)[start - first * self._per_frame :][: stop - start]

    def _read_frames(self, first: int, last: int | None) -> Floats:
        try:
            samples: Floats = wfdb.rdrecord(
                self._record, first, last, channels=[self._channel], smooth_frames=False
            ).e_p_signal[0]
            if last is not None and len(samples) != (last - first) * self._per_frame:
                raise ValueError("too few samples")
        except (ValueError, RuntimeError) as error:
            raise InputError(
                f"Its signal file {self._file.name} is shorter than the header says, or damaged; "
                "copy the record again."
            ) from error
        return samples


def read_trace(path: Path, request: Request) -> Trace:
    record = _Segment(path)
    header = record.header
    segments = _place_segments(record)
    if not segments or not segments[0][2].names:
        raise InputError("Its header lists no signal; give a record that has a signal file.")
    layout = segments[0][2]  # a variable layout's first segment only names the signals
    if len(layout.names) != header.n_sig:
        raise InputError("Its header is cut short or lists too many signals; copy it again.")

    in_millivolts = [i for i, unit in enumerate(layout.header.units) if unit == "mV"]
    channel = request.choose(layout.names, in_millivolts)
    name, per_frame = layout.names[channel], layout.header.samps_per_frame[channel]
    if len(record.fields[0]) < 3 and request.fs is None:
        request.doubts.append("The header gives no rate, which in WFDB means 250 Hz; check it.")
    fs = request.settle_rate(header.fs * per_frame, (header.sig_len or 1) * per_frame)
    if layout is record:
        return Trace(_Signal(record, channel), fs, name, record.unit(channel))

    pieces, calibrated = [], True
    for frame, n_frames, segment in segments:
        if n_frames and name in segment.names:
            own = segment.names.index(name) if header.layout == "variable" else channel
            signal = _Signal(segment, own)
            if len(signal) != n_frames * per_frame:
                raise InputError(
                    f"Its segment {segment.path.name} differs in length or rate from what the "
                    "header says; copy the record again, or give that segment alone."
                )
            gain = MILLIVOLTS_PER.get(normalise_unit(segment.unit(own)))
            calibrated &= gain is not None
            pieces.append(Piece(frame * per_frame, len(signal), signal, gain=gain or 1.0))
    samples = Spliced(pieces, sum(header.seg_len) * per_frame)
    return Trace(samples, fs, name, "mV" if calibrated else None)


def _place_segments(record: _Segment) -> list[tuple[int, int, _Segment]]:
    """Return each segment that is not a gap, after its first frame and its number of frames."""
    if not isinstance(record.header, wfdb.MultiRecord):
        return [(0, record.header.sig_len, record)]
    if len(record.header.seg_name) != record.header.n_seg:
        raise InputError("Its header is cut short or lists too many segments; copy it again.")
    bounds = np.cumsum([0, *record.header.seg_len]).tolist()
    return [
        (start, end - start, _Segment(record.path.with_name(f"{name}.hea")))
        for (start, end), name in zip(pairwise(bounds), record.header.seg_name, strict=True)
        if name != NULL_NAME
    ]
