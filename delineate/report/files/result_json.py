"""The result as one JSON object."""

import json
import math
from copy import deepcopy
from dataclasses import fields, is_dataclass
from functools import cache
from importlib.metadata import version
from pathlib import Path
from typing import Any

import numpy as np

from delineate.beats.amplitudes import AMPLITUDES
from delineate.beats.hrv import withhold_hrv
from delineate.errors import InputError
from delineate.result import Result
from delineate.rhythm.urgency import measure_burden
from delineate.rhythm.verdict import Label

FORMAT_VERSION = 1  # of results; new fields do not raise it
_NEWEST_VERSIONS = {"result": FORMAT_VERSION, "corrections": 3}
BEAT_TYPES = ("N", "S", "V", "Q")
_BEFORE_TYPES = "It was saved by a release that did not type beats or look for events."


def summarise(analysis: Result) -> dict[str, Any]:
    """Return what `--json` prints and NAME.json holds: plain types, and None for unknown."""
    recording, beats = analysis.recording, analysis.beats
    types = beats["beat_type"].to_numpy(object)
    measured = {
        "heart_rate": analysis.heart_rate,
        "rhythm": analysis.rhythm,
        "n_beats": len(beats),
        "beat_types": {name: int((types == name).sum()) for name in BEAT_TYPES},
        **_measure_burdens(analysis),
        "intervals": analysis.intervals,
        "measured_beats": analysis.measured_beats,
        "flags": analysis.flags,
        "hrv": analysis.hrv,
        "notes": analysis.notes,
        "leads_used": analysis.leads_used,
        "by_lead": {name: _summarise_lead(lead) for name, lead in analysis.by_lead.items()},
    }
    return {
        "format": "delineate-result",
        "format_version": FORMAT_VERSION,
        "name": recording.name,
        **make_plain(measured),
        "recording": {
            "file": recording.files[0].name if recording.files else None,
            "lead": recording.lead,
            "leads": list(analysis.by_lead) or None,
            "fs": recording.fs,
            "n_samples": len(recording),
            "duration_s": recording.duration_s,
            "units": recording.units,
            "notes": list(recording.notes),
            "start": recording.start and recording.start.isoformat(),
            "start_time": recording.start_time and recording.start_time.isoformat(),
        },
        "model_id": analysis.model_id,
        "method": analysis.method,
        "settings": deepcopy(analysis.settings),
        "delineate_version": _installed_version(),
    }


def complete_summary(stored: dict[str, Any]) -> dict[str, Any]:
    """Give a stored result the fields that its release did not write. What it lacks is unknown."""
    added = {
        "beat_types": dict.fromkeys(BEAT_TYPES, 0) | {"Q": stored["n_beats"]},
        "s_burden": None,
        "v_burden": None,
        "hrv": withhold_hrv(_BEFORE_TYPES),
        "notes": [_BEFORE_TYPES],
        "leads_used": {},
        "by_lead": {},
        "measured_beats": None,
        "flags": [],
    }
    added_inside: dict[str, dict[str, Any]] = {
        "rhythm": {
            "events": [],
            "needs_review": stored["rhythm"]["label"] != Label.NSR,
            "timeline": [],
        },
        "intervals": {"p_ms": None, "qrs_axis_deg": None},
        "recording": {"leads": None, "start": None, "start_time": None},
    }
    summary = _fill(stored, added)
    return summary | {key: _fill(stored[key], inner) for key, inner in added_inside.items()}


def _fill(stored: dict[str, Any], defaults: dict[str, Any]) -> dict[str, Any]:
    return stored | {key: value for key, value in defaults.items() if key not in stored}


def _measure_burdens(analysis: Result) -> dict[str, float | None]:
    """Return the shares of S and V beats, which are unknown where no beat could be typed."""
    beats = analysis.beats
    types = beats["beat_type"].to_numpy(object)[beats["readable"].to_numpy(bool)]
    if analysis.rhythm.label == Label.UNREADABLE or (types == "Q").all():
        return {"s_burden": None, "v_burden": None}
    return {"s_burden": measure_burden(beats, "S"), "v_burden": measure_burden(beats, "V")}


def _summarise_lead(lead: Result) -> dict[str, Any]:
    """Return what one of several leads shows by itself."""
    readable = lead.beats["readable"].to_numpy(bool)
    amplitudes = {}
    for name in AMPLITUDES:
        values_mv = lead.beats[name].to_numpy(float)[readable]
        known_mv = values_mv[np.isfinite(values_mv)]
        amplitudes[name] = np.median(known_mv) if len(known_mv) else None
    return {
        "label": lead.rhythm.label,
        "af_probability": lead.rhythm.af_probability,
        "heart_rate": lead.heart_rate,
        "n_beats": len(lead.beats),
        "intervals": lead.intervals,
        "amplitudes": amplitudes,
    }


@cache
def _installed_version() -> str:
    return version("ecg-delineate")


def load_document(path: Path, kind: str) -> dict[str, Any]:
    """Read a stored "result" or "corrections" file of this or any earlier format version."""
    try:
        document = json.loads(path.read_bytes())
    except OSError as error:
        raise InputError(f"{path} cannot be read ({error.strerror}); check the path.") from error
    except (ValueError, RecursionError):
        document = None
    if not isinstance(document, dict) or document.get("format") != f"delineate-{kind}":
        raise InputError(f"{path} is not a whole {kind} file; give one that delineate saved.")
    version = document.get("format_version")
    if version not in range(1, _NEWEST_VERSIONS[kind] + 1):
        raise InputError(
            f"{path} has format version {version!r}, and this release reads up to "
            f"{_NEWEST_VERSIONS[kind]}; upgrade ecg-delineate."
        )
    return document


def make_plain(value: Any) -> Any:
    """Turn NumPy scalars, enums, tuples and dataclasses into JSON's own types, and round."""
    if is_dataclass(value):
        value = {field.name: getattr(value, field.name) for field in fields(value)}
    if isinstance(value, dict):
        return {key: make_plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [make_plain(item) for item in value]
    if hasattr(value, "item"):
        value = value.item()
    if isinstance(value, float):
        return round(value, 4) if math.isfinite(value) else None
    return str(value) if isinstance(value, str) else value
