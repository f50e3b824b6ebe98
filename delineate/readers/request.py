"""What a format's reader is given, and what it returns.

Every format is a module with one function, `read_traces(path, request) -> list[Trace]`. It lists
the file's channels, passes them to `request.shortlist`, and returns a trace for each index that
comes back, in that order.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from delineate.arrays import Floats
from delineate.errors import InputError
from delineate.readers.channels.choice import ChannelChoice, LeadChoice
from delineate.readers.channels.names import Channel
from delineate.readers.digitiser.options import ReportScale
from delineate.readers.limits import check_channel_count
from delineate.recording import MAX_FS, MIN_FS, SampleSource, Start, check_size

__all__ = ["CUTS_NOTE", "RATE_TOLERANCE", "Channel", "LeadChoice", "Request", "Trace"]

CUTS_NOTE = "It was paused or cut (places: {}); a short gap at each place keeps its pieces apart."
RATE_TOLERANCE = 0.005  # 512 Hz does not contradict a watch's 511.6


@dataclass(frozen=True)
class Trace:
    """One channel, as the file has it.

    Attributes:
        samples: In `unit`, with NaN in gaps.
        fs: The rate that the file states, if it does.
        start_s: When it starts, in a file whose channels need not start together.
        clock: The date and time, or the time of day, from which `start_s` counts.
        save_check: For a report, writes a picture of the trace over its source.
    """

    samples: Floats | SampleSource
    fs: float | None
    lead: str | None = None
    unit: str | None = None
    start_s: float = 0.0
    clock: Start = None
    save_check: Callable[[Path], None] | None = None


@dataclass
class Request:
    """The user's choices, and what there is to tell the user about the reading.

    Attributes:
        given_file: The file as it lies among its companions, where the one to parse is a copy.
    """

    lead: LeadChoice = None
    fs: float | None = None
    scale: ReportScale | None = None
    given_file: Path | None = None
    notes: list[str] = field(default_factory=list)
    doubts: list[str] = field(default_factory=list)  # notes that are also warnings
    choice: ChannelChoice = field(init=False)

    def shortlist(self, channels: Sequence[Channel]) -> list[int]:
        """Return the indices of the channels to read."""
        check_channel_count(len(channels))
        self.choice = ChannelChoice(channels, self.lead)
        return self.choice.candidates

    def check_rate(self, stated: float | None, n_samples: float = 1) -> float:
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
        return float(fs)

    def settle_rate(self, stated: float | None, n_samples: float) -> float:
        """Return the rate to use, with a warning if the user's contradicts the file's."""
        fs = self.check_rate(stated, n_samples)
        if stated is not None and not abs(stated / fs - 1) <= RATE_TOLERANCE:
            self.doubts.append(
                f"--fs {fs:g} contradicts the file's own rate of {stated:g} Hz; {fs:g} Hz was used."
            )
        return fs
