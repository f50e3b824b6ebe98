from types import SimpleNamespace

import pytest

from delineate import Part
from delineate.evaluation.scoring.timeline import (
    list_marked_rhythms,
    score_timeline,
    tally_timeline,
)
from delineate.rhythm.verdict import Span


def test_each_kind_is_scored_by_the_second_and_noise_is_not(reference):
    marks = (("N", Span(0, 600)), ("AFIB", Span(600, 900)), ("NOISE", Span(900, 1000)))
    record = reference("", rhythms=marks)
    found = [("sinus", 0, 100), ("af", 100, 150), ("sinus", 150, 750), ("af", 750, 1000)]
    rhythm = SimpleNamespace(timeline=[Part(*part, "") for part in found])
    result = SimpleNamespace(rhythm=rhythm, recording=SimpleNamespace(duration_s=1000))
    tally = tally_timeline(record, result, list_marked_rhythms(record))
    figures = score_timeline("set", {"made": tally}).figures
    names = ("minutes", "sensitivity", "precision", "false_a_day")
    assert [figures[f"timeline.af.{name}"].value for name in names] == pytest.approx(
        [5, 50, 75, 96]
    )
    assert "timeline.flutter.sensitivity" not in figures
