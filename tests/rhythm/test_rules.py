"""The measurements and the shipped rules, on evidence that is made up by hand."""

import numpy as np
import pytest

from delineate.model import load_model
from delineate.rhythm.decide import decide_rhythm
from delineate.rhythm.events.atrial import find_svt
from delineate.rhythm.evidence import Evidence
from delineate.rhythm.measurements import measure_segments
from delineate.rhythm.rules import Rules

RNG = np.random.default_rng(0)
BEAT = np.arange(36)
STEADY = 800 + RNG.normal(0, 8, 36)
CHAOTIC = RNG.uniform(450, 1000, 36)


def make_evidence(rr_ms, p_waves=True, **changes):
    ones, time_s = np.ones(len(rr_ms)), np.cumsum(rr_ms) / 1000
    columns = {
        "time_s": time_s,
        "rr_ms": np.asarray(rr_ms, float),
        "pr_ms": ones * (160 if p_waves else np.nan),
        "atrial_likeness": ones * (0.9 if p_waves else 0.1),
        "qrs_likeness": ones * 0.99,
        "fibrillation": ones * (0.02 if p_waves else 0.8),
        "noise": ones * 0.01,
        "qrs_ms": ones * 90,
        "beat_type": np.full(len(rr_ms), "N"),
        **dict.fromkeys(["flutter", "svt", "paced", "paced_beat"], ones * 0.01),
        "unreadable": np.empty((0, 2)),
        "duration_s": time_s[-1] + 0.5,
    }
    return Evidence(**columns | changes)


def decide(evidence):
    return decide_rhythm(evidence, Rules.parse(load_model().rules))


def test_measurements_of_bigeminy():
    pr_ms = np.tile([160, np.nan, 200, np.nan, 165, np.nan], 2)
    unreadable = np.array([[9.0, 10.0]])
    evidence = make_evidence([1000, 500] * 6, pr_ms=pr_ms, unreadable=unreadable)
    measured = measure_segments(evidence, np.array([0.0]), np.array([10.0]))
    expected = {
        "beats": 12,
        "heart_rate_bpm": 80,
        "p_wave_share": 1 / 2,
        "steady_pr_share": 1 / 3,
        "rr_change_share": 500 / 750,
        "rr_unpatterned_share": 0,
        "rr_steady_share": 0,
        "rr_repeat_share": (15 + 10) / 55,
        "rr_correlation": -1,
        "readable_share": 0.9,
    }
    assert {name: measured[name][0] for name in expected} == pytest.approx(expected, abs=1e-4)


def test_ectopic_beats_and_their_pauses_are_left_out_between_conducted_beats():
    rr_ms = [800, 808, 500, 1100, 792, 800, 450, 1150, 816, 800]
    evidence = make_evidence(rr_ms, beat_type=np.array(list("NNVNNNSNNN")))
    measured = measure_segments(evidence, np.array([0.0]), np.array([10.0]))
    assert measured["rr_change_share"][0] > 0.3
    assert measured["nn_change_share"][0] == pytest.approx(16 / 800)
    assert measured["ectopic_share"][0] == 0.2


def test_af_is_explained_with_its_numbers():
    rhythm = decide(make_evidence(CHAOTIC, p_waves=False))
    change = np.median(np.abs(np.diff(CHAOTIC))) / np.median(CHAOTIC)
    assert rhythm.label == "AF"
    assert rhythm.reasons[0].startswith("P waves before 0 of 36 beats")
    assert f"by {change:.0%} from one to the next, with no pattern." in rhythm.reasons[2]
    assert [finding.state for finding in rhythm.findings] == ["absent", "irregular", "good"]


IRREGULAR_BUT_NOT_AF = {
    "sinus arrhythmia": STEADY + 180 * np.sin(BEAT * 0.9),
    "premature beats": STEADY + np.resize([0, 0, 0, -280, 280, 0, 0], 36),
    "bigeminy": STEADY + np.resize([-280, 280], 36),
    "trigeminy": STEADY + np.resize([0, -280, 280], 36),
    "missed beats": STEADY * np.where(BEAT % 7 == 3, 2, 1),
    "false beats": STEADY * np.resize([1, 1, 0.3, 0.7, 1, 1, 1, 0.55, 0.45], 36),
}


@pytest.mark.parametrize("name", IRREGULAR_BUT_NOT_AF)
def test_irregular_is_not_af(name):
    assert decide(make_evidence(IRREGULAR_BUT_NOT_AF[name])).label == "NSR"


@pytest.mark.parametrize("name", ["bigeminy", "trigeminy", "premature beats", "missed beats"])
def test_a_pattern_is_not_af_even_without_p_waves(name):
    assert decide(make_evidence(IRREGULAR_BUT_NOT_AF[name], p_waves=False)).label == "OTHER"


def test_doubt_is_other():
    pr_ms, fibrillation = np.resize([160, np.nan], 36), np.full(36, 0.35)
    assert decide(make_evidence(CHAOTIC, pr_ms=pr_ms, fibrillation=fibrillation)).label != "NSR"
    assert decide(make_evidence(STEADY, p_waves=False)).label == "OTHER"


def test_a_noisy_signal_is_unreadable_whatever_its_rhythm():
    noisy = {"noise": np.full(36, 0.5), "qrs_likeness": np.full(36, 0.4)}
    assert decide(make_evidence(CHAOTIC, p_waves=False, **noisy)).label == "UNREADABLE"


@pytest.mark.parametrize(("p_waves", "words"), [(True, "may be sinus"), (False, "nearly every")])
def test_svt_is_not_explained_by_a_lack_of_p_waves_that_it_has(p_waves, words):
    evidence = make_evidence(np.full(36, 400), p_waves, svt=np.full(36, 0.9))
    limits = Rules.parse(load_model().rules).thresholds
    (event,) = find_svt(evidence, np.empty((0, 2)), [], limits)
    assert words in event.reason
