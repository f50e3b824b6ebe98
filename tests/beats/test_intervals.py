import numpy as np
import pandas as pd
import pytest

from delineate.beats.intervals import measure_beats, tabulate_beats
from delineate.waves.wave_table import Waves

NONE = np.empty((0, 2))
WAVES = pd.DataFrame(
    [
        ("p", 100, 150, 200),
        ("qrs", 260, 300, 350),
        ("t", 450, 560, 660),
        ("qrs", 900, 940, 1020),
        ("p", 1100, 1140, 1180),
        ("t", 1200, 1260, 1300),
        ("p", 1400, 1450, 1500),
        ("qrs", 2100, 2140, 2190),
    ],
    columns=["wave", "onset", "peak", "offset"],
).assign(confidence=1.0)


def tabulate(gaps, unreadable, types="NNN"):
    beats = measure_beats(Waves.from_frame(WAVES), 1000, gaps, unreadable)
    others = dict.fromkeys(["p_mv", "r_mv", "t_mv", "st_mv", "qrs_shape"], np.zeros(3))
    return tabulate_beats(beats | others | {"beat_type": np.array(list(types))})


@pytest.mark.parametrize(
    ("types", "known"), [("NNN", [640, 1200]), ("NNV", [640]), ("SNN", [1200]), ("NQN", [])]
)
def test_an_nn_interval_has_a_normal_beat_at_both_ends(types, known):
    assert list(tabulate(NONE, NONE, types)["nn_ms"].dropna()) == pytest.approx(known)


def test_intervals_are_measured_and_missing_waves_are_null():
    beats = tabulate(NONE, NONE)
    expected = {
        "rr_ms": [np.nan, 640, 1200],
        "pr_ms": [160, np.nan, np.nan],
        "qrs_ms": [90, 120, 90],
        "qt_ms": [400, 400, np.nan],
        "qtc_ms": [np.nan, 500, np.nan],
    }
    for name, values in expected.items():
        assert list(beats[name]) == pytest.approx(values, nan_ok=True)
    assert list(beats["p_peak"]) == [150, pd.NA, pd.NA]
    assert list(beats["t_peak"]) == [560, 1260, pd.NA]


def test_no_interval_spans_a_gap():
    gaps = np.array([[0.38, 0.42]])
    beats = tabulate(gaps, gaps)
    assert np.isnan(beats["qt_ms"][0])
    assert list(beats["rr_ms"].isna()) == [True, True, False]


def test_a_beat_in_noise_keeps_its_row_but_has_no_rr():
    beats = tabulate(NONE, np.array([[0.9, 1.0]]))
    assert list(beats["readable"]) == [True, False, True]
    assert beats["rr_ms"].isna().all()
