"""What the terminal says of a result, and of where its review stands."""

from dataclasses import asdict

import pytest

import delineate
from delineate import EventKind
from delineate.archive.entries import Entry
from delineate.archive.outcome import Outcome
from delineate.cli.progress import _tally
from delineate.cli.verdict_text import print_row, print_summary
from delineate.datasets.simulation import simulate
from delineate.rhythm.urgency import make_event

REVIEWED = {"corrected": True, "reviewed_at": "2026-01-02T03:04:05Z"}


@pytest.fixture(scope="module")
def result():
    return delineate.analyze(simulate("sinus", 10).recording)


@pytest.fixture
def summarise(result):
    def summarise(label, kind, settings=None):
        summary = result.to_dict() | {"v_burden": 0.0, "settings": settings or {}}
        event = asdict(make_event(kind, 2, 5, "Its reason.", recording_s=600))
        summary["rhythm"] |= {"label": label, "events": [event], "needs_review": True}
        return summary

    return summarise


def test_a_row_names_the_short_events_that_add_up_to_another_rhythm(summarise, capsys):
    print_row(summarise("OTHER", EventKind.SVT))
    assert "(SVT; needs review)" in capsys.readouterr().out


def test_what_was_reviewed_is_not_asked_for_again(summarise, capsys, tmp_path):
    done = summarise("NSR", EventKind.VENTRICULAR_RUN, REVIEWED)
    print_row(done)
    print_summary(done)
    printed = capsys.readouterr().out
    assert "(corrected; reviewed: ventricular run)" in printed
    assert "NSR: ventricular run; mostly sinus rhythm\n  Reviewed" in printed
    assert "needs review" not in printed.lower()

    due = summarise("OTHER", EventKind.SVT)
    outcomes = [Outcome(Entry(tmp_path, "ecg"), summary) for summary in (done, due)]
    assert _tally(outcomes).endswith("1 OTHER. 1 reviewed. 1 needs review.")
