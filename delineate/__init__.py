"""Mark the P, QRS and T waves of an ECG, type its beats, and find AF and other arrhythmias."""

from importlib import import_module
from typing import TYPE_CHECKING

from delineate.errors import InputError, InputWarning

if TYPE_CHECKING:
    from delineate.analysis import Analysis, analyze
    from delineate.intervals.flags import Flag, FlagKind
    from delineate.readers import read
    from delineate.readers.digitiser.options import ReportScale
    from delineate.recording import MultiLeadRecording, Recording
    from delineate.report.files.loading import SavedResult, load
    from delineate.rhythm.calibration import Calibration, fit_calibration
    from delineate.rhythm.verdict import Event, EventKind, Label, Part, Rhythm, RhythmKind

__all__ = [
    "Analysis",
    "Calibration",
    "Event",
    "EventKind",
    "Flag",
    "FlagKind",
    "InputError",
    "InputWarning",
    "Label",
    "MultiLeadRecording",
    "Part",
    "Recording",
    "ReportScale",
    "Rhythm",
    "RhythmKind",
    "SavedResult",
    "analyze",
    "fit_calibration",
    "load",
    "read",
]

# Imported on first use, so that `delineate --help` does not wait for pandas and scipy.
_HOMES = {
    "Analysis": "analysis",
    "Calibration": "rhythm.calibration",
    "Event": "rhythm.verdict",
    "EventKind": "rhythm.verdict",
    "Flag": "intervals.flags",
    "FlagKind": "intervals.flags",
    "Label": "rhythm.verdict",
    "MultiLeadRecording": "recording",
    "Part": "rhythm.verdict",
    "Recording": "recording",
    "ReportScale": "readers.digitiser.options",
    "Rhythm": "rhythm.verdict",
    "RhythmKind": "rhythm.verdict",
    "SavedResult": "report.files.loading",
    "analyze": "analysis",
    "fit_calibration": "rhythm.calibration",
    "load": "report.files.loading",
    "read": "readers",
}


def __getattr__(name: str) -> object:
    if name == "__version__":
        return globals().setdefault(
            name, import_module("importlib.metadata").version("ecg-delineate")
        )
    if name not in _HOMES:
        raise AttributeError(f"module 'delineate' has no attribute {name!r}")
    return getattr(import_module(f"delineate.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
