"""One lead of an ECG, in memory or read from its file on demand."""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from functools import cached_property
from numbers import Real
from pathlib import Path
from threading import RLock

import numpy as np
from numpy.typing import ArrayLike

from delineate.arrays import Floats
from delineate.errors import InputError

MIN_FS = 50.0  # below this a QRS complex spans too few samples to be found
MAX_FS = 32_000.0
MAX_DAYS = 31

_READING = RLock()  # file readers are not thread-safe


class SampleSource(ABC):
    """A signal that stays in its file, so that a long one is never in memory whole."""

    @abstractmethod
    def __len__(self) -> int: ...

    @abstractmethod
    def read(self, start: int, stop: int) -> Floats:
        """Return samples `start` to `stop`, NaN in gaps. Called by one thread at a time."""


class Recording:
    """A single-lead ECG.

    Attributes:
        fs: Samples a second.
        lead: The channel's name, where the file gives one.
        name: The stem of output files.
        units: "mV" where the signal is in true millivolts, otherwise None.
        files: The files that it was read from, the one that opens it first.
        notes: What a reader chose or assumed, in sentences for the user.
    """

    def __init__(
        self,
        signal: ArrayLike | SampleSource,
        fs: float,
        *,
        lead: str | None = None,
        name: str = "recording",
        units: str | None = None,
        files: Sequence[Path] = (),
        notes: Sequence[str] = (),
    ) -> None:
        self._source = signal if isinstance(signal, SampleSource) else _as_samples(signal)
        check_size(len(self._source), fs)
        self.fs = float(fs)
        self.lead = lead
        self.name = name
        self.units = units
        self.files = tuple(files)
        self.notes = tuple(notes)

    def __len__(self) -> int:
        return len(self._source)

    def __repr__(self) -> str:
        return (
            f"Recording({self.name!r}, lead={self.lead!r}, {self.fs:g} Hz, {self.duration_s:g} s)"
        )

    @property
    def duration_s(self) -> float:
        return len(self) / self.fs

    @cached_property
    def signal(self) -> Floats:
        """The whole signal, 1-D, NaN in gaps. Use `read` for a part of a long recording."""
        return self.read(0, len(self))

    def described(self, name: str, files: Sequence[Path], notes: Sequence[str]) -> "Recording":
        """Return the same samples under another name, with other files and notes."""
        lead, units = self.lead, self.units
        return Recording(
            self._source, self.fs, lead=lead, name=name, units=units, files=files, notes=notes
        )

    def read(self, start: int, stop: int) -> Floats:
        """Return the samples from `start` up to `stop`, as far as they exist."""
        start = min(max(start, 0), len(self))
        stop = min(max(stop, start), len(self))
        if not isinstance(self._source, SampleSource):
            return self._source[start:stop]
        with _READING:
            return self._source.read(start, stop) if stop > start else np.empty(0)


class MultiLeadRecording:
    """Several leads of one ECG, recorded together.

    Attributes:
        leads: Each lead's name and `Recording`, in the file's order. All have one rate and length.
        name, files, notes: As those of a `Recording`.
    """

    def __init__(
        self,
        leads: Mapping[str, Recording],
        *,
        name: str = "recording",
        files: Sequence[Path] = (),
        notes: Sequence[str] = (),
    ) -> None:
        if not leads:
            raise InputError("There is no lead; give at least one.")
        if len({(lead.fs, len(lead)) for lead in leads.values()}) > 1:
            raise InputError("The leads differ in rate or length; give leads recorded together.")
        self.leads = dict(leads)
        self.fs = next(iter(leads.values())).fs
        self.name = name
        self.files = tuple(files)
        self.notes = tuple(notes)

    def __len__(self) -> int:
        return len(next(iter(self.leads.values())))

    def __repr__(self) -> str:
        size = f"{self.fs:g} Hz, {self.duration_s:g} s"
        return f"MultiLeadRecording({self.name!r}, leads={list(self.leads)}, {size})"

    @property
    def duration_s(self) -> float:
        return len(self) / self.fs


def check_size(n_samples: float, fs: object) -> None:
    """Refuse a rate or a length beyond the limits. Readers call this before they allocate."""
    if not isinstance(fs, Real) or not MIN_FS <= float(fs) <= MAX_FS:
        raise InputError(
            f"The sampling rate {fs} is not a number from {MIN_FS:g} to {MAX_FS:g} Hz; "
            "give the true rate in Hz."
        )
    if n_samples < 1:
        raise InputError("The signal has no samples; give a recording that is not empty.")
    if n_samples / float(fs) > MAX_DAYS * 86_400:
        raise InputError(f"The recording is longer than {MAX_DAYS} days; split it into parts.")


def _as_samples(signal: ArrayLike) -> Floats:
    try:
        values = np.asanyarray(signal)
        if values.dtype.kind not in "iufO":
            raise TypeError(f"its type is {values.dtype}")
        if values.dtype not in (np.float32, np.float64):
            values = values.astype(np.float64)
    except (TypeError, ValueError) as error:
        raise InputError(
            f"The signal is not an array of real numbers ({error}); "
            "pass the samples of one lead, or open a file with delineate.read."
        ) from error
    samples: Floats = np.asarray(np.ma.filled(values, np.nan))
    if samples.ndim == 0 or sum(size > 1 for size in samples.shape) > 1:
        raise InputError(f"The signal has shape {samples.shape}; pass one lead, as a 1-D array.")
    return samples.reshape(-1)
