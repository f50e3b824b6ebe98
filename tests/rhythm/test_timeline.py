from itertools import pairwise

import numpy as np
import pytest

import delineate
from delineate.datasets.simulation import simulate


def analyze_parts(*parts):
    """Analyse one heart through the given (rhythm, seconds) in turn."""
    rng = np.random.default_rng(0)
    signals = [
        rng.normal(0, 0.4, 250 * seconds)
        if rhythm == "noise"
        else simulate(rhythm, seconds).recording.signal
        for rhythm, seconds in parts
    ]
    return delineate.analyze(np.concatenate(signals), 250).rhythm


def edges(spans):
    return [edge for span in spans for edge in (span.start_s, span.end_s)]


def test_episodes_have_their_start_end_and_burden():
    rhythm = analyze_parts(("sinus", 100), ("af", 60), ("sinus", 140), ("af", 100))
    assert rhythm.label == "AF"
    assert edges(rhythm.episodes) == pytest.approx([100, 160, 300, 400], abs=3)
    assert rhythm.af_burden == pytest.approx(0.4, abs=0.02)
    assert rhythm.reasons[0].startswith("2 AF episodes")


@pytest.mark.parametrize("around_s", [22, 100])
def test_brief_af_is_no_episode_but_shows_in_the_timeline_and_needs_review(around_s):
    rhythm = analyze_parts(("sinus", around_s), ("af", 13), ("sinus", around_s))
    assert (rhythm.label, rhythm.episodes, rhythm.af_burden) == ("NSR", (), 0)
    assert [part.kind for part in rhythm.timeline] == ["sinus", "af", "sinus"]
    assert edges(rhythm.timeline[1:2]) == pytest.approx([around_s, around_s + 13], abs=2)
    assert rhythm.needs_review


def test_the_timeline_covers_the_recording_once_and_its_neighbours_differ():
    kinds = ["sinus", "af", "noise", "af", "flutter", "pause", "ventricular", "block"]
    timeline = analyze_parts(*((kind, 45) for kind in kinds)).timeline
    assert (timeline[0].start_s, timeline[-1].end_s) == (0, 45 * len(kinds))
    for before, after in pairwise(timeline):
        assert before.start_s < before.end_s == after.start_s
        assert before.kind != after.kind
    assert all(part.reason for part in timeline)


def test_af_is_one_episode_through_brief_noise():
    rhythm = analyze_parts(("af", 80), ("noise", 15), ("af", 80))
    assert [part.kind for part in rhythm.timeline] == ["af", "unreadable", "af"]
    assert edges(rhythm.episodes) == [0, 175]


def test_noise_is_unreadable_and_counts_for_no_burden():
    rhythm = analyze_parts(("af", 80), ("noise", 100), ("sinus", 80))
    assert edges(rhythm.unreadable) == pytest.approx([80, 180], abs=3)
    assert rhythm.af_burden == pytest.approx(0.5, abs=0.05)


@pytest.mark.parametrize(("rhythm", "label"), [("junctional", "OTHER"), ("noise", "UNREADABLE")])
def test_a_long_recording_without_af_gets_its_prevailing_label(rhythm, label):
    assert analyze_parts((rhythm, 120)).label == label
