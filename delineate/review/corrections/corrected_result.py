"""The result that follows from a reviewer's corrections.

The model works out the beats, events and rhythm again from the corrected waves, beat types and
unreadable stretches. The reviewer's own label, episodes and events then go on top, and whatever
they contradict goes. page/state/rhythm.js shows the same while the reviewer works.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import TypeVar

import numpy as np
import pandas as pd

from delineate.report.files.result_json import summarise
from delineate.result import Result
from delineate.review.corrections import wording
from delineate.review.corrections.document import describe_marks
from delineate.review.corrections.marks import Corrections, MarkedEvent
from delineate.review.corrections.spans import (
    find_inside,
    join_spans,
    lies_mostly_in,
    overlap,
    subtract_spans,
    total_seconds,
)
from delineate.review.corrections.wave_rows import list_rows
from delineate.rhythm.triage import make_event, needs_review, overrides_sinus
from delineate.rhythm.verdict import Event, EventKind, Label, Rhythm, Span, name_response

AnyResult = TypeVar("AnyResult", bound=Result)
# From the waves, the beat types by R peak, and further unreadable stretches.
Reanalyze = Callable[[pd.DataFrame, Mapping[int, str], Sequence[Span]], AnyResult]

ATRIAL_RHYTHMS = (EventKind.FLUTTER, EventKind.SVT)  # the atria are in one of these or in AF


def conclude(corrections: Corrections, reanalyze: Reanalyze[AnyResult]) -> AnyResult:
    """Return the corrected result. Its `settings["review"]` tells who decided what."""
    fibrillation = _find_added(corrections, [EventKind.VENTRICULAR_FIBRILLATION])
    unlisted = find_inside(corrections.waves["peak"].to_numpy() / corrections.fs, fibrillation)
    waves = corrections.waves[~unlisted].reset_index(drop=True)
    # No interval may span ventricular fibrillation, just as none spans an unreadable stretch.
    left_out = join_spans([*corrections.unreadable, *fibrillation])

    analysis = reanalyze(waves, corrections.beat_types, left_out)
    if retyped := _retype_beats_in_af(corrections, analysis.beats):
        analysis = reanalyze(waves, {**retyped, **corrections.beat_types}, left_out)
    computed = analysis.rhythm
    model_alone = replace(computed, unreadable=subtract_spans(computed.unreadable, left_out))
    review = {
        "changed": corrections.has_changes,
        "marks": describe_marks(corrections),
        "model": summarise(replace(analysis, rhythm=model_alone))["rhythm"],
        "unlisted_waves": [list(row) for row in list_rows(corrections.waves[unlisted])],
        "revision": corrections.revision,
    }
    if corrections.label is Label.UNREADABLE:
        analysis = reanalyze(waves, corrections.beat_types, [Span(0, corrections.duration_s)])

    rhythm = _decide(corrections, analysis, computed)
    rhythm = replace(rhythm, unreadable=subtract_spans(rhythm.unreadable, fibrillation))
    heart_rate = _choose_heart_rate(rhythm.label, analysis)
    settings = {"corrected": True, "reviewed_at": corrections.reviewed_at, "review": review}
    if corrections.label is not None:
        settings["overruled"] = str(computed.label)
    typed = np.isin(analysis.beats["r_peak"].to_numpy(np.int64), list(corrections.beat_types))
    return replace(
        analysis,
        beats=analysis.beats.assign(type_by_reviewer=typed),
        rhythm=replace(rhythm, ventricular_response=name_response(heart_rate)),
        heart_rate=heart_rate,
        settings=analysis.settings | settings,
    )


def _decide(corrections: Corrections, analysis: Result, computed: Rhythm) -> Rhythm:
    """Put the reviewer's rhythm and events over the computed ones."""
    episodes = _choose_episodes(corrections, computed)
    events = _choose_events(corrections, analysis, episodes)
    label = _choose_label(corrections, analysis, episodes, events)
    rhythm = replace(
        analysis.rhythm,
        label=label,
        episodes=episodes,
        events=events,
        needs_review=needs_review(label, events, analysis.beats),
    )
    same_rhythm = (label, episodes) == (computed.label, computed.episodes)
    if not same_rhythm:  # the model's figures were measured for another verdict
        burden = _measure_af_burden(episodes, rhythm.unreadable, corrections.duration_s)
        rhythm = replace(rhythm, af_burden=burden, af_probability=None, findings=())
    reasons = wording.explain_corrections(corrections, computed, label)
    if same_rhythm and events == computed.events:
        reasons += computed.reasons
    else:
        reasons += wording.explain_outcome(rhythm, analysis.beats)
    return replace(rhythm, reasons=tuple(reasons))


def _find_added(corrections: Corrections, kinds: Sequence[EventKind]) -> tuple[Span, ...]:
    return join_spans(event for event in corrections.added_events if event.kind in kinds)


def _retype_beats_in_af(corrections: Corrections, beats: pd.DataFrame) -> dict[int, str]:
    """In AF and flutter no beat is premature, so the model's S beats in the reviewer's are N."""
    peaks = beats["r_peak"].to_numpy(np.int64)
    flutter = _find_added(corrections, [EventKind.FLUTTER])
    in_af = find_inside(peaks / corrections.fs, [*corrections.episodes, *flutter])
    premature = peaks[in_af & (beats["beat_type"].to_numpy(object) == "S")].tolist()
    return {peak: "N" for peak in premature if peak not in corrections.beat_types}


def _choose_episodes(corrections: Corrections, computed: Rhythm) -> tuple[Span, ...]:
    episodes = computed.episodes if corrections.label is None else corrections.episodes
    return subtract_spans(episodes, _find_added(corrections, ATRIAL_RHYTHMS))


def _choose_events(
    corrections: Corrections, analysis: Result, episodes: Sequence[Span]
) -> tuple[Event, ...]:
    if corrections.label is Label.UNREADABLE:
        return ()
    decided = (*corrections.removed_events, *corrections.added_events)
    ruled_out = [
        *(episodes if corrections.label else ()),
        *_find_added(corrections, ATRIAL_RHYTHMS),
    ]

    def stands(event: Event) -> bool:
        if any(event.kind == other.kind and overlap(event, other) for other in decided):
            return False
        if event.kind in ATRIAL_RHYTHMS and lies_mostly_in(event, ruled_out):
            return False
        return not lies_mostly_in(event, corrections.unreadable)

    def complete(event: MarkedEvent) -> Event:
        reason = wording.explain_added_event(event, analysis.beats, corrections.fs)
        return make_event(event.kind, event.start_s, event.end_s, reason, corrections.duration_s)

    events = [*filter(stands, analysis.rhythm.events), *map(complete, corrections.added_events)]
    return tuple(sorted(events, key=lambda event: event.start_s))


def _choose_label(
    corrections: Corrections, analysis: Result, episodes: Sequence[Span], events: Sequence[Event]
) -> Label:
    if episodes:
        return Label.AF
    label = corrections.label or analysis.rhythm.label
    if label is Label.AF:  # all of it has become flutter or SVT
        return Label.OTHER
    if corrections.label is not None or tuple(events) == analysis.rhythm.events:
        return label
    if overrides_sinus(events, corrections.duration_s):
        return Label.OTHER
    if analysis.method == "rules":
        label = Label(analysis.settings.get("label_without_events", label))
    return Label.OTHER if label is Label.AF else label


def _choose_heart_rate(label: Label, analysis: Result) -> float | None:
    """An unreadable recording has none, and one that only the reviewer could read gets one."""
    if label is Label.UNREADABLE:
        return None
    if analysis.heart_rate is not None:
        return analysis.heart_rate
    rr_ms = analysis.beats["rr_ms"].dropna()
    return float(60_000 / rr_ms.mean()) if len(rr_ms) else None


def _measure_af_burden(
    episodes: Sequence[Span], unreadable: Sequence[Span], duration_s: float
) -> float:
    """Return the share of the readable time, or of all of it if nothing was found readable."""
    readable_s = total_seconds(subtract_spans([Span(0, duration_s)], unreadable))
    if readable_s < 0.01:  # no more than the rounding of the stretches' ends
        return total_seconds(episodes) / duration_s
    return total_seconds(subtract_spans(episodes, unreadable)) / readable_s
