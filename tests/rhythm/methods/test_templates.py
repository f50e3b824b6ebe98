import numpy as np
import pytest

from delineate.recording import Recording
from delineate.rhythm.methods import templates
from delineate.rhythm.methods.upright import correct_inversion, read_upright

BEAT = np.exp(-(((np.arange(150) - 50) / 3) ** 2)) - 0.3 * np.exp(-((np.arange(150) - 58) ** 2) / 9)


def test_a_template_runs_from_200_ms_before_r_to_400_ms_after():
    (row,) = templates.cut_templates(np.arange(1000) * 4.0, np.array([300]))  # each value its ms
    assert (row[0] - 1200, row[-1] - 1200, len(row)) == (-200, 396, 150)


def test_a_template_is_zero_from_70_ms_before_the_next_r():
    first, second = templates.cut_templates(np.arange(1000) * 4.0, np.array([300, 390]))
    assert first[first > 0].max() == 1488  # the last sample before 1560 - 70 ms
    assert not first[123:].any()
    assert second.all()


def test_lcsd_matches_values_worked_by_hand_and_spans_no_gap():
    found = templates.local_change(np.array([np.nan, 0.6, 1.0, 0.7, np.nan, 0.9]))  # mean 0.8
    assert found == pytest.approx([np.nan, 0.5, 0.375, np.nan, np.nan, np.nan], nan_ok=True)


def test_dmean_drops_distances_above_the_mean_plus_half_a_deviation():
    angles = np.radians([0, 0, 0, 30, -30, 35, -35, 40, -40])
    beats = np.zeros((9, 150))
    beats[:, 50], beats[:, 60] = np.cos(angles), np.sin(angles)
    beats[:, 80] = -1  # shared by all, so each distance is 1 - (m cos a + 1) / (2m² + 2)^½
    # With m = 0.8780 they are 0.0021, 0.0646, 0.0865 and 0.1113: mean 0.0590, SD 0.0457.
    assert np.flatnonzero(templates.dmean_outliers(beats)).tolist() == [5, 6, 7, 8]


@pytest.mark.parametrize("odd", [1.6 * BEAT, np.roll(BEAT, 20), np.where(BEAT < 0, 2, 1) * BEAT])
def test_dmean_drops_a_beat_that_is_too_tall_off_centre_or_too_deep(odd):
    assert templates.dmean_outliers(np.array([BEAT, BEAT, odd, BEAT])).tolist() == [0, 0, 1, 0]


@pytest.mark.parametrize("sign", [1, -1])
def test_an_inverted_signal_is_turned_and_its_r_peaks_found(sign):
    signal, peaks = correct_inversion(sign * np.tile(BEAT, 3), np.array([58, 205, 345]))
    assert np.array_equal(signal, np.tile(BEAT, 3))
    assert peaks.tolist() == [50, 200, 350]


def test_offset_drift_and_units_do_not_reach_the_templates():
    clean = np.tile(BEAT, 40)
    time_s = (50 + 150 * np.arange(5, 35)) / 250
    dirty = 1024 - 200 * (clean + 0.5 * np.sin(2 * np.pi * 0.1 * np.arange(6000) / 250))
    rows = [
        templates.cut_templates(*read_upright(Recording(s, 250), time_s)) for s in (clean, dirty)
    ]
    assert np.median(rows[1][:, 50]) == pytest.approx(1)
    assert rows[1] == pytest.approx(rows[0], abs=0.05)
