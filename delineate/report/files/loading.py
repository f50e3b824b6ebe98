"""A saved result, opened again without its recording."""

from copy import deepcopy
from dataclasses import fields
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from delineate.beats.intervals import BEAT_COLUMNS, correct_qt_fridericia
from delineate.errors import InputError
from delineate.intervals.dominant_beats import MeasuredBeats, Origin
from delineate.intervals.flags import Flag, FlagKind
from delineate.report.files.result_json import complete_summary, load_document
from delineate.rhythm.verdict import (
    Event,
    EventKind,
    Finding,
    Label,
    Part,
    Rhythm,
    RhythmKind,
    Span,
)

_POINTS = ("onset", "peak", "offset")
_WAVE_TYPES = {"wave": "str", **dict.fromkeys(_POINTS, "int64"), "confidence": "float64"}
_BEAT_TYPES = {name: "Int64" if name.endswith(_POINTS) else "float64" for name in BEAT_COLUMNS} | {
    "readable": "bool",
    "beat_type": "str",
    "qrs_shape": "int64",
}


class SavedResult:
    """What `load` returns: the members of a result that do not need the signal.

    Attributes:
        name, heart_rate, rhythm, intervals, flags, hrv, notes, leads_used, model_id, method,
            settings: As those of an `Analysis`.
        measured_beats: The same, or None if the release that saved it did not say.
        fs: The recording's rate, which turns the tables' positions into seconds.
    """

    def __init__(self, stored: dict[str, Any], stem: Path) -> None:
        summary = complete_summary(stored)
        self._summary = summary
        self.name: str = summary["name"]
        self.fs: float = summary["recording"]["fs"]
        self.heart_rate: float | None = summary["heart_rate"]
        self.rhythm = _parse_rhythm(summary["rhythm"])
        self.intervals: dict[str, float | None] = summary["intervals"]
        measured = summary["measured_beats"]
        self.measured_beats = measured and MeasuredBeats(
            Origin(measured["origin"]), measured["count"]
        )
        self.flags = tuple(
            Flag(FlagKind(each["kind"]), each["reason"]) for each in summary["flags"]
        )
        self.hrv: dict[str, Any] = summary["hrv"]
        self.notes: tuple[str, ...] = tuple(summary["notes"])
        self.leads_used: dict[str, float] = summary["leads_used"]
        self.model_id: str = summary["model_id"]
        self.method: str = summary["method"]
        self.settings: dict[str, Any] = summary["settings"]
        self._stem = stem
        self._waves = _read_table(Path(f"{stem}.waves.csv"), _WAVE_TYPES, required=5)
        self._beats = _read_table(Path(f"{stem}.beats.csv"), _BEAT_TYPES, required=16)
        if self._beats is not None:
            self._beats = _complete_beats(self._beats, self.fs)

    def __repr__(self) -> str:
        return f"SavedResult({self.name!r}, {self.rhythm.label}, {self._summary['n_beats']} beats)"

    @property
    def waves(self) -> pd.DataFrame:
        """NAME.waves.csv."""
        waves = self._require(self._waves, "waves")
        self._check_count(int((waves["wave"] == "qrs").sum()), "waves")
        return waves

    @property
    def beats(self) -> pd.DataFrame:
        """NAME.beats.csv, rounded as it is there."""
        beats = self._require(self._beats, "beats")
        self._check_count(len(beats), "beats")
        return beats

    def to_dict(self) -> dict[str, Any]:
        """Return what NAME.json holds, with the fields that its release did not yet write."""
        return deepcopy(self._summary)

    def _require(self, table: pd.DataFrame | None, kind: str) -> pd.DataFrame:
        if table is None:
            raise InputError(
                f"There is no {self._stem}.{kind}.csv; save the result with csv among its outputs."
            )
        return table

    def _check_count(self, n_beats: int, kind: str) -> None:
        if n_beats != self._summary["n_beats"]:
            raise InputError(
                f"{self._stem}.{kind}.csv has {n_beats} beats and its JSON has "
                f"{self._summary['n_beats']}; save the result again, with json and csv."
            )


def load(path: str | PathLike[str]) -> SavedResult:
    """Open NAME.json of this or an earlier release, with the tables that lie beside it."""
    file = Path(path).expanduser()
    if not file.is_file() and Path(f"{file}.json").is_file():
        file = Path(f"{file}.json")
    stored = load_document(file, "result")
    try:
        return SavedResult(stored, file.with_suffix(""))
    except InputError:
        raise
    except (AttributeError, KeyError, TypeError, ValueError) as error:
        cause = f"{error} is missing" if isinstance(error, KeyError) else error
        raise InputError(f"{file} is damaged ({cause}); analyse the recording again.") from error


def _parse_rhythm(stored: dict[str, Any]) -> Rhythm:
    def build(record: type[Any], values: dict[str, Any], **parsed: Any) -> Any:
        """Pass over fields that a later release has added."""
        known = {each.name: values[each.name] for each in fields(record) if each.name in values}
        return record(**known | parsed)

    rhythm: Rhythm = build(
        Rhythm,
        stored,
        label=Label(stored["label"]),
        reasons=tuple(stored["reasons"]),
        episodes=tuple(build(Span, span) for span in stored["episodes"]),
        unreadable=tuple(build(Span, span) for span in stored["unreadable"]),
        findings=tuple(build(Finding, finding) for finding in stored["findings"]),
        events=tuple(build(Event, each, kind=EventKind(each["kind"])) for each in stored["events"]),
        timeline=tuple(
            build(Part, each, kind=RhythmKind(each["kind"])) for each in stored["timeline"]
        ),
    )
    return rhythm


def _read_table(path: Path, types: dict[str, str], required: int) -> pd.DataFrame | None:
    """Read a table that has at least the first `required` columns, those of the first release."""
    if not path.is_file():
        return None
    try:
        table = pd.read_csv(path, dtype=dict(types.items()))
    except (TypeError, ValueError) as error:
        cause = " ".join(str(error).split())
        raise InputError(f"{path} is damaged ({cause}); save the result again.") from error
    if missing := [name for name in list(types)[:required] if name not in table]:
        raise InputError(f"{path} has no column {missing[0]}; save the result again.")
    return table


def _complete_beats(beats: pd.DataFrame, fs: float) -> pd.DataFrame:
    """Add the columns that an earlier release did not write: worked out, or else unknown."""
    qt_ms, rr_ms = beats["qt_ms"].to_numpy(), beats["rr_ms"].to_numpy()
    derived: dict[str, Any] = {
        "beat_type": "Q",
        "r_time_s": beats["r_peak"].astype(float) / fs,
        "qtc_fridericia_ms": correct_qt_fridericia(qt_ms, rr_ms),
        "p_ms": (beats["p_offset"] - beats["p_onset"]).astype(float) * 1000 / fs,
        "qrs_shape": 0,
    }
    missing = {name: derived.get(name, np.nan) for name in BEAT_COLUMNS if name not in beats}
    return beats.assign(**missing)
