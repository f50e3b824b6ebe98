"""LabChart's MATLAB export: `data` holds every block of every channel, end to end.

`datastart`, `dataend`, `samplerate` and `unittextmap` have a row for each channel and a column for
each block. Positions count from 1, and are -1 where a block lacks the channel.
"""

from datetime import datetime, timedelta

import numpy as np

from delineate.arrays import Floats
from delineate.errors import InputError
from delineate.readers.lazy_signals import Piece, Spliced, blank_cuts
from delineate.readers.limits import check_channel_count
from delineate.readers.request import CUTS_NOTE, Channel, Request, Trace
from delineate.readers.start_time import make_start
from delineate.readers.tables.variables import Variables
from delineate.recording import SampleSource, Start
from delineate.units import MILLIVOLTS_PER, normalise_unit

_DAY_S = 86_400
_DAY_OF_2000 = 730_486  # 1 January, as MATLAB counts days


class _Block(SampleSource):
    """A stretch of `data`, which a 16-bit export leaves to be shifted and scaled."""

    def __init__(self, data: SampleSource, span: range, offset: float, gain: float) -> None:
        self._data, self._span, self._offset, self._gain = data, span, offset, gain

    def __len__(self) -> int:
        return len(self._span)

    def read(self, start: int, stop: int) -> Floats:
        first = self._span.start
        return (self._data.read(first + start, first + stop) + self._offset) * self._gain


class _Export:
    def __init__(self, variables: Variables) -> None:
        self._arrays, self._data = variables.arrays, variables.tables["data"][0]
        self.titles = self._list_texts("titles") or [""] * len(
            np.atleast_1d(self._arrays["datastart"])
        )
        check_channel_count(len(self.titles))
        self._firsts = np.reshape(self._arrays["datastart"], (len(self.titles), -1)).astype(int)
        self._lasts = self._by_block("dataend", 0).astype(int)
        self._rates = self._by_block("samplerate", 0)
        self._days = np.ravel(self._arrays.get("blocktimes", [])).astype(float)
        if (self._lasts > len(self._data)).any():
            raise InputError("Its channels reach beyond its data; export it from LabChart again.")

    def describe(self, channel: int) -> Channel:
        blocks = self._list_blocks(channel)
        if not blocks:
            return Channel(self.titles[channel], is_empty=True)
        unit = self._find_unit(channel, blocks[0])
        return Channel(self.titles[channel], unit, float(self._rates[channel, blocks[0]]) or None)

    def read(self, channel: int, request: Request) -> Trace:
        """Put each block at its own time, with gaps between."""
        blocks, (name, unit, stated_fs, *_) = self._list_blocks(channel), self.describe(channel)
        if len(set(self._rates[channel, blocks])) > 1:
            raise InputError("Its blocks differ in sampling rate; export one block at a time.")
        fs = stated_fs or request.check_rate(None)
        pieces: list[Piece] = []
        cuts, end = [], 0
        for block in blocks:
            position = round(self._measure_delay_s(blocks[0], block) * fs)
            if pieces and position <= end:  # its time is missing, so the pause before it is unknown
                position = end
                cuts.append(end)
            samples = self._open_block(channel, block)
            gain = _find_gain(self._find_unit(channel, block), unit)
            pieces.append(Piece(position, len(samples), samples, gain=gain))
            end = position + len(samples)
        if len(blocks) > 1:
            timed = f"Its {len(blocks)} blocks were placed at their own times, with gaps between."
            request.notes.append(CUTS_NOTE.format(len(cuts)) if cuts else timed)
        joined = blank_cuts(Spliced(pieces, end), cuts, fs)
        return Trace(
            joined, stated_fs, name, unit, self._measure_delay_s(0, blocks[0]), self._start
        )

    @property
    def _start(self) -> Start:
        n_days = self._days[0] - _DAY_OF_2000 if len(self._days) else np.nan
        if not abs(n_days) < 40_000:
            return None
        moment = datetime(2000, 1, 1) + timedelta(seconds=round(n_days * _DAY_S, 3))
        return make_start(moment.date(), moment.time())

    def _measure_delay_s(self, first: int, block: int) -> float:
        if block >= len(self._days):
            return 0.0
        return float(np.nan_to_num(self._days[block] - self._days[first])) * _DAY_S

    def _list_blocks(self, channel: int) -> list[int]:
        firsts, lasts = self._firsts[channel], self._lasts[channel]
        return np.flatnonzero((firsts > 0) & (lasts >= firsts)).tolist()

    def _open_block(self, channel: int, block: int) -> _Block:
        span = range(self._firsts[channel, block] - 1, self._lasts[channel, block])
        offset = self._by_block("scaleoffset", 0)[channel, block]
        return _Block(self._data, span, offset, self._by_block("scaleunits", 1)[channel, block])

    def _find_unit(self, channel: int, block: int) -> str | None:
        units = dict(enumerate(self._list_texts("unittext"), start=1))
        return units.get(int(self._by_block("unittextmap", 0)[channel, block]))

    def _by_block(self, name: str, default: float) -> Floats:
        values = np.asarray(self._arrays.get(name, default), float)
        shape = self._firsts.shape
        return np.full(shape, values.flat[0]) if values.size == 1 else values.reshape(shape)

    def _list_texts(self, name: str) -> list[str]:
        return [str(text).strip() for text in np.ravel(self._arrays.get(name, []))]


def is_export(variables: Variables) -> bool:
    return "data" in variables.tables and {"datastart", "dataend"} <= variables.arrays.keys()


def read_export(variables: Variables, request: Request) -> list[Trace]:
    export = _Export(variables)
    channels = [export.describe(index) for index in range(len(export.titles))]
    return [export.read(index, request) for index in request.shortlist(channels)]


def _find_gain(unit: str | None, wanted: str | None) -> float:
    """Return the factor that brings a block to the unit of the first."""
    if unit == wanted:
        return 1.0
    own_mv, wanted_mv = (MILLIVOLTS_PER.get(normalise_unit(each)) for each in (unit, wanted))
    if not own_mv or not wanted_mv:
        raise InputError("Its blocks differ in unit; export one block at a time.")
    return own_mv / wanted_mv
