"""The reviewer's decisions, as inputs to the analysis."""

from dataclasses import replace

import pytest

import delineate
from delineate.archive.corrected import apply_corrections
from delineate.datasets.simulation import simulate
from delineate.review.corrections.document import parse_corrections, start_corrections
from delineate.review.corrections.marks import MarkedEvent
from delineate.review.corrections.wave_rows import list_rows
from delineate.rhythm.verdict import EventKind, Label, Span

FIBRILLATION = EventKind.VENTRICULAR_FIBRILLATION


def kinds(rhythm):
    return [(part.kind, part.start_s, part.end_s) for part in rhythm.timeline]


@pytest.fixture(scope="module")
def review():
    """Apply decisions to the model's result for 20 s of a rhythm. Returns both results."""

    def review(rhythm, method="rules", **decisions):
        found = delineate.analyze(simulate(rhythm, 20).recording, method=method)
        document = start_corrections(found) | {"waves": list_rows(found.waves)}
        corrections = replace(parse_corrections(document, "blank"), **decisions)
        return found, apply_corrections(found.recording, corrections)

    return review


@pytest.mark.parametrize("rhythm", ["af", "pause", "flutter"])
def test_without_a_decision_the_result_is_the_models(review, rhythm):
    found, result = review(rhythm)
    assert result.rhythm == found.rhythm
    assert result.settings["corrected"]


@pytest.mark.parametrize("method", ["rules", "srqa"])
def test_another_label_keeps_nothing_of_the_models_verdict(review, method):
    _, result = review("af", method, label=Label.NSR)
    rhythm = result.rhythm
    assert (rhythm.label, rhythm.episodes, rhythm.af_burden) == ("NSR", (), 0)
    assert (rhythm.af_probability, rhythm.findings, rhythm.needs_review) == (None, (), False)
    assert rhythm.reasons[0] == "The reviewer set the rhythm to NSR; the model found AF."
    assert kinds(rhythm) == [("sinus", 0, 20)]
    assert (result.settings["review"]["model"]["label"], result.method) == ("AF", method)


def test_a_confirmed_label_keeps_the_models_reasons(review):
    found, result = review("af", label=Label.AF, episodes=(Span(0, 20),))
    assert "confirmed" in result.rhythm.reasons[0]
    assert result.rhythm.reasons[1:] == found.rhythm.reasons


def test_the_reviewers_af_is_an_episode_at_any_length_and_counts_readable_time(review):
    _, result = review("sinus", label=Label.AF, episodes=(Span(2, 10),), unreadable=(Span(8, 12),))
    rhythm = result.rhythm
    assert (rhythm.episodes, rhythm.af_burden) == ((Span(2, 10),), pytest.approx(6 / 16))
    assert kinds(rhythm) == [
        ("sinus", 0, 2),
        ("af", 2, 8),
        ("unreadable", 8, 12),
        ("sinus", 12, 20),
    ]


@pytest.mark.parametrize("method", ["rules", "srqa"])
@pytest.mark.parametrize(("end_s", "label", "burden"), [(5, "AF", 0.75), (20, "OTHER", 0)])
def test_added_flutter_takes_the_place_of_af(review, method, end_s, label, burden):
    _, result = review("af", method, added_events=(MarkedEvent(EventKind.FLUTTER, 0, end_s),))
    rhythm = result.rhythm
    assert (rhythm.label, rhythm.af_burden, rhythm.af_probability) == (label, burden, None)
    assert kinds(rhythm)[0] == ("flutter", 0, end_s)
    assert rhythm.events[0].reason.startswith("Marked by the reviewer")


def test_a_removed_event_leaves_the_timeline_and_the_reasons(review):
    found, result = review("pause", removed_events=(MarkedEvent(EventKind.PAUSE, 0, 20),))
    assert found.rhythm.events
    assert (kinds(result.rhythm), result.rhythm.events) == ([("sinus", 0, 20)], ())
    assert not any("Pause" in reason for reason in result.rhythm.reasons)


def test_sinus_rhythm_by_the_reviewer_still_needs_review_for_its_events(review):
    _, result = review("af", label=Label.NSR, added_events=(MarkedEvent(EventKind.PAUSE, 4, 8),))
    assert (result.rhythm.label, result.rhythm.needs_review) == ("NSR", True)


def test_added_fibrillation_holds_no_beat_and_is_no_pause(sinus, correct):
    corrections = correct(added_events=(MarkedEvent(FIBRILLATION, 5, 9),))
    result = apply_corrections(sinus.recording, corrections)
    assert not result.beats["r_peak"].between(5 * 250, 9 * 250).any()
    assert result.beats["rr_ms"].max() < 1500
    assert [event.kind for event in result.rhythm.events] == [FIBRILLATION]
    assert result.rhythm.label == "OTHER"
    assert sum(span.duration_s for span in result.rhythm.unreadable) < 1


def test_an_unreadable_recording_has_no_figures(sinus, correct):
    result = apply_corrections(sinus.recording, correct(label=Label.UNREADABLE))
    assert (result.heart_rate, result.rhythm.ventricular_response) == (None, None)
    assert result.rhythm.unreadable == (Span(0, 20),)
    assert set(result.intervals.values()) == {None}
