import numpy as np
import pytest

from delineate.rhythm.triage import add_events, make_event
from delineate.rhythm.verdict import EventKind, Label, Rhythm


def triage(kind=None, length_s=0, recording_s=600, label=Label.NSR, types="N" * 20):
    events = [make_event(EventKind(kind), 1, 1 + length_s, "", recording_s)] if kind else []
    verdict = Rhythm(label, 0.0, "normal", ("Measured.",))
    return add_events(verdict, events, np.array(list(types)), recording_s)


@pytest.mark.parametrize(
    ("kind", "length_s", "recording_s", "label", "review"),
    [
        (None, 0, 600, "NSR", False),
        ("bigeminy", 100, 600, "NSR", False),
        ("pause", 2.9, 600, "NSR", False),
        ("pause", 3, 600, "NSR", True),
        ("svt", 29, 600, "NSR", False),
        ("svt", 30, 600, "OTHER", True),
        ("svt", 8, 10, "OTHER", True),
        ("flutter", 10, 600, "NSR", True),
        ("av_block", 2, 10, "NSR", True),
        ("av_block", 40, 600, "OTHER", True),
        ("ventricular_run", 1, 600, "NSR", True),
        ("ventricular_fibrillation", 4, 86_400, "OTHER", True),
    ],
)
def test_what_an_event_means_for_sinus_rhythm(kind, length_s, recording_s, label, review):
    rhythm = triage(kind, length_s, recording_s)
    assert (rhythm.label, rhythm.needs_review) == (label, review)


def test_af_stays_af_and_names_what_else_was_found():
    rhythm = triage("ventricular_fibrillation", 10, label=Label.AF)
    assert rhythm.label == "AF"
    assert rhythm.reasons[0] == "Found: Ventricular flutter or fibrillation (at 0:00:01)."


@pytest.mark.parametrize(("normal", "review"), [(9, True), (10, False)])
def test_one_ventricular_beat_in_ten_needs_review(normal, review):
    assert triage(types="V" + "N" * normal).needs_review == review
