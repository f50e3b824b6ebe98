"""Training material: signals at the labeler's rate, with what each sample may be.

A *strip* is such a signal, of any length. Marks are often incomplete, so a sample's label is a set
of classes, one bit each: `IS_P | IS_ISO` is "a P wave or baseline", and `UNKNOWN - IS_QRS` is
"anything but a QRS". The loss asks only that the network choose from the set.
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace

import numpy as np
from numpy.typing import NDArray

from delineate.arrays import Floats, Ints, fill_runs
from delineate.datasets.records.marked import MarkedLead
from delineate.preprocess.resample import resample
from delineate.preprocess.settings import APPEARANCES, BEAT_TYPES, CLASSES, FS
from delineate.preprocess.time_base import TimeBase
from delineate.recording import Recording

Classes = NDArray[np.uint8]

IS_P, IS_QRS, IS_T, IS_ISO, IS_PAD = (1 << index for index in range(len(CLASSES)))
UNKNOWN = IS_P | IS_QRS | IS_T | IS_ISO
_BIT = {"p": IS_P, "qrs": IS_QRS, "t": IS_T}
_REACH = {"p": 0.1 * FS, "qrs": 0.1 * FS, "t": 0.25 * FS}  # from a peak to an unmarked boundary
_CORE = 2  # samples around a peak that surely belong to its wave
NO_TYPE = -1  # the beat type of a sample between beats, or of a beat of unknown type
_TYPE_REACH = round(0.06 * FS)  # a beat's type is taught so far to each side of its middle


@dataclass(frozen=True)
class Strip:
    """A raw signal with its labels.

    Attributes:
        allowed: The classes that each sample may have.
        fibrillation, noise: Whether the whole strip has f or flutter waves, and whether it is too
            noisy to read: 1, 0, or NaN where unknown.
        record: Strips of one record are simultaneous leads. None where there is no other.
        appearances: 1 or 0 for those of `APPEARANCES` that are known for the whole strip.
        beat_types: Each sample's index into `BEAT_TYPES`, or `NO_TYPE`. None where none is known.
    """

    signal: Floats
    allowed: Classes
    fibrillation: float = np.nan
    noise: float = np.nan
    record: str | None = None
    appearances: Mapping[str, float] = field(default_factory=dict)
    beat_types: NDArray[np.int8] | None = None

    def part(self, samples: slice | Ints) -> "Strip":
        """Return the given samples, with their labels."""
        types = None if self.beat_types is None else self.beat_types[samples]
        signal, allowed = self.signal[samples], self.allowed[samples]
        return replace(self, signal=signal, allowed=allowed, beat_types=types)

    def known_places(self) -> Ints:
        """Return evenly spaced samples of which something is known, or of the whole strip."""
        places = np.arange(0, len(self.allowed), FS // 5)
        known: Ints = places[self.allowed[places] < UNKNOWN]  # IS_PAD is above it
        return known if len(known) else places


def appearances(*present: str, unknown: Iterable[str] = ()) -> dict[str, float]:
    """Say which appearances a strip has. Those that are not named as unknown it has not."""
    return {name: float(name in present) for name in APPEARANCES if name not in unknown}


def with_beat_types(strip: Strip, places: Floats | Ints, types: Iterable[str]) -> Strip:
    """Give a strip the types of the beats at `places` of its grid. "Q" is unknown."""
    labels = np.full(len(strip.signal), NO_TYPE, np.int8)
    for place, beat_type in zip(np.rint(places).astype(int), types, strict=True):
        if beat_type in BEAT_TYPES:
            start = max(place - _TYPE_REACH, 0)
            labels[start : place + _TYPE_REACH + 1] = BEAT_TYPES.index(beat_type)
    return replace(strip, beat_types=labels)


def loosen_boundaries(allowed: Classes, slack: int) -> Classes:
    """Allow the classes of both sides within `slack` samples of each boundary."""
    loose = allowed.copy()
    for shift in range(1, slack + 1):
        loose[shift:] |= allowed[:-shift]
        loose[:-shift] |= allowed[shift:]
    return loose


def unmarked_strip(recording: Recording) -> Strip:
    """Resample a recording to 250 Hz, with nothing known but where its gaps are."""
    signal, valid = resample(recording, 0, TimeBase.of(recording).grid_length)
    centred = (signal - np.median(signal)).astype(np.float32)
    return Strip(centred, np.where(valid, UNKNOWN, IS_PAD).astype(np.uint8))


def marked_strip(lead: MarkedLead, record: str | None = None) -> Strip:
    """Turn a lead's marks into labels. Outside its spans nothing is known."""
    strip = unmarked_strip(lead.recording)
    allowed = _label_marks(lead, len(strip.signal))
    allowed[strip.allowed == IS_PAD] = IS_PAD
    fibrillation = float(lead.rhythm in ("af", "flutter")) if lead.rhythm else np.nan
    unknown = ["paced"] if lead.rhythm else ["paced", "flutter", "svt"]
    looks = appearances(lead.rhythm or "", unknown=unknown)
    return Strip(strip.signal, allowed, fibrillation, noise=0.0, record=record, appearances=looks)


def _label_marks(lead: MarkedLead, length: int) -> Classes:
    """Give each wave its class. Where a boundary is not marked, the wave may or may not go on."""
    time_base = TimeBase.of(lead.recording)
    kinds = lead.waves["wave"].to_numpy()
    points = time_base.to_grid(lead.waves[["onset", "peak", "offset"]].to_numpy(float))
    sure, maybe = np.zeros(length, np.uint8), np.zeros(length, np.uint8)
    for kind, bit in _BIT.items():
        onset, peak, offset = points[kinds == kind].T
        for labels, reach in ((sure, _CORE), (maybe, _REACH[kind])):
            first = np.where(np.isnan(onset), peak - reach, onset)
            last = np.where(np.isnan(offset), peak + reach, offset)
            labels[_cover(first, last, length)] |= bit
    span_starts, span_ends = time_base.to_grid(lead.spans.T)
    in_marked_span = _cover(span_starts, span_ends, length)
    between_waves = np.where(in_marked_span, maybe | IS_ISO, UNKNOWN)
    return np.where(sure, sure, between_waves).astype(np.uint8)


def _cover(first: Floats, last: Floats, length: int) -> NDArray[np.bool_]:
    """Mark the samples from each `first` to its `last`, which may be fractions."""
    # A boundary lies half a sample outside its wave, which is how the decoder reads it.
    return fill_runs(np.ceil(first - 0.25).astype(int), (last + 0.25).astype(int) + 1, length)
