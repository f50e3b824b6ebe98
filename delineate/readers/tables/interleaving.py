"""Notice a column that holds several channels in turn, with nothing to say which is which."""

import numpy as np

from delineate.arrays import Floats
from delineate.errors import InputError
from delineate.readers.request import Request
from delineate.readers.tables.column_roles import HEAD_ROWS, Column
from delineate.recording import SampleSource

_MAX_CHANNELS = 16
_MAINS_HZ = (50, 60)
_CLOSER = 0.5  # in one signal, a sample is nearer to its neighbour than to any later one
_MIN_ROWS = 200


def check_interleaving(
    rows: SampleSource, stamps: Column | None, fs: float | None, request: Request
) -> None:
    """Refuse interleaved rows. Only warn if a steady hum explains them, or the user insists."""
    values = rows.read(0, min(len(rows), HEAD_ROWS))
    n_channels = _count_channels(values, fs)
    if n_channels == 1:
        return
    if stamps and round(len(stamps.head) / len(np.unique(stamps.head))) % n_channels == 0:
        raise InputError(
            f"Its rows repeat each time stamp and seem to hold {n_channels} channels in turn; "
            "give each channel a column of its own."
        )
    cause = f"Its values follow a pattern every {n_channels} rows, as if channels took turns"
    is_hum = _count_channels(_remove_hum(values, n_channels), fs) == 1
    if not is_hum and not request.choice.is_explicit:
        raise InputError(
            f"{cause}; give each a column of its own, or if it is one signal, name it with --lead."
        )
    request.doubts.append(f"{cause}; if they do, give each a column of its own.")


def _remove_hum(values: Floats, period: int) -> Floats:
    """Subtract the part that repeats exactly every `period` samples."""
    cycles = values[: len(values) // period * period].reshape(-1, period)
    hum = np.ma.masked_invalid(cycles).mean(axis=0).filled(0.0)
    remainder: Floats = (cycles - hum).ravel()
    return remainder


def _count_channels(values: Floats, fs: float | None) -> int:
    """Return the least lag at which values are far closer than neighbours are, or else 1."""
    if np.isfinite(values).sum() < _MIN_ROWS:
        return 1
    neighbours = _measure_change(values, 1)
    for lag in range(2, _MAX_CHANNELS + 1):
        if _measure_change(values, lag) < _CLOSER * neighbours and not _fits_mains(lag, fs):
            return lag
    return 1


def _measure_change(values: Floats, lag: int) -> float:
    changes = np.abs(values[lag:] - values[:-lag])
    changes = changes[np.isfinite(changes)]
    return float(changes.mean()) if len(changes) else np.nan


def _fits_mains(lag: int, fs: float | None) -> bool:
    """Tell whether mains hum alone would bring samples at this lag closer than neighbours."""
    if not fs:
        return False
    half_turns = np.pi * np.array(_MAINS_HZ) / fs
    return bool((np.abs(np.sin(lag * half_turns)) < 0.8 * np.abs(np.sin(half_turns))).any())
