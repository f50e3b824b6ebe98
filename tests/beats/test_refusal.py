import numpy as np
import pytest
from scipy.signal import resample_poly

import delineate
from delineate.datasets.simulation import simulate
from delineate.datasets.simulation.other_signals import KINDS, draw_other_signal


def assert_refused(result, words):
    assert result.rhythm.label == "UNREADABLE"
    assert words in result.rhythm.reasons[0]
    assert (result.heart_rate, result.rhythm.ventricular_response) == (None, None)
    assert set(result.intervals.values()) == {None}
    assert result.beats.empty


@pytest.mark.parametrize("seed", [1, 2, 3])
@pytest.mark.parametrize("kind", sorted(set(KINDS) - {"test_signal"}))
def test_what_is_no_ecg_is_refused(kind, seed):
    signal = draw_other_signal(kind, 30, 500, np.random.default_rng(seed))
    assert_refused(delineate.analyze(signal, 500), "not look like an ECG")


@pytest.mark.parametrize("seed", [1, 2, 3])
def test_a_signal_generator_is_unreadable(seed):
    # A slow square wave is constant for so long that it is a gap before the labeler sees it.
    signal = draw_other_signal("test_signal", 30, 500, np.random.default_rng(seed))
    result = delineate.analyze(signal, 500)
    assert (result.rhythm.label, result.heart_rate) == ("UNREADABLE", None)


@pytest.mark.parametrize("fs", [53, 54, 55, 56, 64])
@pytest.mark.parametrize("mains_hz", [50, 60])
def test_hum_that_a_low_rate_folds_down_is_no_ventricular_flutter(mains_hz, fs):
    hum = np.sin(2 * np.pi * mains_hz * np.arange(30 * fs) / fs)
    noise = np.random.default_rng(0).normal(0, 0.02, len(hum))
    assert_refused(delineate.analyze(hum + noise, fs), "not look like an ECG")


@pytest.mark.parametrize(
    ("stated_fs", "words"), [(125, "too wide"), (250, "too wide"), (1000, "too narrow")]
)
def test_a_wrong_rate_is_named(stated_fs, words):
    assert_refused(delineate.analyze(simulate(fs=500).recording.signal, stated_fs), words)


def test_a_heart_as_fast_as_a_rats_is_not_answered_for():
    rat = resample_poly(simulate(duration_s=100, fs=1000, heart_rate=72).recording.signal, 1, 5)
    assert_refused(delineate.analyze(rat, 1000), "small animal")


def test_an_ecg_with_the_lead_off_for_most_of_it_is_still_an_ecg():
    noise = np.random.default_rng(0).normal(0, 0.3, 250 * 200)
    result = delineate.analyze(
        np.concatenate([simulate(duration_s=60).recording.signal, noise]), 250
    )
    assert result.rhythm.label == "NSR"
