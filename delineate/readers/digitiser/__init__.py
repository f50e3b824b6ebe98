"""Recover an ECG from the PDF or picture of a report."""

from pathlib import Path

from delineate.readers.digitiser.options import ReportScale
from delineate.recording import Recording

SUFFIXES = (".pdf", ".png", ".jpg", ".jpeg", ".tif", ".tiff", ".webp", ".bmp")


def read_report(
    path: Path, lead: str | int | None = None, scale: ReportScale | None = None
) -> Recording:
    """Read one lead of a report. The result is a `DigitisedRecording`."""
    from delineate.readers.digitiser.digitise import digitise  # keeps `options` a light import

    return digitise(Path(path), lead, scale or ReportScale())
