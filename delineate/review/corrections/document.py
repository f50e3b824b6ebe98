"""The corrections file: a JSON object that the page writes, and that later releases still read."""

import hashlib
import json
import os
from dataclasses import asdict, replace
from datetime import datetime
from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from delineate.atomic import atomic_path
from delineate.errors import InputError
from delineate.report.files.result_json import load_document
from delineate.report.style import BEAT_NAMES
from delineate.result import Result
from delineate.review.corrections.fingerprint import take_fingerprint
from delineate.review.corrections.marks import Corrections, MarkedEvent
from delineate.review.corrections.spans import join_spans
from delineate.review.corrections.wave_rows import list_rows, parse_changes, parse_waves
from delineate.rhythm.calibration import Calibration
from delineate.rhythm.verdict import EventKind, Label, Span

FORMAT = {"format": "delineate-corrections", "format_version": 2}
ENDING = ".corrections.json"


def start_corrections(analysis: Result) -> dict[str, Any]:
    """Return the head of a corrections file: which recording it is for, and how it was analysed."""
    recording = analysis.recording
    return {
        **FORMAT,
        "recording": {
            "name": recording.name,
            "lead": recording.lead,
            "leads": list(analysis.by_lead),
            "fs": recording.fs,
            "n_samples": len(recording),
            "fingerprint": take_fingerprint(recording),
        },
        "method": analysis.method,
        "calibration": analysis.settings.get("calibration"),
    }


def describe_marks(corrections: Corrections) -> dict[str, Any]:
    """Return the fields of the file between its head and its beat types and waves."""
    rhythm, changes = None, None
    if corrections.label is not None:
        rhythm = {"label": str(corrections.label), "episodes": _list_spans(corrections.episodes)}
    if corrections.wave_changes is not None:
        changes = {
            "placed": [list(row) for row in corrections.wave_changes.placed],
            "removed": [list(row) for row in corrections.wave_changes.removed],
        }
    return {
        "reviewed_at": corrections.reviewed_at,
        "rhythm": rhythm,
        "shelved_episodes": _list_spans(corrections.shelved_episodes),
        "added_events": _list_events(corrections.added_events),
        "removed_events": _list_events(corrections.removed_events),
        "unreadable": _list_spans(corrections.unreadable),
        "edit_counts": dict(corrections.edit_counts),
        "wave_changes": changes,
    }


def make_document(corrections: Corrections) -> dict[str, Any]:
    """Return the whole file as plain types."""
    calibration = corrections.calibration
    return {
        **FORMAT,
        "recording": {
            "name": corrections.name,
            "lead": corrections.lead,
            "leads": list(corrections.leads),
            "fs": corrections.fs,
            "n_samples": corrections.n_samples,
            "fingerprint": corrections.fingerprint,
        },
        "method": corrections.method,
        "calibration": asdict(calibration) if calibration else None,
        **describe_marks(corrections),
        "beat_types": [list(pair) for pair in sorted(corrections.beat_types.items())],
        "waves": [list(row) for row in list_rows(corrections.waves)],
    }


def write_document(document: dict[str, Any], path: Path) -> None:
    """Write the file whole or not at all, with a line for each field and for each wave."""
    fields = []
    for key, value in document.items():
        text = json.dumps(value)
        if key == "waves":
            text = text.replace("[[", "[\n    [").replace("], [", "],\n    [")
        fields.append(f"  {json.dumps(key)}: {text}")
    with atomic_path(path) as scratch, scratch.open("w", encoding="ascii", newline="") as file:
        file.write("{\n" + ",\n".join(fields) + "\n}\n")
        file.flush()
        os.fsync(file.fileno())  # a person's work cannot be made again after a power cut


def load_corrections(path: str | Path) -> Corrections:
    """Read and check a file that the review page saved, of this or an earlier format."""
    return parse_corrections(load_document(Path(path), "corrections"), str(path))


def parse_corrections(document: dict[str, Any], source: str) -> Corrections:
    """Check the content of a corrections file. `source` names it in an error."""
    try:
        corrections = _parse_document(document)
    except (ArithmeticError, AttributeError, LookupError, TypeError, ValueError) as error:
        cause = f"{error} is missing" if isinstance(error, KeyError) else error
        raise InputError(
            f"{source} is damaged ({cause}); save the corrections again from the review page."
        ) from error
    revision = hashlib.sha256(json.dumps(document).encode()).hexdigest()[:16]
    # A file that counts no edits, as those of format 1, stands for one edit of its own.
    counts = corrections.edit_counts if "edit_counts" in document else {revision: 1}
    return replace(corrections, revision=revision, edit_counts=counts)


def _parse_document(document: dict[str, Any]) -> Corrections:
    source, calibration = document["recording"], document.get("calibration")
    fs, n_samples = float(source["fs"]), int(source["n_samples"])
    duration_s = n_samples / fs
    label, episodes = _parse_rhythm(document.get("rhythm"), duration_s)
    waves = parse_waves(document["waves"], n_samples)
    if (reviewed_at := document.get("reviewed_at")) is not None:
        datetime.fromisoformat(reviewed_at)

    def parse_spans(field: str) -> tuple[Span, ...]:
        return join_spans(_parse_span(span, duration_s) for span in document.get(field, []))

    return Corrections(
        name=str(source["name"]),
        lead=None if source["lead"] is None else str(source["lead"]),
        leads=tuple(map(str, source.get("leads", []))),
        fs=fs,
        n_samples=n_samples,
        fingerprint=str(source["fingerprint"]),
        method=str(document["method"]),
        calibration=Calibration(**calibration) if calibration else None,
        waves=waves,
        label=label,
        episodes=episodes,
        shelved_episodes=parse_spans("shelved_episodes"),
        wave_changes=parse_changes(document.get("wave_changes")),
        beat_types=_parse_beat_types(document.get("beat_types", []), waves),
        added_events=_parse_events(document.get("added_events", []), duration_s),
        removed_events=_parse_events(document.get("removed_events", []), duration_s),
        unreadable=parse_spans("unreadable"),
        reviewed_at=reviewed_at,
        edit_counts={str(key): int(n) for key, n in document.get("edit_counts", {}).items()},
    )


def _parse_span(span: dict[str, Any], duration_s: float) -> Span:
    start_s, end_s = float(span["start_s"]), min(float(span["end_s"]), duration_s)
    if not 0 <= start_s < end_s:
        raise ValueError("a stretch is out of order, or outside the recording")
    return Span(start_s, end_s)


def _parse_events(events: list[dict[str, Any]], duration_s: float) -> tuple[MarkedEvent, ...]:
    parsed = []
    for event in events:
        span = _parse_span(event, duration_s)
        parsed.append(MarkedEvent(EventKind(event["kind"]), span.start_s, span.end_s))
    return tuple(parsed)


def _parse_rhythm(
    rhythm: dict[str, Any] | None, duration_s: float
) -> tuple[Label | None, tuple[Span, ...]]:
    if rhythm is None:
        return None, ()
    label = Label(rhythm["label"])
    episodes = [_parse_span(episode, duration_s) for episode in rhythm.get("episodes", [])]
    if any(later.start_s < earlier.end_s for earlier, later in pairwise(episodes)):
        raise ValueError("the AF episodes are out of order")
    if label is Label.AF:
        return label, join_spans(episodes or [Span(0.0, duration_s)])
    if episodes:
        raise ValueError(f"a recording with AF episodes cannot be {label}")
    return label, ()


def _parse_beat_types(pairs: list[Any], waves: pd.DataFrame) -> dict[int, str]:
    beat_types = {int(peak): str(beat_type) for peak, beat_type in pairs}
    if unknown := set(beat_types.values()) - set(BEAT_NAMES):
        raise ValueError(f"{min(unknown)!r} is no beat type")
    r_peaks = waves["peak"][waves["wave"] == "qrs"].to_numpy(np.int64)
    if strays := set(beat_types) - set(r_peaks.tolist()):
        raise ValueError(f"sample {min(strays)} has a beat type and is no R peak")
    return beat_types


def _list_spans(spans: tuple[Span, ...]) -> list[dict[str, float]]:
    return [asdict(span) for span in spans]


def _list_events(events: tuple[MarkedEvent, ...]) -> list[dict[str, Any]]:
    return [asdict(event) | {"kind": str(event.kind)} for event in events]
