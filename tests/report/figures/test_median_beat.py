import numpy as np
import pytest

from delineate.report.figures.median_beat import find_median_beat


def test_median_beat_has_the_shape_and_the_intervals_of_the_beats(sinus):
    beat = find_median_beat(sinus)
    peak = int(sinus.beats["r_peak"].iloc[5])
    assert np.corrcoef(beat.median, sinus.denoised(peak - 90, peak + 151))[0, 1] > 0.9
    pr_ms = beat.waves_ms["qrs"][0] - beat.waves_ms["p"][0]
    assert pr_ms == pytest.approx(sinus.beats["pr_ms"].median(), abs=4)


def test_af_has_no_median_p_wave(make_analysis):
    assert set(find_median_beat(make_analysis("af")).waves_ms) == {"qrs", "t"}
