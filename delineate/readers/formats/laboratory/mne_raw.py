"""The channels of an MNE `Raw`, whose samples stay wherever MNE has them."""

import sys
from typing import Any

from delineate.arrays import Floats
from delineate.readers.channels.names import describe_typed
from delineate.readers.lazy_signals import blank_cuts
from delineate.readers.request import CUTS_NOTE, Request, Trace
from delineate.readers.start_time import make_start
from delineate.recording import SampleSource, Start

_VOLTS = 107  # the code that FIF gives this unit
_CUT_ANNOTATIONS = ("new segment", "boundary", "edge boundary", "bad_acq_skip")


class _Channel(SampleSource):
    def __init__(self, raw: Any, index: int) -> None:
        self._raw, self._index = raw, index

    def __len__(self) -> int:
        return int(self._raw.n_times)

    def read(self, start: int, stop: int) -> Floats:
        samples: Floats = self._raw.get_data([self._index], start, stop, verbose="error")[0]
        return samples


def is_raw(given: object) -> bool:
    """Tell a `Raw` without importing MNE, which whoever has one has done."""
    mne = sys.modules.get("mne")
    return mne is not None and isinstance(given, mne.io.BaseRaw)


def read_raw(raw: Any, request: Request) -> list[Trace]:
    fs = round(float(raw.info["sfreq"]), 4)  # BrainVision rounds the interval, and FIF the rate
    channels = [
        describe_typed(own["ch_name"], kind, "V" if own["unit"] == _VOLTS else None)
        for own, kind in zip(raw.info["chs"], raw.get_channel_types(), strict=True)
    ]
    cuts = _find_cuts(raw, fs)
    if cuts:
        request.notes.append(CUTS_NOTE.format(len(cuts)))
    traces = []
    for index in request.shortlist(channels):
        samples = blank_cuts(_Channel(raw, index), cuts, fs)
        name, unit, *_ = channels[index]
        traces.append(Trace(samples, fs, name, unit, raw.first_time, _find_start(raw)))
    return traces


def _find_cuts(raw: Any, fs: float) -> list[int]:
    """Find where the recording was paused, or where pieces were joined."""
    annotations = zip(raw.annotations.onset, raw.annotations.description, strict=True)
    onsets_s = [at_s for at_s, text in annotations if text.casefold().startswith(_CUT_ANNOTATIONS)]
    cuts = {round((onset_s - raw.first_time) * fs) for onset_s in onsets_s}
    return sorted(cut for cut in cuts if 1 < cut < raw.n_times)


def _find_start(raw: Any) -> Start:
    """MNE marks every time as UTC, but only FIF's is: other formats store the local time."""
    measured = raw.info["meas_date"]
    if measured is None:
        return None
    is_local = any(file and ".fif" not in str(file).lower() for file in raw.filenames)
    return make_start(measured.date(), measured.time() if is_local else measured.timetz())
