"""A user's own WFDB records with their annotations, corrected results among them."""

import json
import warnings
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import wfdb

from delineate.arrays import Bools, Floats
from delineate.datasets.records.holter import HolterRecord, load_record
from delineate.datasets.records.marked import MarkedLead, marks_each_signal, tabulate_waves
from delineate.errors import InputError, InputWarning
from delineate.readers import read
from delineate.recording import Recording
from delineate.report.files.wfdb_bytes import find_origin

WAVE_NAMES = {"p": "P", "qrs": "QRS", "t": "T"}
_POINTS = ["onset", "peak", "offset"]
_UNMARKED_S = 5.0  # so long a stretch without a mark was more likely skipped than without waves
_QRS_LIMITS_MS = (30, 300)  # a median width outside these means that the marks are something else


@dataclass(frozen=True, kw_only=True)
class FolderRecord(MarkedLead):
    """A marked lead from a user's folder. Of beat-only annotations, `waves` has the peaks alone.

    Attributes:
        beats: The beats with their types, and the rhythms, where they are annotated.
        model_labelled: Whether the marks are this package's own, which nobody has corrected.
        joined_leads: The leads of a corrected result of several, whose waves are global.
    """

    header: Path
    beats: HolterRecord | None = None
    model_labelled: bool = False
    joined_leads: tuple[str, ...] = ()

    @property
    def marks_waves(self) -> bool:
        """Whether any onset or offset is marked, and not only beats."""
        return bool(self.waves[["onset", "offset"]].notna().to_numpy().any())

    def covers(self, samples: Floats) -> Bools:
        """Say which samples lie in the marked stretches."""
        started = np.searchsorted(self.spans[:, 0], samples, "right")
        return np.asarray(started > np.searchsorted(self.spans[:, 1], samples, "left"))

    def between(self, first: float, last: float) -> "FolderRecord":
        """Return the record with only the marks from sample `first` to `last`."""
        reached = self.spans[(self.spans[:, 1] >= first) & (self.spans[:, 0] <= last)]
        waves = self.waves[self.waves["peak"].between(first, last)].reset_index(drop=True)
        return replace(self, waves=waves, spans=reached.clip(first, last))


def list_headers(folder: Path, extension: str) -> list[Path]:
    """Find the WFDB records below `folder` that have annotations `NAME.<extension>`."""
    headers = sorted(folder.rglob("*.hea"))
    return [header for header in headers if header.with_suffix(f".{extension}").is_file()]


def load_folder(
    folder: Path, extension: str = "waves", lead: str | int | None = None
) -> list[FolderRecord]:
    """Load every annotated record below `folder`. Marks that cannot be right are refused."""
    if not folder.is_dir():
        raise InputError(f"{folder} is not a folder; name the one that holds your records.")
    loaded = (_load(header, extension, lead) for header in list_headers(folder, extension))
    records = [record for record in loaded if len(record.waves)]
    if not records:
        raise InputError(
            f"{folder} has no WFDB record with marks in a .{extension} file; "
            "check the folder, or give the extension of your annotations."
        )
    return records


def drop_model_labelled(records: Sequence[FolderRecord]) -> list[FolderRecord]:
    """Leave out the results that nobody has corrected, and say so."""
    dropped = [record for record in records if record.model_labelled]
    if dropped:
        warnings.warn(
            f"Left out {len(dropped)} of {len(records)} records, such as {dropped[0].header.stem}: "
            "their marks are delineate's own, and nobody has corrected them.",
            InputWarning,
            stacklevel=2,
        )
    return [record for record in records if not record.model_labelled]


def count_marks(records: Sequence[FolderRecord]) -> str:
    """Say how many of each wave the records mark."""
    waves = pd.concat(record.waves for record in records)
    bounded = waves[waves["onset"].notna() | waves["offset"].notna()]
    counts = [f"{(bounded['wave'] == wave).sum():,} {name}" for wave, name in WAVE_NAMES.items()]
    peaks_alone = len(waves) - len(bounded)
    rest = f", and {peaks_alone:,} marked by their peak alone" if peaks_alone else ""
    noun = "record" if len(records) == 1 else "records"
    return f"{len(records):,} {noun} with {', '.join(counts)} waves{rest}"


def _load(header: Path, extension: str, lead: str | int | None) -> FolderRecord:
    path = header.with_suffix(f".{extension}")
    origin = find_origin(path.read_bytes())
    result = _read_result(header) if origin else {}
    analysed = result.get("recording", {})
    signal_names = _list_signals(header)
    if lead is None and analysed.get("lead") in signal_names:
        lead = analysed["lead"]
    recording = read(header, lead)
    assert isinstance(recording, Recording)
    signal = signal_names.index(recording.lead) if recording.lead in signal_names else 0
    waves = _read_waves(path, recording, signal)
    _check_marks(path, waves, recording)
    unreadable = result.get("rhythm", {}).get("unreadable", [])
    for span in unreadable:
        peaks_s = waves["peak"] / recording.fs
        waves = waves[~peaks_s.between(span["start_s"], span["end_s"])].reset_index(drop=True)
    record = FolderRecord(
        recording,
        waves,
        _find_spans(waves, recording.fs, [span["start_s"] for span in unreadable]),
        header=header,
        model_labelled=origin == "model",
        joined_leads=tuple(name for name in analysed.get("leads") or () if name in signal_names),
    )
    if not record.marks_waves:
        return replace(record, beats=load_record(header, extension, signal, recording.fs))
    if origin and header.with_suffix(".beats").is_file():
        return replace(record, beats=load_record(header, "beats", signal, recording.fs))
    return record


def _list_signals(header: Path) -> list[str]:
    try:
        return list(wfdb.rdheader(str(header.with_suffix(""))).sig_name or [])
    except (ValueError, IndexError, TypeError):
        return []  # the reader says what is wrong with the header


def _read_result(header: Path) -> dict[str, Any]:
    """Return the JSON that was saved with annotations of ours, if it is still there."""
    path = header.with_suffix(".json")
    if not path.is_file():
        return {}
    try:
        return dict(json.loads(path.read_bytes()))
    except (ValueError, TypeError) as error:
        raise InputError(f"{path} is damaged ({error}); save the result again.") from error


def _read_waves(path: Path, recording: Recording, signal: int) -> pd.DataFrame:
    """Read a lead's waves. A file that marks each beat only once holds for every lead."""
    try:
        annotation = wfdb.rdann(str(path.with_suffix("")), path.suffix[1:])
    except (ValueError, IndexError, KeyError) as error:
        raise InputError(f"{path} is not a WFDB annotation file ({error}).") from error
    annotation_fs = annotation.fs or recording.fs
    channel = signal if marks_each_signal(annotation, annotation_fs) else None
    waves = tabulate_waves(annotation, channel)
    waves[_POINTS] *= recording.fs / annotation_fs
    return waves


def _check_marks(path: Path, waves: pd.DataFrame, recording: Recording) -> None:
    if len(waves) and waves["peak"].max() >= len(recording):
        raise InputError(
            f"{path} has marks up to {waves['peak'].max() / recording.fs:.1f} s, but the signal "
            f"ends at {recording.duration_s:.1f} s; check that the two belong together."
        )
    qrs = waves[waves["wave"] == "qrs"]
    widths_ms = (qrs["offset"] - qrs["onset"]).dropna() * 1000 / recording.fs
    if len(widths_ms) and not _QRS_LIMITS_MS[0] <= widths_ms.median() <= _QRS_LIMITS_MS[1]:
        raise InputError(
            f"The QRS complexes in {path} are {widths_ms.median():.0f} ms wide; "
            "check the sampling rate, and that ( and ) mark each wave's onset and offset."
        )


def _find_spans(waves: pd.DataFrame, fs: float, breaks_s: Sequence[float]) -> Floats:
    """Return the stretches of waves that follow each other with no long gap and no break."""
    if waves.empty:
        return np.empty((0, 2))
    first, last = waves[_POINTS].min(axis=1).to_numpy(), waves[_POINTS].max(axis=1).to_numpy()
    breaks_passed = np.searchsorted(np.sort(breaks_s) * fs, waves["peak"].to_numpy())
    apart = (first[1:] - last[:-1] > _UNMARKED_S * fs) | (np.diff(breaks_passed) > 0)
    starts = np.append(0, np.flatnonzero(apart) + 1)
    ends = np.append(starts[1:], len(waves)) - 1
    return np.column_stack([first[starts], last[ends]])
