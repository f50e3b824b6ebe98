"""A recording that remembers where on the page it came from."""

from collections.abc import Callable
from pathlib import Path

from delineate.readers.digitiser.options import ReportScale
from delineate.recording import Recording


class DigitisedRecording(Recording):
    """An ECG recovered from a report.

    Attributes:
        save_check: Writes a PNG of the recovered trace over the source to the given path.
        given_scale: What the user said of the report, if anything.
    """

    save_check: Callable[[Path], None]
    given_scale: ReportScale | None = None
