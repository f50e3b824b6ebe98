import math

import numpy as np
import pytest

from delineate.recording import Recording
from delineate.rhythm.methods import jitter
from delineate.rhythm.methods.series import BeatSeries


def spiky_series(rr_samples, heights, gain=1.0):
    """A beat series whose signal is a one-sample spike a beat, at 250 Hz."""
    peaks = 500 + np.cumsum([0, *rr_samples])
    signal = np.zeros(peaks[-1] + 500)
    signal[peaks] = heights
    recording = Recording(gain * signal + 1e-6 * np.sin(np.arange(len(signal))), 250)
    rr_s = np.diff(peaks, prepend=np.nan) / 250
    return BeatSeries(peaks / 250, rr_s, recording.duration_s, (recording,))


def features(series, up_to, leads=1, per_record=False):
    (units,) = jitter.extract(series, up_to, leads, per_record)
    return units.features


def test_jitter_matches_values_worked_by_hand():
    # Mean 0.9. Differences 0.2, 0.4, 0.6, 0.3, 0. Departures from the mean of three:
    # 0.2, 1/3, 0.3, 0.1. From the mean of five: 0.3, 0.28. Each sum is divided by N - 1 = 5.
    found = jitter.jitter(np.array([[0.8, 1.0, 0.6, 1.2, 0.9, 0.9]]))
    assert found[0] == pytest.approx([0.3, 33.3333, 20.7407, 12.8889], abs=1e-4)


def test_shimmer_matches_values_worked_by_hand():
    # Each ratio is 2 or 1/2, so 6.0206 dB. Mean 2. Differences 1, 2, 2, 1.
    # Departures from the mean of three: 1/3, 4/3, 1/3. From the mean of five: 2.
    found = jitter.shimmer(np.array([[1.0, 2.0, 4.0, 2.0, 1.0]]))
    assert found[0] == pytest.approx([6.0206, 75, 25, 25], abs=1e-4)


def test_entropies_match_values_worked_by_hand():
    # Energies 1/4, 4, 9 and 0.
    shannon, log_energy = jitter.entropy_terms(np.array([0.5, -2.0, 3.0, 0.0])).sum(0)
    assert shannon == pytest.approx(0.5 - 8 - 9 * math.log2(9))
    assert log_energy == pytest.approx(math.log(1 / 16 * 16 * 81))


def test_segments_hold_30_intervals_and_start_every_10():
    segments = jitter.cut_segments(spiky_series([200] * 59, 1))
    assert segments.tolist() == [list(range(start, start + 30)) for start in (1, 11, 21)]


def test_an_interval_across_a_gap_is_in_no_segment():
    series = spiky_series([200] * 31, 1)
    series.rr_s[7] = np.nan
    assert jitter.cut_segments(series).tolist() == [[*range(1, 7), *range(8, 32)]]


@pytest.mark.parametrize(
    ("up_to", "width"), [("rr", 30), ("jitter", 34), ("shimmer", 42), ("entropy", 46)]
)
def test_the_feature_sets_have_the_papers_sizes_with_two_leads(up_to, width):
    assert features(spiky_series([200] * 40, 1), up_to, leads=2).shape == (2, width)


def test_a_short_strip_repeats_its_standardised_intervals():
    (row,) = features(spiky_series([200, 250, 150, 300, 225, 225], 1), "jitter")
    assert row[:30] == pytest.approx([-0.5, 0.5, -1.5, 1.5, 0, 0] * 5, abs=1e-6)
    assert row[30] == pytest.approx(0.3)


def test_a_perfectly_regular_rhythm_gives_zeros():
    assert np.abs(features(spiky_series([201] * 30, 1), "jitter")).max() < 1e-9


def test_shimmer_reads_the_r_amplitudes_whatever_the_gain_or_sign():
    rr, heights = [200] * 5, [3, 1, 2, 4, 2, 1]
    upright = features(spiky_series(rr, heights), "entropy")
    assert upright[0, 34:38] == pytest.approx([6.0206, 75, 25, 25], rel=0.02)
    assert features(spiky_series(rr, heights, -1000), "entropy") == pytest.approx(upright, 0.01)


def test_per_record_standardises_each_measure_over_the_segments():
    rr = np.random.default_rng(0).integers(150, 300, 200)
    measures = features(spiky_series(rr, 1), "jitter", per_record=True)[:, 30:]
    assert measures.mean(0) == pytest.approx(0, abs=1e-6)
    assert measures.std(0, ddof=1) == pytest.approx(1)
