"""The reviewer's decisions over a model whose answer is fixed, so that only they are tested."""

from dataclasses import replace

import numpy as np
import pytest

from delineate.archive.corrected import apply_corrections
from delineate.review.corrections.corrected_result import conclude
from delineate.review.corrections.marks import MarkedEvent
from delineate.rhythm.triage import make_event
from delineate.rhythm.verdict import EventKind, Label, Span

FIBRILLATION = EventKind.VENTRICULAR_FIBRILLATION
AF = {"label": Label.AF, "episodes": (Span(0, 20),), "af_burden": 1.0, "af_probability": 0.98}


@pytest.fixture
def over(sinus):
    """Conclude corrections over a model that finds the given rhythm."""

    def over(corrections, beat_type="N", settings=(), **found):
        rhythm = replace(sinus.rhythm, reasons=("The model's reason.",), **found)

        def reanalyze(waves, beat_types, unreadable):
            types = [beat_types.get(peak, beat_type) for peak in sinus.beats["r_peak"]]
            beats = sinus.beats.assign(beat_type=types)
            return replace(
                sinus, beats=beats, rhythm=rhythm, settings=sinus.settings | dict(settings)
            )

        return conclude(corrections, reanalyze)

    return over


def test_without_a_decision_the_rhythm_is_the_computed_one(over, correct):
    result = over(correct(), **AF)
    assert (result.rhythm.reasons, result.rhythm.af_probability) == (("The model's reason.",), 0.98)
    assert result.settings["corrected"]


def test_another_label_keeps_nothing_of_the_models_verdict(over, correct):
    result = over(correct(label=Label.NSR), **AF)
    rhythm = result.rhythm
    assert (rhythm.label, rhythm.episodes, rhythm.af_burden) == ("NSR", (), 0)
    assert (rhythm.af_probability, rhythm.findings, rhythm.needs_review) == (None, (), False)
    assert rhythm.reasons == ("The reviewer set the rhythm to NSR; the model found AF.",)
    model = result.settings["review"]["model"]
    assert (model["label"], model["af_probability"]) == ("AF", 0.98)
    assert model["reasons"] == ["The model's reason."]


def test_a_confirmed_label_keeps_the_models_reasons(over, correct):
    rhythm = over(correct(label=Label.AF, episodes=(Span(0, 20),)), **AF).rhythm
    assert ("confirmed" in rhythm.reasons[0], rhythm.af_probability) == (True, 0.98)


def test_the_reviewers_af_counts_readable_time_and_holds_no_flutter_or_s_beat(over, correct):
    flutter = make_event(EventKind.FLUTTER, 3, 9, "", 20)
    corrections = correct(label=Label.AF, episodes=(Span(2, 10),))
    result = over(corrections, "S", events=(flutter,), unreadable=(Span(8, 12),))
    assert (result.rhythm.af_burden, result.rhythm.events) == (pytest.approx(6 / 16), ())
    in_af = result.beats["r_peak"].between(500, 2500).tolist()
    assert result.beats["beat_type"].tolist() == np.where(in_af, "N", "S").tolist()
    assert not result.beats["type_by_reviewer"].any()


@pytest.mark.parametrize(("end_s", "label", "burden"), [(5, "AF", 0.75), (20, "OTHER", 0)])
def test_added_flutter_takes_the_place_of_af(over, correct, end_s, label, burden):
    flutter = MarkedEvent(EventKind.FLUTTER, 0, end_s)
    rhythm = over(correct(added_events=(flutter,)), **AF).rhythm
    assert (rhythm.label, rhythm.af_burden, rhythm.af_probability) == (label, burden, None)
    assert rhythm.events[0].reason.startswith(f"Marked by the reviewer: {end_s} s")


def test_a_removed_event_takes_its_label_and_its_reasons_along(over, correct):
    found = {"label": Label.OTHER, "events": (make_event(FIBRILLATION, 4, 9, "", 20),)}
    corrections = correct(removed_events=(MarkedEvent(FIBRILLATION, 4.2, 9.1),))
    rhythm = over(corrections, settings={"label_without_events": "NSR"}, **found).rhythm
    assert (rhythm.label, rhythm.events, rhythm.needs_review) == ("NSR", (), False)
    assert "The model's reason." not in rhythm.reasons


def test_sinus_rhythm_by_the_reviewer_still_needs_review_for_its_events(over, correct):
    pause = make_event(EventKind.PAUSE, 4, 8, "", 20)
    rhythm = over(correct(label=Label.NSR), events=(pause,), **AF).rhythm
    assert rhythm.needs_review
    assert rhythm.reasons[-1] == "Found: Pause (at 0:00:04)."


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
