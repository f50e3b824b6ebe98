"""What was found over time, kind by kind, for the report and the review page."""

from collections.abc import Sequence
from dataclasses import dataclass

from delineate.rhythm.urgency import SCRAP_S
from delineate.rhythm.verdict import (
    EVENT_NAMES,
    EVENT_OF,
    RHYTHM_NAMES,
    Event,
    Part,
    Rhythm,
    RhythmKind,
    Span,
)

Stretch = Span | Event | Part

PART_NAMES = {  # of the timeline's parts that need review, and are neither events nor AF episodes
    RhythmKind.AF: "Brief AF",
    RhythmKind.PACED: RHYTHM_NAMES[RhythmKind.PACED],
    RhythmKind.UNCERTAIN: RHYTHM_NAMES[RhythmKind.UNCERTAIN],
}


@dataclass(frozen=True)
class Found:
    """All the times at which one thing was found. `colour` is a key of the style's colours."""

    name: str
    colour: str
    spans: Sequence[Stretch]

    @property
    def longest(self) -> Stretch:
        return max(self.spans, key=lambda span: span.duration_s)


def list_findings(rhythm: Rhythm) -> list[Found]:
    """Return what needs review, the most urgent first; then the rest; last what is unreadable."""
    parts = list_other_parts(rhythm)

    def gather_events(kind: str) -> Found:
        events = [event for event in rhythm.events if event.kind == kind]
        serious = any(event.needs_review for event in events)
        return Found(EVENT_NAMES[kind], "review" if serious else "event", events)

    findings = []
    for kind in map(RhythmKind, RHYTHM_NAMES):
        if kind in EVENT_OF:
            findings.append(gather_events(EVENT_OF[kind]))
        if kind == RhythmKind.AF:
            findings.append(Found(RHYTHM_NAMES[kind], "af", rhythm.episodes))
        if kind in PART_NAMES:
            own = [part for part in parts if part.kind == kind]
            findings.append(Found(PART_NAMES[kind], "other", own))
    findings += [gather_events(kind) for kind in EVENT_NAMES if kind not in EVENT_OF.values()]
    findings.sort(key=lambda found: found.colour == "event")
    findings.append(Found(RHYTHM_NAMES[RhythmKind.UNREADABLE], "unreadable", rhythm.unreadable))
    return [found for found in findings if found.spans]


def list_other_parts(rhythm: Rhythm) -> list[Part]:
    """Return the parts of `PART_NAMES`, but for a kind of which there are mere scraps."""

    def is_in_episode(part: Part) -> bool:
        return any(
            each.start_s < part.end_s and part.start_s < each.end_s for each in rhythm.episodes
        )

    parts = []
    for kind in PART_NAMES:
        own = [part for part in rhythm.timeline if part.kind == kind and not is_in_episode(part)]
        if sum(part.duration_s for part in own) >= SCRAP_S:
            parts += own
    return sorted(parts, key=lambda part: part.start_s)
