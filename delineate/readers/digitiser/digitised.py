"""A recording that remembers where on the page it came from."""

from collections.abc import Callable
from pathlib import Path

from delineate.recording import Recording


class DigitisedRecording(Recording):
    """An ECG recovered from a report.

    Attributes:
        save_check: Writes a PNG of the recovered trace over the source to the given path.
    """

    save_check: Callable[[Path], None]
