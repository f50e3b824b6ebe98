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
from delineate.report.pdf.form import parse_form
from delineate.report.style import BEAT_NAMES
from delineate.result import Result
from delineate.review.corrections.fingerprint import take_fingerprint
from delineate.review.corrections.marks import MARKED_RHYTHMS, Corrections, MarkedEvent
from delineate.review.corrections.spans import join_spans
from delineate.review.corrections.wave_rows import (
    WaveChanges,
    apply_changes,
    format_rows,
    list_rows,
    parse_changes,
    parse_waves,
)
from delineate.rhythm.calibration import Calibration
from delineate.rhythm.verdict import EventKind, Label, Mark, RhythmKind, Span

FORMAT = {"format": "delineate-corrections", "format_version": 3}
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
        "readable": _list_spans(corrections.readable),
        "rhythms": _list_events(corrections.rhythms),
        "report": corrections.report.to_dict(),
        "edit_counts": dict(corrections.edit_counts),
        "wave_changes": changes,
    }


def make_document(corrections: Corrections) -> dict[str, Any]:
    """Return the whole file as plain types."""
    waves = [list(row) for row in list_rows(corrections.waves)]
    return describe_fields(corrections) | {"waves": waves}


def describe_fields(corrections: Corrections) -> dict[str, Any]:
    """Return the file without its waves, which are nearly all of its size."""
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
        "started_from": corrections.started_from,
    }


def write_corrections(corrections: Corrections, path: Path, history: object = None) -> None:
    """Write the file whole or not at all, with a line for each field and for each wave."""
    document = describe_fields(corrections) | ({"history": history} if history else {})
    fields = [f"  {json.dumps(key)}: {json.dumps(value)}" for key, value in document.items()]
    fields.append(f'  "waves": [{format_rows(corrections.waves)}\n  ]')
    with atomic_path(path) as scratch, scratch.open("w", encoding="ascii", newline="") as file:
        file.write("{\n" + ",\n".join(fields) + "\n}\n")
        file.flush()
        os.fsync(file.fileno())  # a person's work cannot be made again after a power cut


def load_corrections(path: str | Path) -> Corrections:
    """Read and check a file that the review page saved, of this or an earlier format."""
    return parse_corrections(load_document(Path(path), "corrections"), str(path))


def parse_corrections(
    document: dict[str, Any], source: str, like: Corrections | None = None
) -> Corrections:
    """Check the content of a corrections file. `source` names it in an error.

    Args:
        like: Other corrections of the recording. With them the document needs no `waves`, which
            follow from the `wave_changes` of both.
    """
    try:
        corrections = _parse_document(document, like)
    except (ArithmeticError, AttributeError, LookupError, TypeError, ValueError) as error:
        cause = f"{error} is missing" if isinstance(error, KeyError) else error
        raise InputError(
            f"{source} is damaged ({cause}); save the corrections again from the review page."
        ) from error
    # Results that were stored with an earlier format name its revision, which was made so.
    is_current = document.get("format_version") == FORMAT["format_version"]
    revision = None if is_current else _hash(json.dumps(document).encode())
    if "edit_counts" not in document:  # as in format 1: the file stands for one edit of its own
        corrections = replace(corrections, edit_counts={revision or _hash_content(corrections): 1})
    return replace(corrections, revision=revision or _hash_content(corrections))


def as_stored(corrections: Corrections) -> Corrections:
    """Return corrections with the revision that they have once they are written."""
    return replace(corrections, revision=_hash_content(corrections))


def _hash_content(corrections: Corrections) -> str:
    points = corrections.waves[["onset", "peak", "offset"]].to_numpy("<i8")
    return _hash(json.dumps(describe_fields(corrections)).encode() + points.tobytes())


def _hash(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()[:16]


def _parse_document(document: dict[str, Any], like: Corrections | None) -> Corrections:
    source, calibration = document["recording"], document.get("calibration")
    fs, n_samples = float(source["fs"]), int(source["n_samples"])
    duration_s = n_samples / fs
    label, episodes = _parse_rhythm(document.get("rhythm"), duration_s)
    changes = parse_changes(document.get("wave_changes"), n_samples)
    if like is None or "waves" in document:
        waves = parse_waves(document["waves"], n_samples)
    else:
        waves = change_waves(like, changes or WaveChanges())
    if not isinstance(started_from := document.get("started_from"), dict | None):
        raise ValueError("started_from holds no marks")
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
        wave_changes=changes,
        beat_types=_parse_beat_types(document.get("beat_types", []), waves),
        added_events=_parse_events(document.get("added_events", []), duration_s),
        removed_events=_parse_events(document.get("removed_events", []), duration_s),
        unreadable=parse_spans("unreadable"),
        readable=parse_spans("readable"),
        rhythms=_parse_rhythms(document.get("rhythms", []), duration_s),
        report=parse_form(document.get("report", {}), duration_s),
        reviewed_at=reviewed_at,
        started_from=started_from,
        edit_counts={str(key): int(n) for key, n in document.get("edit_counts", {}).items()},
    )


def change_waves(corrections: Corrections, changes: WaveChanges) -> pd.DataFrame:
    """Return the waves with other changes made to the model's, in place of the corrections' own."""
    own = corrections.wave_changes or WaveChanges()
    if own == changes:
        return corrections.waves
    return apply_changes(apply_changes(corrections.waves, own.reverse()), changes)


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


def _parse_rhythms(marks: list[dict[str, Any]], duration_s: float) -> tuple[Mark, ...]:
    parsed = []
    for mark in marks:
        if mark["kind"] not in MARKED_RHYTHMS:
            raise ValueError(f"{mark['kind']!r} is not sinus or paced")
        span = _parse_span(mark, duration_s)
        parsed.append(Mark(RhythmKind(mark["kind"]), span.start_s, span.end_s))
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
    r_peaks = waves["peak"].to_numpy(np.int64)[waves["wave"].isin(["qrs"]).to_numpy()]
    if strays := set(beat_types) - set(r_peaks.tolist()):
        raise ValueError(f"sample {min(strays)} has a beat type and is no R peak")
    return beat_types


def _list_spans(spans: tuple[Span, ...]) -> list[dict[str, float]]:
    return [asdict(span) for span in spans]


def _list_events(events: tuple[MarkedEvent | Mark, ...]) -> list[dict[str, Any]]:
    return [asdict(event) | {"kind": str(event.kind)} for event in events]
