"""From a file, as a device or a spreadsheet saved it, to a `Recording`."""

from delineate.readers.channels.names import standard_lead
from delineate.readers.discovery import (
    find_container,
    find_recordings,
    holds_several,
    recording_name,
    select_recordings,
    source_files,
)
from delineate.readers.opening import read

__all__ = [
    "find_container",
    "find_recordings",
    "holds_several",
    "read",
    "recording_name",
    "select_recordings",
    "source_files",
    "standard_lead",
]
