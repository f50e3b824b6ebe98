"""Reviewing a real record changes what the reviewer touched, and nothing else."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import delineate
from delineate.archive.corrected import apply_corrections
from delineate.memo import Memo
from delineate.review.corrections.document import (
    make_document,
    parse_corrections,
    start_corrections,
)
from delineate.review.corrections.marks import MarkedEvent
from delineate.review.corrections.wave_rows import list_rows
from delineate.rhythm.verdict import EventKind, Mark, RhythmKind, Span

EDIT_S, REACH_S = 600, 300


@pytest.fixture(scope="module", params=["mitdb/201", "mitdb/207", "svdb/800"])
def reviewed(request, database):
    """The model's result, and a function that applies edits by way of the corrections file."""
    source, name = request.param.split("/")
    recording = delineate.read(next(database(source).rglob(f"{name}.hea")), lead="all")
    found = delineate.analyze(recording)
    document = start_corrections(found) | {"waves": list_rows(found.waves)}
    blank = parse_corrections(document | {"wave_changes": {"placed": [], "removed": []}}, name)

    def apply(memo, **edits):
        corrections = parse_corrections(make_document(replace(blank, **edits)), name)
        return apply_corrections(recording, corrections, memo=memo)

    return found, apply


def list_edits(found):
    waves = found.waves
    row = waves.index[(waves["wave"] == "qrs") & (waves["peak"] > EDIT_S * found.recording.fs)][0]
    span = EDIT_S, EDIT_S + 20
    return [
        {"beat_types": {int(waves["peak"][row]): "V"}},
        {"waves": waves.drop(row).reset_index(drop=True)},
        {"unreadable": (Span(*span),)},
        {"readable": (Span(*span),)},
        {"rhythms": (Mark(RhythmKind.PACED, *span),)},
        {"added_events": (MarkedEvent(EventKind.FLUTTER, *span),)},
    ]


def describe_far_off(result):
    """Return what a result says of the time beyond the edit's reach."""
    beats, rhythm = result.beats, result.rhythm
    far = beats[(beats["r_time_s"] - EDIT_S).abs() > REACH_S]
    spans = [*rhythm.events, *rhythm.episodes, *rhythm.unreadable, *rhythm.timeline]
    edges = [
        (getattr(span, "kind", None), edge_s)
        for span in spans
        for edge_s in (span.start_s, span.end_s)
        if abs(edge_s - EDIT_S) > REACH_S and 0 < edge_s < result.recording.duration_s - 0.01
    ]
    return far["r_peak"].tolist(), far["beat_type"].tolist(), np.nansum(far["rr_ms"]), edges


def test_an_edit_stays_local_and_undoing_it_gives_the_models_result(reviewed):
    (found, apply), memo = reviewed, Memo()
    for edits in list_edits(found):
        assert describe_far_off(apply(memo, **edits)) == describe_far_off(found), list(edits)
    undone = apply(memo, reviewed_at="2024-05-01T12:00:00Z")
    assert undone.rhythm == found.rhythm
    pd.testing.assert_frame_equal(undone.beats.drop(columns="type_by_reviewer"), found.beats)


def test_a_result_does_not_depend_on_the_edits_before(reviewed):
    (found, apply), memo, edits = reviewed, Memo(), {}
    for edit in list_edits(found)[1:]:
        edits |= edit
        stepwise = apply(memo, **edits)
    at_once = apply(Memo(), **edits)
    assert stepwise.to_dict() == at_once.to_dict()
    pd.testing.assert_frame_equal(stepwise.beats, at_once.beats)
