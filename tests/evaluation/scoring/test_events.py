import pandas as pd
import pytest

from delineate.evaluation.scoring.events import find_reference_events, score_events, tally_events
from delineate.rhythm.verdict import Event, EventKind, Span


def events_of(record):
    found = find_reference_events(record, 100)
    return {
        kind.value: [(span.start_s, span.end_s) for span in spans]
        for kind, spans in found.items()
        if spans
    }


@pytest.mark.parametrize(
    ("symbols", "expected"),
    [
        ("NVVNNNVNVNNN", {}),
        ("NVVVN", {"ventricular_run": [(2, 4)]}),
        ("NVNVNVNN", {"bigeminy": [(2, 6)]}),
        ("NNVNNVNNVNNV", {"trigeminy": [(3, 12)]}),
        ("NAAAN", {}),  # at 60 a minute
    ],
)
def test_patterns_of_beats(reference, symbols, expected):
    assert events_of(reference(symbols)) == expected


def test_three_fast_s_beats_are_svt(reference):
    assert events_of(reference("NAAAN", [1, 1.5, 2, 2.5, 3.5])) == {"svt": [(1.5, 2.5)]}


def test_fibrillation_and_a_lost_signal_are_no_pause(reference):
    spans = {"ventricular_fibrillation": (Span(6, 9),), "unreadable": (Span(11, 12),)}
    record = reference("NNNNN", [1, 2.99, 5, 10, 14], **spans)
    assert events_of(record) == {"pause": [(2.99, 5)], "ventricular_fibrillation": [(6, 9)]}


def test_events_match_by_overlap_and_kind(reference, result):
    run, fibrillation = EventKind.VENTRICULAR_RUN, EventKind.VENTRICULAR_FIBRILLATION
    found = [(run, 2, 3), (run, 4, 5), (run, 20, 22), (fibrillation, 7, 9)]
    events = [Event(*event, "", True) for event in found]
    tally = tally_events(reference("NVVVVNVVVN"), result(events=events))
    figures = score_events("set", pd.DataFrame([tally])).figures
    assert figures["ventricular_run.sensitivity"].value == 50
    assert figures["ventricular_run.precision"].value == pytest.approx(200 / 3)
    assert figures["ventricular_fibrillation.false_per_hour"].value == 2
