"""The measurements and the shipped rules, on beat tables that are made up."""

import numpy as np
import pytest

from delineate.beats.table import BeatTable
from delineate.model import load_model
from delineate.rhythm.measurements import measure_segments
from delineate.rhythm.rules import Rules
from delineate.rhythm.summary import summarise_timeline
from delineate.rhythm.timeline import build_timeline

RNG = np.random.default_rng(0)
BEAT = np.arange(36)
STEADY = 800 + RNG.normal(0, 8, 36)
CHAOTIC = RNG.uniform(450, 1000, 36)


def make_table(rr_ms, p_waves=True, **changes):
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
        **dict.fromkeys(["flutter", "svt", "paced"], ones * 0.001),
        **dict.fromkeys(["spike_share", "blocked_p_waves"], ones * 0),
        **dict.fromkeys(["atrial_bpm", "atrial_regularity", "in_step", "pp_ms"], ones * np.nan),
        **dict.fromkeys(["unreadable_s", "silent_s"], np.empty((0, 2))),
        "duration_s": time_s[-1] + 0.5,
    }
    return BeatTable(**columns | changes)


def decide(table):
    rules = Rules.parse(load_model().rules)
    return summarise_timeline(build_timeline(table, rules), table, rules)


def test_measurements_of_bigeminy():
    pr_ms = np.tile([160, np.nan, 200, np.nan, 165, np.nan], 2)
    unreadable = np.array([[9.0, 10.0]])
    table = make_table([1000, 500] * 6, pr_ms=pr_ms, unreadable_s=unreadable)
    measured = measure_segments(table, np.array([0.0]), np.array([10.0]))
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
    table = make_table(rr_ms, beat_type=np.array(list("NNVNNNSNNN")))
    measured = measure_segments(table, np.array([0.0]), np.array([10.0]))
    assert measured["rr_change_share"][0] > 0.3
    assert measured["nn_change_share"][0] == pytest.approx(16 / 800)
    assert measured["ectopic_share"][0] == 0.2


def test_af_is_explained_with_its_numbers():
    rhythm = decide(make_table(CHAOTIC, p_waves=False))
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
    assert decide(make_table(IRREGULAR_BUT_NOT_AF[name])).label == "NSR"


@pytest.mark.parametrize("name", ["bigeminy", "trigeminy", "premature beats", "missed beats"])
def test_a_pattern_is_not_af_even_without_p_waves(name):
    assert decide(make_table(IRREGULAR_BUT_NOT_AF[name], p_waves=False)).label == "OTHER"


def test_doubt_is_other():
    pr_ms, fibrillation = np.resize([160, np.nan], 36), np.full(36, 0.35)
    assert decide(make_table(CHAOTIC, pr_ms=pr_ms, fibrillation=fibrillation)).label != "NSR"
    assert decide(make_table(STEADY, p_waves=False)).label == "OTHER"


def test_a_noisy_signal_is_unreadable_whatever_its_rhythm():
    noisy = {"noise": np.full(36, 0.5), "qrs_likeness": np.full(36, 0.4)}
    assert decide(make_table(CHAOTIC, p_waves=False, **noisy)).label == "UNREADABLE"


@pytest.mark.parametrize(("p_waves", "words"), [(True, "may be sinus"), (False, "before 0 of 36")])
def test_svt_is_not_explained_by_a_lack_of_p_waves_that_it_has(p_waves, words):
    table = make_table(np.full(36, 400), p_waves, svt=np.full(36, 0.9))
    (event,) = decide(table).events
    assert words in event.reason


def with_runs(beat_type, count, rr_ms=800):
    """Ten minutes of sinus rhythm, with a run of beats in the middle."""
    intervals_ms, types = np.full(750, 800.0), np.full(750, "N")
    intervals_ms[400 : 400 + count], types[400 : 400 + count] = rr_ms, beat_type
    return decide(make_table(intervals_ms, beat_type=types))


@pytest.mark.parametrize(
    ("beat_type", "count", "rr_ms", "kind", "label", "review"),
    [
        ("V", 2, 500, None, "NSR", False),
        ("V", 3, 500, "ventricular", "NSR", True),
        ("V", 70, 500, "ventricular", "OTHER", True),
        ("S", 5, 700, None, "NSR", False),
        ("S", 5, 450, "svt", "NSR", False),
        ("S", 70, 450, "svt", "OTHER", True),
        ("N", 1, 2900, "pause", "NSR", False),
        ("N", 1, 3100, "pause", "NSR", True),
    ],
)
def test_what_an_interruption_means_for_sinus_rhythm(beat_type, count, rr_ms, kind, label, review):
    rhythm = with_runs(beat_type, count, rr_ms)
    assert [part.kind for part in rhythm.timeline[1:-1]] == ([kind] if kind else [])
    assert (rhythm.label, rhythm.needs_review) == (label, review)


def test_pauses_in_a_row_are_one_part_and_an_event_each():
    rhythm = with_runs("N", 2, 2500)
    assert [part.duration_s for part in rhythm.timeline[1:-1]] == [pytest.approx(5)]
    assert [event.duration_s for event in rhythm.events] == pytest.approx([2.5, 2.5])


@pytest.mark.parametrize(("normal", "review"), [(9, True), (11, False)])
def test_one_ventricular_beat_in_ten_needs_review(normal, review):
    types = np.resize(["V", *"N" * normal], 60)
    assert decide(make_table(np.full(60, 800), beat_type=types)).needs_review == review


@pytest.mark.parametrize(
    ("rr_ms", "pr_ms", "blocked", "words"),
    [
        ([1480, 880, 840], [180, 260, 300], [1, 0, 0], "Wenckebach"),
        ([1600, 800, 800], [180], [1, 0, 0], "Mobitz II"),
        ([1600], [180], [1], "fixed 2:1"),
        ([1750], [180, 330, np.nan, 120, 400], [1], "complete"),
    ],
)
def test_the_kind_of_a_block(rr_ms, pr_ms, blocked, words):
    rr_ms, pr_ms, blocked = (np.resize(each, 24).astype(float) for each in (rr_ms, pr_ms, blocked))
    blocked[0] = 0
    pp_ms = np.where(blocked > 0, 800, np.nan)
    (event,) = decide(make_table(rr_ms, pr_ms=pr_ms, blocked_p_waves=blocked, pp_ms=pp_ms)).events
    assert words in event.reason


@pytest.mark.parametrize(
    ("regularity", "in_step", "kind"),
    [(0.6, 0.9, "flutter"), (0.6, 0.05, "uncertain"), (0.02, 0.9, "uncertain")],
)
def test_flutter_needs_regular_waves_that_the_beats_keep_step_with(regularity, in_step, kind):
    waves = {
        "flutter": 0.95,
        "atrial_bpm": 300,
        "atrial_regularity": regularity,
        "in_step": in_step,
    }
    columns = {name: np.full(36, value) for name, value in waves.items()}
    (part,) = decide(make_table(STEADY, p_waves=False, **columns)).timeline
    assert part.kind == kind
    assert ("300 a minute" if kind == "flutter" else "may be flutter") in part.reason


@pytest.mark.parametrize("look", ["flutter", "svt"])
def test_no_atrial_rhythm_is_named_among_many_ventricular_beats(look):
    waves = {look: 0.95, "atrial_bpm": 300, "atrial_regularity": 0.6, "in_step": 0.9}
    columns = {name: np.full(72, value) for name, value in waves.items()}

    def name(types):
        table = make_table(np.full(72, 400), False, beat_type=np.resize(types, 72), **columns)
        return {part.kind for part in decide(table).timeline}

    assert name(["N"]) == {look}
    assert name(["N", "V"]) == {"uncertain"}


def test_a_ventricular_run_casts_no_doubt_on_the_sinus_rhythm_around_it():
    in_run = (np.arange(36) >= 10) & (np.arange(36) < 20)
    looks = dict.fromkeys(["fibrillation", "flutter", "svt"], np.where(in_run, 0.9, 0.01))
    types, pr_ms = np.where(in_run, "V", "N"), np.where(in_run, np.nan, 160)
    table = make_table(np.where(in_run, 330, 700), beat_type=types, pr_ms=pr_ms, **looks)
    assert [part.kind for part in decide(table).timeline] == ["sinus", "ventricular", "sinus"]


def test_steady_p_waves_are_sinus_rhythm_however_uneven_the_beats():
    pr_ms = np.r_[np.nan, 220, 110, 230, np.full(32, 160.0)]
    assert decide(make_table(CHAOTIC, pr_ms=pr_ms, fibrillation=np.full(36, 0.1))).label == "NSR"
