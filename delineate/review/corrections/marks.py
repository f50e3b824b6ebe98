"""What a reviewer has marked in one recording."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import pandas as pd

from delineate.errors import InputError
from delineate.recording import MultiLeadRecording, Recording
from delineate.report.pdf.form import ReportForm
from delineate.review.corrections.fingerprint import take_fingerprint
from delineate.review.corrections.wave_rows import WaveChanges
from delineate.rhythm.calibration import Calibration
from delineate.rhythm.verdict import EventKind, Label, Mark, RhythmKind, Span

MARKED_RHYTHMS = (RhythmKind.SINUS, RhythmKind.PACED)  # the others are marked as AF or as events


@dataclass(frozen=True)
class MarkedEvent:
    """An event that the reviewer added or removed."""

    kind: EventKind
    start_s: float
    end_s: float


@dataclass(frozen=True)
class Corrections:
    """Every wave as the reviewer left it, and all else that the reviewer decided.

    Attributes:
        name, lead, fs, n_samples, fingerprint: The lead that was reviewed; of several, the one
            that showed the rhythm best.
        leads: Of several leads, all their names; otherwise empty.
        method, calibration: As in the reviewed result.
        label, episodes: The reviewer's rhythm. Without a label, it is computed from the waves.
        shelved_episodes: AF episodes that the page brings back if the label is AF again.
        wave_changes: How `waves` differ from the model's. Format 1 does not tell.
        beat_types: The reviewer's types, by R peak.
        unreadable: The reviewer's stretches, which add to the model's.
        readable: Stretches that the reviewer can read, whatever the model says.
        rhythms: Stretches that the reviewer gave one of `MARKED_RHYTHMS`.
        report: What the reviewer filled in for the report.
        reviewed_at: When the reviewer marked the recording as done, in ISO 8601.
        edit_counts: For each opening of the page that led here, by a random id, how many edits
            it made. It tells corrections that build on others from those made beside them.
        started_from: The marks with which the page was opened, as a file without its waves has
            them. It is the common base for merging two files that were made side by side.
        revision: A hash of the file that these were read from.
    """

    name: str
    lead: str | None
    fs: float
    n_samples: int
    fingerprint: str
    method: str
    calibration: Calibration | None
    waves: pd.DataFrame
    label: Label | None = None
    episodes: tuple[Span, ...] = ()
    leads: tuple[str, ...] = ()
    shelved_episodes: tuple[Span, ...] = ()
    wave_changes: WaveChanges | None = None
    beat_types: Mapping[int, str] = field(default_factory=dict)
    added_events: tuple[MarkedEvent, ...] = ()
    removed_events: tuple[MarkedEvent, ...] = ()
    unreadable: tuple[Span, ...] = ()
    readable: tuple[Span, ...] = ()
    rhythms: tuple[Mark, ...] = ()
    report: ReportForm = field(default_factory=ReportForm)
    reviewed_at: str | None = None
    edit_counts: Mapping[str, int] = field(default_factory=dict)
    started_from: dict[str, Any] | None = None
    revision: str = ""

    @property
    def duration_s(self) -> float:
        return self.n_samples / self.fs

    @property
    def has_changes(self) -> bool:
        """Whether they may hold more than the mark as reviewed and the report's form."""
        events = (*self.added_events, *self.removed_events, *self.rhythms)
        decisions = (self.label, self.beat_types, self.unreadable, self.readable, events)
        return self.wave_changes != WaveChanges() or any(decisions)

    def fits(self, recording: Recording | MultiLeadRecording) -> bool:
        """Tell whether a recording holds the signal that was reviewed."""
        same_rate = math.isclose(recording.fs, self.fs, rel_tol=1e-6)
        if len(recording) != self.n_samples or not same_rate:
            return False
        leads = [recording] if isinstance(recording, Recording) else recording.leads.values()
        return any(take_fingerprint(lead) == self.fingerprint for lead in leads)

    def check(self, recording: Recording | MultiLeadRecording) -> None:
        """Refuse a recording other than the one that was reviewed."""
        if not self.fits(recording):
            lead = f", lead {self.lead}" if self.lead else ""
            raise InputError(
                f"The corrections were made for another recording ({self.name}{lead}, "
                f"{self.n_samples} samples at {self.fs:g} Hz); give the file and the lead that "
                "were reviewed."
            )

    def builds_on(self, other: "Corrections") -> bool:
        """Tell whether these began from the other corrections, and so know all their edits."""
        counts = other.edit_counts.items()
        return all(self.edit_counts.get(opening, 0) >= count for opening, count in counts)
