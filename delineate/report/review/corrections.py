"""A reviewer's corrections: the file that the page saves, and what it changes in a result."""

import hashlib
import math
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, TypeVar

import numpy as np
import pandas as pd

from delineate.errors import InputError
from delineate.recording import Recording
from delineate.report.files.result_json import FORMAT_VERSION, load_document
from delineate.report.style import WAVE_NAMES
from delineate.result import Result
from delineate.rhythm.calibration import Calibration
from delineate.rhythm.verdict import Label, Span

_AnyResult = TypeVar("_AnyResult", bound=Result)

CHUNK = 1 << 20  # samples read at a time
_POINTS = ["onset", "peak", "offset"]


@dataclass(frozen=True)
class Corrections:
    """Every wave as the reviewer left it, so that the file does not depend on any model.

    Attributes:
        name, lead, fs, n_samples, fingerprint: The recording that was reviewed.
        method, calibration: As in the reviewed result.
        label, episodes: The reviewer's rhythm. Without a label, it is computed from the waves.
    """

    name: str
    lead: str | None
    fs: float
    n_samples: int
    fingerprint: str
    method: str
    calibration: Calibration | None
    waves: pd.DataFrame
    label: Label | None
    episodes: tuple[Span, ...]

    def check(self, recording: Recording) -> None:
        """Refuse a recording other than the one that was reviewed."""
        alike = len(recording) == self.n_samples and math.isclose(
            recording.fs, self.fs, rel_tol=1e-6
        )
        if not alike or take_fingerprint(recording) != self.fingerprint:
            lead = f", lead {self.lead}" if self.lead else ""
            raise InputError(
                f"The corrections were made for another recording ({self.name}{lead}, "
                f"{self.n_samples} samples at {self.fs:g} Hz); give the file and the lead that "
                "were reviewed."
            )

    def conclude(self, analysis: _AnyResult) -> _AnyResult:
        """Mark a result of these waves as corrected, and give it the reviewer's rhythm."""
        rhythm, settings = analysis.rhythm, analysis.settings | {"corrected": True}
        if self.label is not None:
            settings["overruled"] = str(rhythm.label)
            reason = (
                f"A reviewer set the rhythm to {self.label}; it was computed as {rhythm.label}."
            )
            rhythm = replace(
                rhythm,
                label=self.label,
                reasons=(reason, *rhythm.reasons),
                episodes=self.episodes,
                af_burden=_measure_burden(
                    self.episodes, rhythm.unreadable, self.n_samples / self.fs
                ),
            )
        return replace(analysis, rhythm=rhythm, settings=settings)


def start_corrections(analysis: Result) -> dict[str, Any]:
    """Return a corrections file but for its "rhythm" and "waves", which the page adds."""
    recording = analysis.recording
    return {
        "format": "delineate-corrections",
        "format_version": FORMAT_VERSION,
        "recording": {
            "name": recording.name,
            "lead": recording.lead,
            "fs": recording.fs,
            "n_samples": len(recording),
            "fingerprint": take_fingerprint(recording),
        },
        "method": analysis.method,
        "calibration": analysis.settings.get("calibration"),
    }


def load_corrections(path: str | Path) -> Corrections:
    """Read and check a file that the review page saved."""
    document = load_document(Path(path), "corrections")
    try:
        source, calibration = document["recording"], document.get("calibration")
        fs, n_samples = float(source["fs"]), int(source["n_samples"])
        label, episodes = _parse_rhythm(document.get("rhythm"), n_samples / fs)
        return Corrections(
            name=str(source["name"]),
            lead=None if source["lead"] is None else str(source["lead"]),
            fs=fs,
            n_samples=n_samples,
            fingerprint=str(source["fingerprint"]),
            method=str(document["method"]),
            calibration=Calibration(**calibration) if calibration else None,
            waves=_parse_waves(document["waves"], n_samples),
            label=label,
            episodes=episodes,
        )
    except (ArithmeticError, AttributeError, KeyError, TypeError, ValueError) as error:
        cause = f"{error} is missing" if isinstance(error, KeyError) else error
        raise InputError(
            f"{path} is damaged ({cause}); save the corrections again from the review page."
        ) from error


def take_fingerprint(recording: Recording) -> str:
    """Hash whether each sample rises, falls, stays or is missing.

    That tells recordings and leads apart, yet survives a change of units or of number type.
    """
    digest = hashlib.sha256()
    for start in range(0, len(recording), CHUNK):
        samples = recording.read(start, start + CHUNK + 1)
        before, after = samples[:-1], samples[1:]
        steps = (after >= before).view(np.uint8) + 2 * (after <= before).view(np.uint8)
        digest.update(steps.tobytes())
    return digest.hexdigest()


def _parse_waves(rows: list[Any], n_samples: int) -> pd.DataFrame:
    if not isinstance(rows, list) or any(len(row) != 5 for row in rows):
        raise ValueError("a wave is not [wave, onset, peak, offset, confidence]")
    waves = pd.DataFrame(rows, columns=["wave", *_POINTS, "confidence"])
    waves = waves.astype({"wave": str} | dict.fromkeys([*_POINTS, "confidence"], float))
    points = waves[_POINTS].to_numpy()
    faults = {
        "is not p, qrs or t": ~waves["wave"].isin(WAVE_NAMES).to_numpy(),
        "lies outside the recording": ~((points >= 0) & (points < n_samples)).all(axis=1),
        "lies between samples": (points != np.floor(points)).any(axis=1),
        "has its points out of order": (points[:, 1:] < points[:, :-1]).any(axis=1),
        "overlaps the one before": points[:, 0] <= np.append(-1, points[:, 2])[:-1],
        "has no confidence from 0 to 1": ~waves["confidence"].between(0, 1).to_numpy(),
    }
    for fault, found in faults.items():
        if found.any():
            raise ValueError(f"wave {found.argmax() + 1} {fault}")
    return waves.astype(dict.fromkeys(_POINTS, np.int64))


def _parse_rhythm(
    rhythm: dict[str, Any] | None, duration_s: float
) -> tuple[Label | None, tuple[Span, ...]]:
    if rhythm is None:
        return None, ()
    label = Label(rhythm["label"])
    episodes: list[Span] = []
    for episode in rhythm.get("episodes", []):
        span = Span(float(episode["start_s"]), min(float(episode["end_s"]), duration_s))
        if not (episodes[-1].end_s if episodes else 0) <= span.start_s < span.end_s:
            raise ValueError("the AF episodes are out of order")
        if episodes and episodes[-1].end_s == span.start_s:
            span = Span(episodes.pop().start_s, span.end_s)
        episodes.append(span)
    if label is Label.AF:
        return label, tuple(episodes or [Span(0.0, duration_s)])
    if episodes:
        raise ValueError(f"a recording with AF episodes cannot be {label}")
    return label, ()


def _measure_burden(
    episodes: tuple[Span, ...], unreadable: tuple[Span, ...], duration_s: float
) -> float:
    """Return the share of the readable time, or of all of it if nothing was found readable."""
    starts, ends = np.array([(span.start_s, span.end_s) for span in unreadable]).reshape(-1, 2).T

    def readable_s(span: Span) -> float:
        lost = np.clip(ends, span.start_s, span.end_s) - np.clip(starts, span.start_s, span.end_s)
        return span.duration_s - float(lost.sum())

    if (total_s := readable_s(Span(0, duration_s))) > 1e-6:
        return sum(map(readable_s, episodes)) / total_s
    return sum(span.duration_s for span in episodes) / duration_s
