import numpy as np
import pytest

import delineate
from delineate import Calibration, InputError, fit_calibration
from delineate.datasets.simulation import simulate
from delineate.rhythm.calibration import load_calibration, pair_intervals


def test_fit_matches_a_regression_worked_by_hand():
    # Sxx 100,000, Sxy 107,000, Syy 114,680; the differences are 20, 40, 30, 50 and 50.
    fit = fit_calibration([600, 700, 800, 900, 1000, np.nan], [620, 740, 830, 950, 1050, 900])
    assert fit.pairs == 5
    assert fit.calibration.slope == pytest.approx(1.07)
    assert fit.calibration.intercept_ms == pytest.approx(-18)
    assert fit.r_squared == pytest.approx(107_000**2 / 100_000 / 114_680)
    assert fit.rmse_before_ms == pytest.approx(np.sqrt(7900 / 5))
    assert fit.rmse_after_ms == pytest.approx(np.sqrt(190 / 5))


@pytest.mark.parametrize(
    ("device", "reference", "message"),
    [
        ([800] * 6, [800] * 5, "one to one"),
        ([700, 800], [710, 820], "at least 5"),
        ([800] * 6, range(800, 806), "differing"),
        ([0.6, 0.7, 0.8, 0.9, 1], [0.6, 0.7, 0.8, 0.9, 1], "milliseconds"),
        (range(600, 1100, 100), range(1000, 500, -100), "no plausible"),
    ],
)
def test_unfit_data_is_refused(device, reference, message):
    with pytest.raises(InputError, match=message):
        fit_calibration(device, reference)


@pytest.mark.parametrize(
    "text",
    [
        "",
        "[]",
        '{"format_version": 2, "slope": 1, "intercept_ms": 0}',
        '{"format_version": 1, "slope": NaN, "intercept_ms": 0}',
    ],
)
def test_a_bad_file_is_refused(tmp_path, text):
    (tmp_path / "line.json").write_text(text)
    with pytest.raises(InputError):
        load_calibration(tmp_path / "line.json")


def test_series_that_begin_at_different_beats_are_paired():
    rng = np.random.default_rng(0)
    reference = 850 + 40 * np.sin(np.arange(80) * 1.3) + rng.normal(0, 20, 80)
    device = reference[17:55] / 1.06 + rng.normal(0, 3, 38)
    device[[0, 9]] = np.nan, 400
    ours, theirs = pair_intervals(device, reference)
    np.testing.assert_array_equal(theirs, np.delete(reference[17:55], [0, 9]))
    assert fit_calibration(ours, theirs).calibration.slope == pytest.approx(1.06, abs=0.03)
    with pytest.raises(InputError, match="share no run"):
        pair_intervals(rng.normal(850, 30, 38), reference)


def test_analysis_applies_a_calibration_to_intervals_but_not_positions():
    recording = simulate(duration_s=10).recording
    plain = delineate.analyze(recording)
    corrected = delineate.analyze(recording, calibration=Calibration(-12, 1.07))
    np.testing.assert_allclose(corrected.beats.rr_ms, 1.07 * plain.beats.rr_ms - 12)
    assert corrected.beats.r_peak.equals(plain.beats.r_peak)
    assert 60_000 / corrected.heart_rate == pytest.approx(1.07 * 60_000 / plain.heart_rate - 12)
