from types import SimpleNamespace

import pandas as pd
import pytest

from delineate.evaluation.output.sections import format_results
from delineate.evaluation.scoring.findings import describe_record, score_findings
from delineate.rhythm.urgency import make_event
from delineate.rhythm.verdict import EventKind, Label, Rhythm


def row(findings, label, kind=None, waves="p qrs"):
    events = (make_event(EventKind(kind), 0, 10, "", 10),) if kind else ()
    table = pd.DataFrame({"wave": waves.split()}).assign(
        onset=lambda rows: rows.index, offset=lambda rows: rows.index
    )
    result = SimpleNamespace(rhythm=Rhythm(Label(label), 0, None, (), events=events), waves=table)
    return describe_record(frozenset(findings.split()), result)


@pytest.fixture
def scores():
    rows = [
        row("flutter", "OTHER", "flutter", "qrs qrs qrs"),
        row("flutter", "NSR", waves="p p qrs"),
        row("sinus av_block", "NSR", "av_block"),
        row("af pvc", "AF"),
        row("sinus pvc", "AF"),
        row("sinus pvc", "NSR"),
        row("sinus sinus_tachycardia", "OTHER", "svt"),
        row("sinus sinus_arrhythmia", "NSR"),
        row("paced", "NSR"),
    ]
    return score_findings("set", pd.DataFrame(rows))


def test_figures_by_hand(scores):
    expected = {
        "false_comfort": 25,
        "plain_sinus": 50,
        "paced_nsr": 100,
        "flutter.found": 50,
        "av_block.found": 100,
        "av_block.in_sinus": 0,
        "svt.in_sinus": 25,
        "svt.in_sinus_tachycardia": 100,
        "false_af.pvc": 50,
        "p_in.flutter.beats_with_p": 25,
        "p_in.flutter.per_100_beats": 50,
    }
    assert {name: scores.figures[name].value for name in expected} == expected


def test_the_report_gives_the_counts(scores):
    text = format_results({"set": scores})
    assert "), 1 of 4 |" in text
    assert "nan" not in text
