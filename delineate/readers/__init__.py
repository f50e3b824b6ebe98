"""From a file, as a device or a spreadsheet saved it, to a `Recording`."""

from delineate.readers.discovery import find_recordings, select_recordings, source_files
from delineate.readers.opening import read

__all__ = ["find_recordings", "read", "select_recordings", "source_files"]
