"""The result as one JSON object."""

import json
import math
from dataclasses import asdict
from functools import cache
from importlib.metadata import version
from pathlib import Path
from typing import Any

import numpy as np

from delineate.errors import InputError
from delineate.result import Result

FORMAT_VERSION = 1  # of results and corrections; new fields do not raise it
_INTERVALS = ("rr_ms", "pr_ms", "qrs_ms", "qt_ms", "qtc_ms")
_MIN_PR_SHARE = 0.25  # P waves before fewer beats than this may be noise


def summarise(analysis: Result) -> dict[str, Any]:
    """Return what `--json` prints and NAME.json holds: plain types, and None for unknown."""
    recording, beats = analysis.recording, analysis.beats
    measured = {
        "heart_rate": analysis.heart_rate,
        "rhythm": asdict(analysis.rhythm),
        "n_beats": len(beats),
        "intervals": _measure_intervals(analysis),
    }
    return {
        "format": "delineate-result",
        "format_version": FORMAT_VERSION,
        "name": recording.name,
        **_make_plain(measured),
        "recording": {
            "file": recording.files[0].name if recording.files else None,
            "lead": recording.lead,
            "fs": recording.fs,
            "n_samples": len(recording),
            "duration_s": recording.duration_s,
            "units": recording.units,
            "notes": list(recording.notes),
        },
        "model_id": analysis.model_id,
        "method": analysis.method,
        "settings": analysis.settings,
        "delineate_version": _installed_version(),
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
    if version not in range(1, FORMAT_VERSION + 1):
        raise InputError(
            f"{path} has format version {version!r}, and this release reads up to "
            f"{FORMAT_VERSION}; upgrade ecg-delineate."
        )
    return document


def _measure_intervals(analysis: Result) -> dict[str, float]:
    """Return the medians over the readable beats. Stray P waves, as in AF, give no PR."""
    beats = analysis.beats
    readable = beats["readable"].to_numpy(bool)
    edges_s = [edge for span in analysis.rhythm.episodes for edge in (span.start_s, span.end_s)]
    passed = np.searchsorted(edges_s, beats["r_peak"].to_numpy(float) / analysis.recording.fs)
    medians = {}
    for name in _INTERVALS:
        used, share = (
            (readable & (passed % 2 == 0), _MIN_PR_SHARE) if name == "pr_ms" else (readable, 0)
        )
        values = beats[name].to_numpy(float)[used]
        known = values[np.isfinite(values)]
        medians[name] = float(np.median(known)) if len(known) > share * len(values) else math.nan
    return medians


def _make_plain(value: Any) -> Any:
    """Turn NumPy scalars, enums and tuples into JSON's own types, and round."""
    if isinstance(value, dict):
        return {key: _make_plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_make_plain(item) for item in value]
    if hasattr(value, "item"):
        value = value.item()
    if isinstance(value, float):
        return round(value, 4) if math.isfinite(value) else None
    return str(value) if isinstance(value, str) else value
