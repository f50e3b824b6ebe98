"""What a format's reader is given, and what it returns."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from delineate.arrays import Floats
from delineate.errors import InputError
from delineate.readers.channels import choose_channel
from delineate.readers.limits import check_channel_count
from delineate.recording import MAX_FS, MIN_FS, SampleSource, check_size

RATE_TOLERANCE = 0.005  # 512 Hz does not contradict a watch's 511.6


@dataclass(frozen=True)
class Trace:
    """One channel, in the file's own unit."""

    samples: Floats | SampleSource
    fs: float
    lead: str | None = None
    unit: str | None = None


@dataclass
class Request:
    """The user's choices, and what there is to tell the user about the reading."""

    lead: str | int | None = None
    fs: float | None = None
    notes: list[str] = field(default_factory=list)
    doubts: list[str] = field(default_factory=list)  # notes that are also warnings

    def choose(self, names: Sequence[str | None], likely: Sequence[int] = ()) -> int:
        """Return the index of the channel to read."""
        check_channel_count(len(names))
        index, notes = choose_channel(names, self.lead, likely)
        self.notes += notes
        return index

    def settle_rate(self, stated: float | None, n_samples: float = 1) -> float:
        """Return the rate to use, once it and the length are known to be within the limits."""
        fs = stated if self.fs is None else self.fs
        if fs is None:
            raise InputError("It does not state its sampling rate; give the rate in Hz with --fs.")
        if self.fs is None and not MIN_FS <= fs <= MAX_FS:
            raise InputError(
                f"Its rate of {fs:.4g} Hz is outside the limits of {MIN_FS:g} to {MAX_FS:g} Hz; "
                "give a file with the ECG's own samples, or the true rate with --fs."
            )
        check_size(n_samples, fs)
        if stated is not None and not abs(stated / fs - 1) <= RATE_TOLERANCE:
            self.doubts.append(
                f"--fs {fs:g} contradicts the file's own rate of {stated:g} Hz; {fs:g} Hz was used."
            )
        return float(fs)
