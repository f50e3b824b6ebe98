import numpy as np
import pandas as pd
import pytest

import delineate
from delineate.beats import amplitudes
from delineate.beats.amplitudes import measure_amplitudes
from delineate.recording import Recording

SIZES = {"p_mv": 0.15, "r_mv": 1.2, "t_mv": -0.3, "st_mv": 0.1}
R_TIMES_S = np.arange(1, 29, 0.9)


def draw(fs, wander=0.0, noise=0.0):
    """Return a signal of beats of known size, and their points."""
    time_s = np.arange(30 * fs) / fs
    signal = 5 + wander * np.sin(2 * np.pi * 0.15 * time_s)
    for r_s in R_TIMES_S:
        for size, peak_s, width_s in ((0.15, -0.16, 0.1), (1.2, 0, 0.08), (-0.3, 0.28, 0.18)):
            phase = (time_s - r_s - peak_s) / width_s
            signal += np.where(np.abs(phase) < 0.5, size * np.cos(np.pi * phase) ** 2, 0)
        signal += np.interp(time_s - r_s, [0.01, 0.04, 0.15, 0.22], [0, 0.1, 0.1, 0])
    signal += np.random.default_rng(0).normal(0, noise, len(signal))
    delays_s = {"p_peak": -0.16, "qrs_onset": -0.04, "r_peak": 0, "qrs_offset": 0.04}
    delays_s |= {"t_peak": 0.28, "t_offset": 0.37}
    points = {name: np.rint((R_TIMES_S + delay) * fs) for name, delay in delays_s.items()}
    return signal, pd.DataFrame(points).astype("Int64")


@pytest.mark.parametrize("fs", [100, 250, 360, 2000])
def test_every_beat_has_its_true_size_under_wander(fs):
    signal, beats = draw(fs, wander=0.2)
    measured = measure_amplitudes(Recording(signal, fs, units="mV"), beats)
    for name, size in SIZES.items():
        np.testing.assert_allclose(measured[name][1:-2], size, atol=0.01, err_msg=name)


def test_analysis_finds_the_sizes_in_noise():
    signal, _ = draw(500, wander=0.2, noise=0.01)
    beats = delineate.analyze(Recording(signal, 500, units="mV")).beats
    assert beats[list(SIZES)].median().to_dict() == pytest.approx(SIZES, abs=0.02)


def test_what_cannot_be_measured_is_null():
    signal, beats = draw(250)
    assert np.isnan(list(measure_amplitudes(Recording(signal, 250), beats).values())).all()
    beats.loc[3, "p_peak"] = pd.NA
    signal[beats.loc[5, "t_peak"] + 2] = np.nan
    signal[beats.loc[7, "qrs_onset"] - 1] = np.inf
    measured = pd.DataFrame(measure_amplitudes(Recording(signal, 250, units="mV"), beats))
    unknown = {name: np.flatnonzero(column.isna()).tolist() for name, column in measured.items()}
    assert unknown == {"p_mv": [3, 7], "r_mv": [7], "t_mv": [5, 7], "st_mv": [7]}


def test_chunk_seams_change_nothing(monkeypatch):
    signal, beats = draw(250, wander=0.2, noise=0.02)
    whole = measure_amplitudes(Recording(signal, 250, units="mV"), beats)
    monkeypatch.setattr(amplitudes, "_CHUNK", 700)
    chunked = measure_amplitudes(Recording(signal, 250, units="mV"), beats)
    pd.testing.assert_frame_equal(pd.DataFrame(chunked), pd.DataFrame(whole))
