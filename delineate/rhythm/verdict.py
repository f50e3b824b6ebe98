"""What is said about a rhythm."""

from dataclasses import dataclass
from enum import StrEnum

from delineate.arrays import Floats

SLOW_BPM = 60.0  # the conventional limits of a normal resting rate
RAPID_BPM = 100.0
WIDE_MS = 120.0  # the conventional limit of a narrow QRS


class Label(StrEnum):
    AF = "AF"
    NSR = "NSR"
    OTHER = "OTHER"
    UNREADABLE = "UNREADABLE"


class RhythmKind(StrEnum):
    SINUS = "sinus"
    AF = "af"
    FLUTTER = "flutter"
    SVT = "svt"
    VENTRICULAR = "ventricular"
    VENTRICULAR_FIBRILLATION = "ventricular_fibrillation"
    AV_BLOCK = "av_block"
    PACED = "paced"
    PAUSE = "pause"
    UNCERTAIN = "uncertain"
    UNREADABLE = "unreadable"


class EventKind(StrEnum):
    FLUTTER = "flutter"
    SVT = "svt"
    VENTRICULAR_RUN = "ventricular_run"
    VENTRICULAR_FIBRILLATION = "ventricular_fibrillation"
    AV_BLOCK = "av_block"
    PAUSE = "pause"
    BIGEMINY = "bigeminy"
    TRIGEMINY = "trigeminy"


EVENT_OF = {  # the parts of a timeline that are also events, the most urgent first
    RhythmKind.VENTRICULAR_FIBRILLATION: EventKind.VENTRICULAR_FIBRILLATION,
    RhythmKind.VENTRICULAR: EventKind.VENTRICULAR_RUN,
    RhythmKind.AV_BLOCK: EventKind.AV_BLOCK,
    RhythmKind.PAUSE: EventKind.PAUSE,
    RhythmKind.FLUTTER: EventKind.FLUTTER,
    RhythmKind.SVT: EventKind.SVT,
}
RHYTHM_NAMES: dict[str, str] = {  # the most urgent first
    RhythmKind.VENTRICULAR_FIBRILLATION: "Ventricular flutter or fibrillation",
    RhythmKind.VENTRICULAR: "Ventricular run",
    RhythmKind.AV_BLOCK: "AV block",
    RhythmKind.PAUSE: "Pause",
    RhythmKind.AF: "Atrial fibrillation",
    RhythmKind.FLUTTER: "Atrial flutter",
    RhythmKind.SVT: "SVT",
    RhythmKind.PACED: "Paced rhythm",
    RhythmKind.UNCERTAIN: "Uncertain rhythm",
    RhythmKind.SINUS: "Sinus rhythm",
    RhythmKind.UNREADABLE: "Unreadable",
}
EVENT_NAMES: dict[str, str] = {event: RHYTHM_NAMES[kind] for kind, event in EVENT_OF.items()}
EVENT_NAMES |= {EventKind.BIGEMINY: "Bigeminy", EventKind.TRIGEMINY: "Trigeminy"}


class _Lasting:
    start_s: float
    end_s: float

    @property
    def duration_s(self) -> float:
        return self.end_s - self.start_s


@dataclass(frozen=True)
class Span(_Lasting):
    """A stretch of a recording, in seconds from its start."""

    start_s: float
    end_s: float


@dataclass(frozen=True)
class Mark:
    """A stretch that a reviewer has given an `EventKind` or a `RhythmKind`, or cleared of it."""

    kind: str
    start_s: float
    end_s: float


@dataclass(frozen=True)
class Part(_Lasting):
    """A stretch of the timeline, with one rhythm.

    Attributes:
        start_s, end_s: Seconds from the recording's start.
        reason: The evidence that decided it.
    """

    kind: RhythmKind
    start_s: float
    end_s: float
    reason: str


@dataclass(frozen=True)
class Event(_Lasting):
    """An arrhythmia other than AF.

    Attributes:
        start_s, end_s: Seconds from the recording's start.
        reason: What was measured, in a sentence that can be checked on the trace.
        needs_review: Whether this event alone makes the recording need review.
    """

    kind: EventKind
    start_s: float
    end_s: float
    reason: str
    needs_review: bool


@dataclass(frozen=True)
class Finding:
    """One of the three answers that the decision table reads.

    Attributes:
        name: "p_waves", "irregularity" or "quality".
        score: From 0 to 1: how sure it is that P waves are present, that the ventricular
            response is irregular without pattern, or that the signal is readable.
        threshold: The finding holds where the score reaches this.
        state: The answer in a word, such as "absent" or "irregular".
        measurements: The named values that the score was computed from.
    """

    name: str
    score: float
    threshold: float
    state: str
    measurements: dict[str, float]


@dataclass(frozen=True)
class Rhythm:
    """The verdict on a recording.

    Attributes:
        af_probability: None where there are too few beats to tell.
        ventricular_response: "slow", "normal" or "rapid"; None without a heart rate.
        reasons: Plain sentences with the measured values.
        episodes: The stretches of AF.
        af_burden: The share of the readable time that is AF, from 0 to 1.
        unreadable: Gaps and stretches of noise.
        findings: Empty where the method has none, or nothing could be measured.
        events: The other arrhythmias, by their start.
        needs_review: False only for sinus rhythm with nothing found that a person should see.
        timeline: The whole recording, without gap or overlap. Neighbours differ in kind. It is
            empty in a result that was saved before there were timelines.
    """

    label: Label
    af_probability: float | None
    ventricular_response: str | None
    reasons: tuple[str, ...]
    episodes: tuple[Span, ...] = ()
    af_burden: float = 0.0
    unreadable: tuple[Span, ...] = ()
    findings: tuple[Finding, ...] = ()
    events: tuple[Event, ...] = ()
    needs_review: bool = False
    timeline: tuple[Part, ...] = ()

    def __post_init__(self) -> None:
        if self.label != Label.NSR or any(event.needs_review for event in self.events):
            object.__setattr__(self, "needs_review", True)


def to_spans(spans_s: Floats) -> tuple[Span, ...]:
    """Return (n, 2) starts and ends as spans, to the millisecond."""
    return tuple(Span(start_s, end_s) for start_s, end_s in spans_s.round(3).tolist())


def name_response(heart_rate: float | None) -> str | None:
    """Name the ventricular response at a heart rate.

    >>> name_response(59.9), name_response(100), name_response(100.1)
    ('slow', 'normal', 'rapid')
    """
    if heart_rate is None:
        return None
    return "slow" if heart_rate < SLOW_BPM else "rapid" if heart_rate > RAPID_BPM else "normal"
