"""One lead of an ECG, or several, in memory or read from the file on demand."""

import copy
import os
from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping, Sequence
from datetime import datetime, time
from functools import cached_property
from numbers import Real
from pathlib import Path
from threading import RLock
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from delineate.arrays import Floats
from delineate.errors import InputError
from delineate.units import MILLIVOLTS_PER, normalise_unit

MIN_FS = 50.0  # below this a QRS complex spans too few samples to be found
MAX_FS = 32_000.0
MAX_DAYS = 31

Start = datetime | time | None  # all that is known of when a recording starts

_READING = RLock()  # file readers are not thread-safe
if hasattr(os, "register_at_fork"):  # or a child could inherit the lock from a thread that it lacks
    os.register_at_fork(
        before=_READING.acquire, after_in_parent=_READING.release, after_in_child=_READING.release
    )


class SampleSource(ABC):
    """A signal that stays in its file, so that a long one is never in memory whole.

    A source survives pickle, and keeps no file position between reads: a forked process would
    share that position with its parent.
    """

    @abstractmethod
    def __len__(self) -> int: ...

    @abstractmethod
    def read(self, start: int, stop: int) -> Floats:
        """Return samples `start` to `stop`, NaN in gaps. Called by one thread at a time."""


class _Scaled(SampleSource):
    def __init__(self, source: SampleSource, gain: float) -> None:
        self._source, self._gain = source, gain

    def __len__(self) -> int:
        return len(self._source)

    def read(self, start: int, stop: int) -> Floats:
        return self._source.read(start, stop) * self._gain


class Recording:
    """A single-lead ECG.

    Attributes:
        fs: Samples a second.
        lead: The channel's name, where the file gives one.
        name: The stem of output files.
        units: "mV" where the signal is in true millivolts, otherwise None. Samples that are given
            in another unit of voltage, such as "uV", are converted.
        files: The files that it was read from, the one that opens it first.
        notes: What a reader chose or assumed, in sentences for the user.
        channel: Its index among the channels of its file, from 0, as WFDB numbers signals.
        start: The date and time of the first sample, or None unless both are known. It has a time
            zone only where the file states one.
        start_time: The time of day of the first sample, or None. It may be known without the date:
            give a `time` as `start`.
        has_other_leads: Whether it was read alone from a file with several ECG leads.
    """

    has_other_leads = False
    start: datetime | None = None
    start_time: time | None = None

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
        channel: int | None = None,
        start: Start = None,
    ) -> None:
        source = signal if isinstance(signal, SampleSource) else _as_samples(signal)
        self._source, self.units = _convert_to_millivolts(source, units)
        self.fs = as_rate(fs)
        check_size(len(self._source), self.fs)
        self.lead = lead
        self.name = name
        self.channel = channel
        self.files = tuple(files)
        self.notes = tuple(notes)
        if isinstance(start, datetime):
            self.start, self.start_time = start, start.timetz()
        elif isinstance(start, time):
            self.start_time = start
        elif start is not None:
            raise InputError(f"start= is a {type(start).__name__}; give a datetime or a time.")

    def __len__(self) -> int:
        return len(self._source)

    def __getstate__(self) -> dict[str, Any]:
        """Leave out the cached `signal`, which the source gives again."""
        return {key: value for key, value in vars(self).items() if key != "signal"}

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

    def described(self, name: str, files: Sequence[Path], notes: Sequence[str]) -> Self:
        """Return the same samples under another name, with other files and notes."""
        other = copy.copy(self)
        other.name, other.files, other.notes = name, tuple(files), tuple(notes)
        return other

    def without_date(self) -> Self:
        """Return the same recording with only its time of day, as a date can identify a patient."""
        other = copy.copy(self)
        other.start = None
        other.start_time = self.start_time and self.start_time.replace(tzinfo=None)
        return other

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
        name, files, notes, start, start_time: As those of a `Recording`.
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

    @property
    def start(self) -> datetime | None:
        return next(iter(self.leads.values())).start

    @property
    def start_time(self) -> time | None:
        return next(iter(self.leads.values())).start_time

    def without_date(self) -> Self:
        """Return the same recording with only its time of day, as a date can identify a patient."""
        other = copy.copy(self)
        other.leads = {name: lead.without_date() for name, lead in self.leads.items()}
        return other


def recording_of_leads(samples: ArrayLike, fs: float, leads: Sequence[str]) -> MultiLeadRecording:
    """Make a recording of a matrix with a column for each lead.

    Args:
        samples: An array or a DataFrame of samples by leads. Leads by samples will do where only
            that fits the number of names. A DataFrame that has the names gives those columns.
        fs: Samples a second.
        leads: The name of each column.

    >>> recording_of_leads(np.zeros((500, 2)), 250, ["I", "II"])
    MultiLeadRecording('recording', leads=['I', 'II'], 250 Hz, 2 s)
    """
    names = _check_lead_names(leads)
    matrix = _as_numbers(_select_columns(samples, names))
    if matrix.ndim == 1 and len(names) == 1:
        matrix = matrix[:, np.newaxis]
    if matrix.ndim != 2 or len(names) not in matrix.shape:
        raise InputError(
            f"The samples have shape {matrix.shape}, but leads= names {len(names)}; "
            f"pass an array of shape (samples, {len(names)}), or a name for each column."
        )
    columns = matrix.T if matrix.shape[1] == len(names) else matrix
    return MultiLeadRecording(
        {name: Recording(own, fs, lead=name) for name, own in zip(names, columns, strict=True)}
    )


def as_rate(fs: object) -> float:
    """Return a sampling rate as a float, from any number or any array of one number.

    >>> as_rate(np.array([[360]], np.uint16))  # as scipy.io.loadmat gives it
    360.0
    """
    if isinstance(fs, np.ndarray) and fs.size == 1:
        fs = fs.item()
    if not isinstance(fs, Real) or not MIN_FS <= float(fs) <= MAX_FS:
        shown = f"of shape {fs.shape}" if isinstance(fs, np.ndarray) else fs
        raise InputError(
            f"The sampling rate {shown} is not a number from {MIN_FS:g} to {MAX_FS:g} Hz; "
            "give the true rate in Hz."
        )
    return float(fs)


def check_size(n_samples: float, fs: object) -> None:
    """Refuse a rate or a length beyond the limits. Readers call this before they allocate."""
    rate = as_rate(fs)
    if n_samples < 1:
        raise InputError("The signal has no samples; give a recording that is not empty.")
    if n_samples / rate > MAX_DAYS * 86_400:
        raise InputError(f"The recording is longer than {MAX_DAYS} days; split it into parts.")


def _convert_to_millivolts(
    source: Floats | SampleSource, units: str | None
) -> tuple[Floats | SampleSource, str | None]:
    """Return the samples and their unit; unchanged if that is no unit of voltage."""
    gain = MILLIVOLTS_PER.get(normalise_unit(units))
    if gain is None:
        return source, units
    if gain == 1:
        return source, "mV"
    return _Scaled(source, gain) if isinstance(source, SampleSource) else source * gain, "mV"


def _check_lead_names(leads: Iterable[str]) -> list[str]:
    is_list = isinstance(leads, Iterable) and not isinstance(leads, str)
    names = list(leads) if is_list else []
    if not names or not all(isinstance(name, str) and name.strip() for name in names):
        raise InputError('leads= is not a list of names; give one such as ["I", "II"].')
    names = [str(name).strip() for name in names]
    folded = [name.casefold() for name in names]
    for name in names:
        if folded.count(name.casefold()) > 1:
            raise InputError(f"leads= names {name} twice; give each lead a name of its own.")
    return names


def _select_columns(samples: Any, names: list[str]) -> Any:
    """Take a DataFrame's columns by name, so that its own order cannot mislabel a lead."""
    if not hasattr(samples, "columns"):
        return samples
    headings = {str(heading).strip().casefold(): heading for heading in samples.columns}
    missing = [name for name in names if name.casefold() not in headings]
    if len(missing) == len(names):  # its headings are numbers, or other names: go by position
        return samples
    if missing:
        raise InputError(
            f"The table has no column {missing[0]}; name its own columns, "
            "or pass table.to_numpy() to name them in order."
        )
    return samples[[headings[name.casefold()] for name in names]]


def _as_samples(signal: ArrayLike) -> Floats:
    samples = _as_numbers(signal)
    if samples.ndim == 0 or sum(size > 1 for size in samples.shape) > 1:
        raise InputError(
            f"The signal has shape {samples.shape}; pass one lead, as a 1-D array, "
            "or name each column with leads=."
        )
    return samples.reshape(-1)


def _as_numbers(signal: ArrayLike) -> Floats:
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
    return np.asarray(np.ma.filled(values, np.nan))
