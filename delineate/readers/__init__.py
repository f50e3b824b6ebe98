"""From a file, as a device or a spreadsheet saved it, to a `Recording`."""

from delineate.readers.channels.names import standard_lead
from delineate.readers.discovery import (
    find_container,
    find_passed_over,
    find_recordings,
    holds_several,
    list_files,
    recording_name,
    select_recordings,
    source_files,
)
from delineate.readers.formats.laboratory.mne_raw import is_raw
from delineate.readers.opening import read

__all__ = [
    "find_container",
    "find_passed_over",
    "find_recordings",
    "holds_several",
    "is_raw",
    "list_files",
    "read",
    "recording_name",
    "select_recordings",
    "source_files",
    "standard_lead",
]
