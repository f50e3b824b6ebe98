"""Events and their consequences through the public call, on rhythms known by construction."""

import re

import numpy as np
import pytest

import delineate
from delineate.datasets.simulation import simulate
from delineate.datasets.simulation.arrest import draw_asystole, draw_ventricular_fibrillation
from delineate.rhythm.verdict import EVENT_NAMES

FS = 250


def signal_of(rhythm, seconds=30, **options):
    return simulate(rhythm, seconds, **options).recording.signal


def events_of(result, kind):
    return [event for event in result.rhythm.events if event.kind == kind]


@pytest.mark.parametrize("bpm", [45, 70, 130])
def test_sinus_rhythm_has_no_event_and_needs_no_review(bpm):
    result = delineate.analyze(signal_of("sinus", 120, heart_rate=bpm), FS)
    assert (result.rhythm.label, result.rhythm.events) == ("NSR", ())
    assert not result.rhythm.needs_review
    assert set(result.beats["beat_type"][1:-1]) == {"N"}


@pytest.mark.parametrize("seconds", [10, 60])
@pytest.mark.parametrize(
    ("rhythm", "bpm", "kind"),
    [
        ("flutter", 75, "flutter"),
        ("junctional", 180, "svt"),
        ("ventricular", 150, "ventricular_run"),
        ("block", 75, "av_block"),
        ("complete_block", 40, "av_block"),
    ],
)
def test_a_lasting_arrhythmia_is_named_and_is_not_sinus(rhythm, bpm, kind, seconds):
    result = delineate.analyze(signal_of(rhythm, seconds, heart_rate=bpm), FS)
    assert events_of(result, kind)
    assert result.rhythm.needs_review
    assert sum(reason.startswith(EVENT_NAMES[kind]) for reason in result.rhythm.reasons) == 1
    assert result.rhythm.label == "OTHER"


def test_bigeminy_needs_review_for_its_burden_alone():
    result = delineate.analyze(signal_of("bigeminy"), FS)
    assert "NV" * 12 in "".join(result.beats["beat_type"])
    assert [event.needs_review for event in events_of(result, "bigeminy")] == [False]
    assert result.rhythm.needs_review
    assert result.beats["nn_ms"].isna().all()


def test_ventricular_fibrillation_holds_no_beats_and_is_no_pause():
    fibrillation = fibrillate(20)
    sinus = signal_of("sinus", 100)
    result = delineate.analyze(np.concatenate([sinus, fibrillation, sinus]), FS)
    (event,) = result.rhythm.events
    assert event.kind == "ventricular_fibrillation"
    assert (event.start_s, event.end_s) == pytest.approx((100, 120), abs=2.5)
    assert not result.beats["r_time_s"].between(event.start_s, event.end_s).any()
    assert result.beats["rr_ms"].max() < 1500
    assert result.rhythm.label == "OTHER"
    assert sum(span.duration_s for span in result.rhythm.unreadable) < 2


def fibrillate(seconds):
    return 0.5 * draw_ventricular_fibrillation(seconds * FS, FS, np.random.default_rng(1))


def test_a_gap_after_ventricular_fibrillation_is_not_said_to_swing():
    signal = np.concatenate([signal_of("sinus"), fibrillate(10), np.full(200 * FS, np.nan)])
    result = delineate.analyze(signal, FS)
    (event,) = events_of(result, "ventricular_fibrillation")
    swinging_s, missing_s = map(int, re.findall(r"(\d+) s ", event.reason))
    assert (swinging_s, missing_s) == pytest.approx((10, 200), abs=2)


def test_flutter_gives_the_block_that_follows_from_its_own_two_rates():
    result = delineate.analyze(signal_of("flutter", heart_rate=75), FS)
    reason = events_of(result, "flutter")[0].reason
    atrial_bpm, bpm = map(float, re.findall(r"at (\d+) a minute", reason))
    assert f"a {atrial_bpm / bpm:.0f}:1 block" in reason


def interrupt(filling):
    """Put samples between two beats of a sinus rhythm."""
    lead = simulate("sinus", 60, noise=0)
    cut = lead.waves.query("wave == 't'")["offset"].iloc[30] + 10
    noise = np.random.default_rng(0).normal(0, 0.01, len(lead.recording))
    before, after = np.split(lead.recording.signal + noise, [cut])
    return delineate.analyze(np.concatenate([before, filling, after]), FS)


@pytest.mark.parametrize(("seconds", "review"), [(1.5, False), (5, True), (15, True)])
def test_a_clean_pause_is_a_pause_however_long(seconds, review):
    result = interrupt(np.random.default_rng(1).normal(0, 0.01, int(seconds * FS)))
    (pause,) = result.rhythm.events
    assert pause.kind == "pause"
    assert pause.duration_s == pytest.approx(seconds + 60 / 70, abs=0.1)
    assert (result.rhythm.unreadable, result.rhythm.needs_review) == ((), review)


LEAD_OFF = {
    "flat": lambda noise: 0 * noise,
    "all but flat": lambda noise: 0.0002 * noise,
    "saturated": lambda noise: 4 + 0.01 * noise,
    "noisy": lambda noise: 0.4 * noise,
    "hum": lambda noise: 0.01 * noise + 0.5 * np.sin(2 * np.pi * 50 / FS * np.arange(len(noise))),
}


@pytest.mark.parametrize("seconds", [1.6, 4])
@pytest.mark.parametrize("kind", LEAD_OFF)
def test_a_lead_that_came_off_is_no_pause_and_no_rr_interval(kind, seconds):
    result = interrupt(LEAD_OFF[kind](np.random.default_rng(1).normal(size=int(seconds * FS))))
    assert not events_of(result, "pause")
    assert result.beats["rr_ms"].max() < 2000
    assert result.rhythm.unreadable


@pytest.mark.parametrize("method", ["paper", "srqa"])
def test_another_method_keeps_the_events(method):
    result = delineate.analyze(signal_of("pause", 40), FS, method=method)
    assert events_of(result, "pause")


@pytest.mark.parametrize("method", ["paper", "srqa"])
def test_another_method_keeps_ventricular_fibrillation_and_the_doubt_about_noise(method):
    result = delineate.analyze(fibrillate(20), FS, method=method)
    assert events_of(result, "ventricular_fibrillation")
    noise = np.random.default_rng(0).normal(size=30 * FS)
    assert delineate.analyze(noise, FS, method=method).rhythm.needs_review


@pytest.mark.parametrize(
    ("parts", "words"),
    [
        ([("sinus", 6), ("quiet", 4.5)], "no beat for"),
        ([("quiet", 8), ("sinus", 60)], "no beat for"),
        ([("sinus", 60), ("quiet", 20)], "no beat for"),
        ([("sinus", 40), ("noise", 100)], "cannot be read"),
        ([("sinus", 150), ("junctional", 60)], "Too few steady P waves"),
    ],
)
def test_sinus_rhythm_does_not_cover_for_the_rest_of_a_recording(parts, words):
    sizes = {"quiet": 0.01, "noise": 0.4}
    pieces = [
        np.random.default_rng(0).normal(0, sizes[kind], int(seconds * FS))
        if kind in sizes
        else signal_of(kind, seconds)
        for kind, seconds in parts
    ]
    rhythm = delineate.analyze(np.concatenate(pieces), FS).rhythm
    assert (rhythm.label, rhythm.needs_review) == ("NSR", True)
    assert words in rhythm.reasons[0]


def test_a_very_slow_rate_needs_review():
    assert delineate.analyze(signal_of("sinus", heart_rate=34), FS).rhythm.needs_review


@pytest.mark.parametrize("wave", ["p", "qrs"])
@pytest.mark.parametrize("fs", [500, 1000])
def test_pacing_spikes_in_either_chamber_are_not_sinus_rhythm(fs, wave):
    lead = simulate("sinus", 10, fs)
    signal = lead.recording.signal.copy()
    signal[lead.waves.query("wave == @wave")["onset"]] += 0.5
    rhythm = delineate.analyze(signal, fs).rhythm
    assert rhythm.label == "OTHER"
    assert "pacing spike" in rhythm.reasons[0]


def test_ventricular_fibrillation_is_not_carried_on_through_asystole():
    asystole = 0.02 * draw_asystole(120 * FS, FS, np.random.default_rng(0))
    result = delineate.analyze(np.concatenate([signal_of("sinus"), fibrillate(20), asystole]), FS)
    (event,) = events_of(result, "ventricular_fibrillation")
    assert (event.start_s, event.end_s) == pytest.approx((30, 50), abs=3)
    assert any("asystole" in reason for reason in result.rhythm.reasons)


@pytest.mark.parametrize("name", ["tremor_5hz_0.1mv", "tremor_12_leads"])
def test_a_tremor_is_neither_flutter_nor_af(database, name):
    recording = delineate.read(
        database("signals") / f"{name}.csv", "all" if "leads" in name else None
    )
    assert {part.kind for part in delineate.analyze(recording).rhythm.timeline} <= {
        "sinus",
        "uncertain",
    }
