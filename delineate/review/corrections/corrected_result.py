"""The result that follows from a reviewer's corrections, each an input to the analysis."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import Any, TypeVar

import numpy as np

from delineate.beats.spans import Timed
from delineate.report.files.result_json import make_plain
from delineate.result import Result
from delineate.review.corrections import wording
from delineate.review.corrections.document import describe_marks
from delineate.review.corrections.marks import Corrections
from delineate.review.corrections.spans import find_inside, subtract_spans
from delineate.review.corrections.wave_rows import list_rows
from delineate.rhythm.verdict import EventKind, Label, Mark, Rhythm, RhythmKind, Span

AnyResult = TypeVar("AnyResult", bound=Result)
# Takes the method, and then the edits as `analysis.reanalyze` names them.
Reanalyze = Callable[..., AnyResult]

ATRIAL_RHYTHMS = (EventKind.FLUTTER, EventKind.SVT)  # the atria are in one of these or in AF
_NOT_SINUS = (RhythmKind.AF, RhythmKind.UNCERTAIN, RhythmKind.PACED, RhythmKind.UNREADABLE)


def conclude(corrections: Corrections, reanalyze: Reanalyze[AnyResult]) -> AnyResult:
    """Return the corrected result. Its `settings["review"]` tells who decided what."""
    edits: dict[str, Any] = {
        "waves": corrections.waves,
        "beat_types": corrections.beat_types,
        "unreadable": corrections.unreadable,
        "readable": corrections.readable,
    }
    analysis = unmarked = reanalyze(corrections.method, **edits)
    computed = unmarked.rhythm
    marked, ruled_out = _translate_label(corrections, computed)
    # A later mark stands over an earlier one: the label's sinus rhythm, then stretches, then AF.
    marked = sorted([*marked, *corrections.rhythms], key=lambda mark: mark.kind == RhythmKind.AF)
    # The published methods take no rhythm as an input.
    method = "rules" if marked or ruled_out else corrections.method
    if corrections.label is Label.UNREADABLE:
        analysis = reanalyze("rules", **edits | {"unreadable": [Span(0, corrections.duration_s)]})
    else:
        marked += [Mark(each.kind, each.start_s, each.end_s) for each in corrections.added_events]
        ruled_out += [
            Mark(each.kind, each.start_s, each.end_s) for each in corrections.removed_events
        ]
        if marked or ruled_out:
            analysis = reanalyze(method, **edits, marked=marked, ruled_out=ruled_out)

    rhythm = analysis.rhythm
    if corrections.label in (Label.NSR, Label.OTHER):
        rhythm = replace(rhythm, label=corrections.label)
    if (rhythm.label, rhythm.episodes) != (computed.label, computed.episodes):
        rhythm = replace(rhythm, af_probability=None, findings=())  # they were of another verdict
    reasons = (*wording.explain_corrections(corrections, computed, rhythm.label), *rhythm.reasons)
    settings = {
        "corrected": True,
        "reviewed_at": corrections.reviewed_at,
        "review": _describe_review(corrections, unmarked),
    }
    if corrections.label is not None:
        settings["overruled"] = str(computed.label)
    typed = np.isin(analysis.beats["r_peak"].to_numpy(np.int64), list(corrections.beat_types))
    return replace(
        analysis,
        beats=analysis.beats.assign(type_by_reviewer=typed),
        rhythm=replace(rhythm, reasons=reasons),
        method=unmarked.method,
        model_id=unmarked.model_id,
        by_lead=unmarked.by_lead,
        settings=analysis.settings | settings,
    )


def _translate_label(corrections: Corrections, computed: Rhythm) -> tuple[list[Mark], list[Mark]]:
    """Return what the reviewer's label and episodes mark, and what they rule out."""
    label, episodes = corrections.label, corrections.episodes
    if label is None or (label, episodes) == (computed.label, computed.episodes):
        return [], []
    whole = [Span(0, corrections.duration_s)]
    if label is Label.OTHER:
        no_sinus = _mark(RhythmKind.SINUS, whole) if computed.label == Label.NSR else []
        return [], _mark(RhythmKind.AF, whole) + no_sinus
    if label is Label.NSR:
        parts = [part for part in computed.timeline if part.kind in _NOT_SINUS]
        return _mark(RhythmKind.SINUS, parts), _mark(RhythmKind.AF, whole)
    if corrections.method != "rules":  # whose own episodes the rules do not know
        return _mark(RhythmKind.AF, episodes), _mark(RhythmKind.AF, whole)
    cleared = subtract_spans(computed.episodes, episodes)
    added = [span for span in episodes if span not in computed.episodes]
    return _mark(RhythmKind.SINUS, cleared) + _mark(RhythmKind.AF, added), []


def _mark(kind: RhythmKind, spans: Iterable[Timed]) -> list[Mark]:
    return [Mark(kind, span.start_s, span.end_s) for span in spans]


def _describe_review(corrections: Corrections, unmarked: Result) -> dict[str, Any]:
    """Keep the reviewer's marks, and what the model makes of the corrected beats alone."""
    fibrillation = [
        event
        for event in corrections.added_events
        if event.kind == EventKind.VENTRICULAR_FIBRILLATION
    ]
    unlisted = find_inside(corrections.waves["peak"].to_numpy() / corrections.fs, fibrillation)
    unreadable = subtract_spans(unmarked.rhythm.unreadable, corrections.unreadable)
    return {
        "changed": corrections.has_changes,
        "marks": describe_marks(corrections),
        "model": make_plain(replace(unmarked.rhythm, unreadable=unreadable)),
        "unlisted_waves": [list(row) for row in list_rows(corrections.waves[unlisted])],
        "revision": corrections.revision,
    }
