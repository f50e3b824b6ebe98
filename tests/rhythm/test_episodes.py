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


def test_a_run_shorter_than_the_shortest_episode_is_not_reported():
    rhythm = analyze_parts(("sinus", 100), ("af", 8), ("sinus", 100))
    assert (rhythm.label, rhythm.episodes, rhythm.af_burden) == ("NSR", (), 0)


def test_noise_is_unreadable_and_counts_for_no_burden():
    rhythm = analyze_parts(("af", 80), ("noise", 100), ("sinus", 80))
    assert edges(rhythm.unreadable) == pytest.approx([80, 180], abs=3)
    assert rhythm.af_burden == pytest.approx(0.5, abs=0.05)


@pytest.mark.parametrize(("rhythm", "label"), [("junctional", "OTHER"), ("noise", "UNREADABLE")])
def test_a_long_recording_without_af_gets_its_prevailing_label(rhythm, label):
    assert analyze_parts((rhythm, 120)).label == label
