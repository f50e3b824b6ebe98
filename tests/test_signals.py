"""Awkward signals through the public call, each against the simulator's known beats."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import delineate
from delineate.datasets.simulation import simulate

FS = 250


def r_peaks_s(result):
    return result.beats["r_peak"].to_numpy(float) / result.recording.fs


def true_peaks_s(lead):
    return lead.waves.query("wave == 'qrs'")["peak"].to_numpy() / lead.recording.fs


def assert_same_beats(found_s, true_s, start_s=0.3, end_s=29.7, tolerance_s=0.015):
    for these, those in ((found_s, true_s), (true_s, found_s)):
        inside = these[(these > start_s) & (these < end_s)]
        assert len(inside)
        assert np.abs(inside[:, None] - those).min(axis=1).max() < tolerance_s


@pytest.fixture(scope="module")
def sinus():
    return simulate("sinus")


@pytest.mark.parametrize(
    ("rhythm", "label"),
    [
        ("sinus", "NSR"),
        ("af", "AF"),
        ("ectopic", "NSR"),
        ("bigeminy", "NSR"),
        ("junctional", "OTHER"),
        ("complete_block", "OTHER"),
        ("ventricular", "OTHER"),
    ],
)
def test_each_rhythm_gets_its_beats_and_label(rhythm, label):
    lead = simulate(rhythm)
    result = delineate.analyze(lead.recording)
    assert_same_beats(r_peaks_s(result), true_peaks_s(lead), tolerance_s=0.03)
    assert result.rhythm.label == label


def test_intervals_match_the_simulated_ones(sinus):
    found = delineate.analyze(sinus.recording).waves
    for wave, tolerance_ms in {"p": 16, "qrs": 12, "t": 24}.items():
        true = sinus.waves[sinus.waves["wave"] == wave]
        pairs = pd.merge_asof(true, found[found["wave"] == wave], on="peak", direction="nearest")
        for point in ("onset", "offset"):
            assert (pairs[f"{point}_x"] - pairs[f"{point}_y"]).abs().median() * 4 <= tolerance_ms


def test_a_blocked_p_wave_is_kept():
    lead = simulate("block")
    counts, true = delineate.analyze(lead.recording).waves.value_counts("wave"), lead.waves
    assert counts["p"] == pytest.approx((true["wave"] == "p").sum(), abs=2)
    assert counts["p"] > counts["qrs"] + 3


@pytest.mark.parametrize("bpm", [30, 45, 100, 150, 180, 220])
def test_rates_from_30_to_220(bpm):
    lead = simulate("sinus", heart_rate=bpm)
    result = delineate.analyze(lead.recording)
    assert_same_beats(r_peaks_s(result), true_peaks_s(lead))
    assert result.heart_rate == pytest.approx(bpm, rel=0.02)
    assert result.rhythm.label == "NSR" or (bpm > 150 and result.rhythm.label == "OTHER")


@pytest.mark.parametrize("beats", [2, 3])
def test_two_or_three_beats_have_waves_but_no_rhythm(sinus, beats):
    first = sinus.waves.query("wave == 'p'")["onset"].iloc[1:]
    result = delineate.analyze(sinus.recording.signal[first.iloc[0] - 25 : first.iloc[beats]], FS)
    assert list(result.waves["wave"]) == ["p", "qrs", "t"] * beats
    assert result.rhythm.label == "UNREADABLE"
    assert "Too few beats" in result.rhythm.reasons[0]


TIME = np.arange(30 * FS) / FS
NO_HEART = {
    "zeros": np.zeros(len(TIME)),
    "flat": np.full(len(TIME), 512.0),
    "nan": np.full(len(TIME), np.nan),
    "white": np.random.default_rng(0).normal(size=len(TIME)),
    "walk": np.random.default_rng(0).normal(size=len(TIME)).cumsum(),
    "drift": np.sin(2 * np.pi * 0.3 * TIME),
    "ramp": TIME,
    "hum50": np.sin(2 * np.pi * 50 * TIME),
    "hum60": np.sin(2 * np.pi * 59.9 * TIME),
    "one_sample": np.ones(1),
}


@pytest.mark.parametrize("name", NO_HEART)
def test_no_heart_gives_no_beats(name):
    result = delineate.analyze(NO_HEART[name], FS)
    assert result.waves.empty
    assert result.beats.empty
    assert (result.rhythm.label, result.heart_rate) == ("UNREADABLE", None)


@pytest.mark.parametrize("value", [0, 5, np.nan, np.inf])
def test_a_dead_stretch_stays_local(sinus, value):
    signal = sinus.recording.signal.copy()
    signal[12 * FS : 17 * FS] = value
    result = delineate.analyze(signal, FS)
    found = r_peaks_s(result)
    assert_same_beats(found, true_peaks_s(sinus), end_s=11.7)
    assert_same_beats(found, true_peaks_s(sinus), start_s=17.3)
    assert not ((found > 12) & (found < 17)).any()
    assert result.beats["rr_ms"].max() < 1000
    assert result.rhythm.label == "NSR"
    (span,) = result.rhythm.unreadable
    assert (span.start_s, span.end_s) == pytest.approx((12, 17), abs=1)


@pytest.mark.parametrize("gain", [0.1, 10])
def test_a_change_of_gain_stays_local(sinus, gain):
    result = delineate.analyze(sinus.recording.signal * np.where(TIME < 15, 1, gain), FS)
    assert_same_beats(r_peaks_s(result), true_peaks_s(sinus), end_s=13.5)
    assert_same_beats(r_peaks_s(result), true_peaks_s(sinus), start_s=16.5)
    assert result.rhythm.label == "NSR"


@pytest.mark.parametrize("hz", [50, 60, 49.9])
def test_strong_hum_changes_no_beat(sinus, hz):
    result = delineate.analyze(sinus.recording.signal + 2 * np.sin(2 * np.pi * hz * TIME), FS)
    assert_same_beats(r_peaks_s(result), true_peaks_s(sinus))
    assert result.rhythm.label == "NSR"


FORMS = {
    "inverted": lambda mv: -mv,
    "volts": lambda mv: mv / 1000,
    "microvolts": lambda mv: mv * 1000,
    "float32": lambda mv: mv.astype(np.float32),
    "int16": lambda mv: (mv * 15_000).astype(np.int16),
    "uint16": lambda mv: (mv * 2000 + 40_000).astype(np.uint16),
    "uint8": lambda mv: (mv * 120 + 70).round().astype(np.uint8),
    "int64": lambda mv: (mv * 1e4 + 8e6).astype(np.int64),
    "list": list,
    "series": lambda mv: pd.Series(mv, index=np.arange(len(mv))[::-1], dtype="Float64"),
    "column": lambda mv: mv[:, None],
}


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize(("rhythm", "label"), [("sinus", "NSR"), ("af", "AF")])
def test_units_polarity_and_type_do_not_matter(form, rhythm, label):
    lead = simulate(rhythm)
    result = delineate.analyze(FORMS[form](lead.recording.signal), FS)
    assert_same_beats(r_peaks_s(result), true_peaks_s(lead))
    assert result.rhythm.label == label


@pytest.mark.parametrize("fs", [100, 128, 200.5, 360, 511.562, 1000, 8000])
@pytest.mark.parametrize(("rhythm", "label"), [("sinus", "NSR"), ("af", "AF")])
def test_the_sampling_rate_does_not_matter(fs, rhythm, label):
    lead = simulate(rhythm, fs=fs)
    result = delineate.analyze(lead.recording)
    assert_same_beats(r_peaks_s(result), true_peaks_s(lead))
    assert result.rhythm.label == label


def test_a_beat_cut_by_either_end_has_no_invented_wave(sinus):
    qrs = sinus.waves.query("wave == 'qrs'")
    start, stop = qrs["onset"].iloc[2] - 4, qrs["offset"].iloc[12] + 8
    beats = delineate.analyze(sinus.recording.signal[start:stop], FS).beats
    assert beats["r_peak"].to_numpy(int) == pytest.approx(qrs["peak"].iloc[2:13] - start, abs=1)
    assert list(beats["p_peak"].isna()) == [True] + [False] * 10
    assert list(beats["t_peak"].isna()) == [False] * 10 + [True]


@settings(max_examples=60, deadline=None, derandomize=True, database=None)
@given(
    rhythm=st.sampled_from(["sinus", "af", "flutter", "ectopic", "block", "ventricular"]),
    fs=st.sampled_from([50, 100, 250, 333.3]),
    seconds=st.floats(0.05, 12),
    noise=st.sampled_from([0, 0.05, 0.5]),
    gap=st.tuples(st.integers(0, 1500), st.integers(0, 400)),
    seed=st.integers(0, 1000),
)
def test_waves_are_ordered_and_rows_aligned(rhythm, fs, seconds, noise, gap, seed):
    signal = simulate(rhythm, seconds, fs, noise=noise, seed=seed).recording.signal
    signal[gap[0] : sum(gap)] = np.nan
    result = delineate.analyze(signal, fs)
    waves, beats = result.waves, result.beats
    points = waves[["onset", "peak", "offset"]].to_numpy()
    assert (np.diff(np.r_[0, points.ravel(), len(signal) - 1]) >= 0).all()
    assert (points[1:, 0] > points[:-1, 2]).all()
    assert list(beats["r_peak"]) == list(waves.query("wave == 'qrs'")["peak"])
    marks = beats.iloc[:, :9].to_numpy(float, na_value=np.nan)
    assert not (np.diff(marks) < 0).any()
    assert not (beats.filter(like="_ms") <= 0).to_numpy().any()
    assert 0 <= result.rhythm.af_burden <= 1


@pytest.mark.parametrize(
    ("arguments", "remedy"),
    [
        (([0.0] * 500,), "sampling rate"),
        (([0.0] * 500, 0), "rate in Hz"),
        (([0.0] * 500, float("nan")), "rate in Hz"),
        (([], 250), "not empty"),
        ((np.zeros((500, 2)), 250), "one lead"),
        ((["a", "b"], 250), "real numbers"),
        (("record.hea",), "delineate.read"),
        ((delineate.Recording([0.0] * 500, 250), 300), "contradicts"),
    ],
)
def test_unusable_input_names_the_remedy(arguments, remedy):
    with pytest.raises(delineate.InputError, match=remedy):
        delineate.analyze(*arguments)


@pytest.mark.parametrize(("name", "rmssd_ms"), [("child_arrhythmia", 161), ("r_equals_s", 3.7)])
def test_sinus_beats_are_normal_and_keep_their_variability(database, name, rmssd_ms):
    result = delineate.analyze(delineate.read(database("signals") / f"{name}.csv"))
    assert set(result.beats["beat_type"]) == {"N"}
    assert result.hrv["rmssd_ms"] == pytest.approx(rmssd_ms, abs=2)  # half a sample
