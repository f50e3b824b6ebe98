import numpy as np
import pytest

from delineate.beats.hrv import FIGURES, measure_hrv


def sway(duration_s, lf_ms=40, hf_ms=20):
    """Return intervals that sway at 0.1 and 0.25 Hz, and the times of their beats."""
    times_s = [0.0]
    while times_s[-1] < duration_s:
        waves = np.sin(2 * np.pi * np.array([0.1, 0.25]) * times_s[-1])
        times_s.append(times_s[-1] + (900 + waves @ [lf_ms, hf_ms]) / 1000)
    return np.diff(times_s) * 1000, np.array(times_s[1:])


def test_time_domain_figures_follow_their_definitions():
    nn_ms = np.tile([800.0, 850.0, 910.0], 10)
    hrv = measure_hrv(nn_ms, np.cumsum(nn_ms) / 1000)
    assert hrv["mean_nn_ms"] == pytest.approx(853.333, abs=1e-3)
    assert hrv["sdnn_ms"] == pytest.approx(45.738, abs=1e-3)
    assert hrv["rmssd_ms"] == pytest.approx(((10 * 50**2 + 10 * 60**2 + 9 * 110**2) / 29) ** 0.5)
    assert hrv["pnn50_percent"] == pytest.approx(100 * 19 / 30)
    assert hrv["sd1_ms"] == pytest.approx(hrv["rmssd_ms"] / 2**0.5, rel=0.03)
    assert hrv["sd1_ms"] ** 2 + hrv["sd2_ms"] ** 2 == pytest.approx(2 * 45.738**2, rel=0.03)


def test_no_difference_is_taken_across_a_beat_that_is_left_out():
    nn_ms = np.array([700.0] * 20 + [np.nan] * 2 + [1000.0] * 20)
    hrv = measure_hrv(nn_ms, np.arange(42.0))
    assert (hrv["rmssd_ms"], hrv["pnn50_percent"], hrv["n_intervals"]) == (0, 0, 40)


def test_a_missed_beat_is_no_variability():
    nn_ms = np.array([700.0] * 20 + [1400.0] + [700.0] * 20)
    hrv = measure_hrv(nn_ms, np.cumsum(nn_ms) / 1000)
    assert (hrv["rmssd_ms"], hrv["sdnn_ms"], hrv["n_intervals"]) == (0, 0, 40)


@pytest.mark.parametrize("duration_s", [120, 300, 1800])
def test_a_sine_has_half_its_squared_amplitude_in_its_band(duration_s):
    nn_ms, times_s = sway(duration_s)
    nn_ms[50:52] = np.nan
    hrv = measure_hrv(nn_ms, times_s)
    assert hrv["lf_ms2"] == pytest.approx(40**2 / 2, rel=0.07)
    assert hrv["hf_ms2"] == pytest.approx(20**2 / 2, rel=0.15)
    assert hrv["reasons"] == {}


@pytest.mark.parametrize(
    ("duration_s", "unknown"),
    [
        (0, FIGURES),
        (3, FIGURES),
        (10, ("sdnn_ms", "pnn50_percent", "sd2_ms", "lf_ms2", "hf_ms2")),
        (30, ("lf_ms2", "hf_ms2")),
        (60, ("lf_ms2",)),
    ],
)
def test_a_figure_that_needs_longer_is_null_with_a_reason(duration_s, unknown):
    hrv = measure_hrv(*sway(duration_s))
    assert {name for name in FIGURES if hrv[name] is None} == set(hrv["reasons"]) == set(unknown)


def test_a_tachogram_full_of_holes_has_no_spectrum():
    nn_ms, times_s = sway(600)
    nn_ms[::4] = np.nan
    assert set(measure_hrv(nn_ms, times_s)["reasons"]) == {"lf_ms2", "hf_ms2"}
