import warnings

import pytest

import delineate


@pytest.mark.parametrize(
    ("file", "source", "least", "label"),
    [
        ("report_watch.pdf", "A00101", 0.999, "AF"),
        ("report_handheld.pdf", "A00026", 0.999, "NSR"),
        ("report_watch.jpg", "A00101", 0.95, "AF"),
        ("report_handheld.png", "A00026", 0.95, "NSR"),
    ],
)
def test_reports_give_their_true_signal(database, likeness, file, source, least, label):
    true = delineate.read(database("cinc2017") / source)
    recording = delineate.read(database("samples") / file)
    assert likeness(recording, true.signal, true.fs) >= least
    assert recording.duration_s == pytest.approx(30, abs=0.4)
    assert delineate.analyze(recording).rhythm.label == label


@pytest.mark.parametrize(
    ("file", "beats", "heart_rate"), [("paper_strip_1.png", 9, 55), ("paper_strip_2.png", 15, 97)]
)
def test_paper_strips_give_their_whole_beats(database, file, beats, heart_rate):
    with warnings.catch_warnings(action="ignore", category=delineate.InputWarning):
        result = delineate.analyze(delineate.read(database("samples") / file))
    assert len(result.beats) in (beats, beats + 1)  # one more is cut by the edge
    assert result.heart_rate == pytest.approx(heart_rate, abs=2)
