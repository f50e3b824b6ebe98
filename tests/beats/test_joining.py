"""Several leads through the public call."""

import pickle
from dataclasses import replace

import numpy as np
import pytest

import delineate
from delineate.beats.leads.voting import vote_on_waves
from delineate.datasets.simulation import simulate
from delineate.datasets.simulation.other_signals import draw_other_signal
from delineate.model import load_model
from delineate.preprocess.settings import P, T
from delineate.training.data.observing import observe

FS = 250
NAMES = ["I", "II", "V1"]


def three_leads(rhythm="sinus", seconds=60):
    lead = simulate(rhythm, seconds, noise=0)
    noise = np.random.default_rng(0).normal(0, 0.01, (len(lead.recording), 3))
    true_s = lead.waves.query("wave == 'qrs'")["peak"].to_numpy() / FS
    return lead.recording.signal[:, None] * [0.7, 1, -0.8] + noise, true_s


def assert_beats(result, true_s):
    found_s = result.beats["r_time_s"].to_numpy()
    inner = [times[(times > 1) & (times < true_s[-1] - 0.5)] for times in (found_s, true_s)]
    assert inner[0] == pytest.approx(inner[1], abs=0.03)


@pytest.mark.parametrize(("rhythm", "label"), [("sinus", "NSR"), ("af", "AF")])
def test_each_lead_keeps_the_result_that_it_has_alone(rhythm, label):
    samples, true_s = three_leads(rhythm)
    result = delineate.analyze(samples, FS, leads=NAMES)
    assert_beats(result, true_s)
    assert (result.rhythm.label, result.recording.lead) == (label, "II")
    for name, column in zip(NAMES, samples.T, strict=True):
        alone = delineate.analyze(column, FS)
        assert result.by_lead[name].beats.equals(alone.beats)
        assert result.by_lead[name].rhythm == alone.rhythm
    assert pickle.loads(pickle.dumps(result)).by_lead["V1"].beats.equals(alone.beats)


def test_a_lead_that_takes_the_p_wave_into_its_t_wave_does_not_shorten_pr():
    recording = simulate(duration_s=8).recording
    seen = observe(recording, load_model(), noise_limit=1)
    waves = seen.waves
    before_p = (waves.kind == T) & (np.roll(waves.kind, -1) == P)
    before_p[-1] = False
    late = waves._replace(offset=np.where(before_p, np.roll(waves.peak, -1), waves.offset))
    blind = replace(seen, waves=late.where(late.kind != P))
    joined = vote_on_waves([seen, blind])
    assert before_p.sum() > 4
    assert joined.of_kind(P).onset.tolist() == waves.of_kind(P).onset.tolist()


def test_a_noisy_flat_or_missing_lead_is_outvoted_stretch_by_stretch():
    samples, true_s = three_leads()
    samples[5 * FS : 25 * FS, 0] = np.random.default_rng(1).normal(0, 1, 20 * FS)
    samples[15 * FS : 35 * FS, 1] = 0
    samples[40 * FS : 55 * FS, 2] = np.nan
    result = delineate.analyze(samples, FS, leads=NAMES)
    assert_beats(result, true_s)
    assert (result.rhythm.label, result.rhythm.unreadable, result.rhythm.events) == ("NSR", (), ())
    assert result.leads_used == pytest.approx({"I": 0.67, "II": 0.67, "V1": 0.75}, abs=0.06)


def test_a_stretch_that_all_leads_lack_is_unreadable_and_no_pause():
    samples, _ = three_leads()
    samples[20 * FS : 24 * FS] = np.nan
    rhythm = delineate.analyze(samples, FS, leads=NAMES).rhythm
    assert [(span.start_s, span.end_s) for span in rhythm.unreadable] == [
        pytest.approx((20, 24), abs=1)
    ]
    assert not rhythm.events


def test_a_channel_that_is_no_ecg_is_left_out_with_a_note():
    samples, true_s = three_leads()
    samples[:, 1] = draw_other_signal("pulse_wave", 60, FS, np.random.default_rng(1))
    result = delineate.analyze(samples, FS, leads=NAMES)
    assert_beats(result, true_s)
    assert list(result.leads_used) == ["I", "V1"]
    assert result.notes[0].startswith("Lead II was left out. This does not look like an ECG")


@pytest.mark.parametrize("value", [0, np.nan])
def test_no_usable_lead_is_unreadable(value):
    result = delineate.analyze(np.full((2500, 3), value), FS, leads=NAMES)
    assert (result.rhythm.label, len(result.beats), result.leads_used) == ("UNREADABLE", 0, {})


def test_a_global_wave_spans_the_leads():
    samples, _ = three_leads()
    samples[:, 2] = np.roll(samples[:, 2], 5)  # 20 ms later
    result = delineate.analyze(samples, FS, leads=NAMES)
    widening_ms = result.intervals["qrs_ms"] - result.by_lead["II"].intervals["qrs_ms"]
    assert 8 <= widening_ms <= 28


def test_threads_change_nothing():
    samples, _ = three_leads("ectopic")
    one, two = (delineate.analyze(samples, FS, leads=NAMES, threads=count) for count in (1, 2))
    assert one.beats.equals(two.beats)
    assert one.rhythm == two.rhythm
