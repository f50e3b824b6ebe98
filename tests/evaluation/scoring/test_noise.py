import numpy as np
import pytest

from delineate.datasets.nstdb import KINDS
from delineate.datasets.simulation import simulate
from delineate.evaluation.scoring.noise import add_noise, score_noise
from delineate.evaluation.scoring.waves import WaveSet
from delineate.recording import Recording


def hum(name):
    return Recording(7 + np.sin(2 * np.pi * 5 * np.arange(36_000) / 360), 360, name=name)


def test_noise_keeps_its_frequency_and_has_the_stated_power():
    clean = simulate(duration_s=10, fs=500).recording
    added = add_noise(clean, hum("em"), 12, np.random.default_rng(0)).signal - clean.signal
    assert 10 * np.log10(clean.signal.var() / np.mean(added**2)) == pytest.approx(12)
    assert np.fft.rfftfreq(len(added), 1 / 500)[np.abs(np.fft.rfft(added)).argmax()] == 5


def test_the_drop_is_from_the_clean_score():
    lead = simulate(duration_s=10)

    def lose_t_in_noise(recording):
        return lead.waves if recording is lead.recording else lead.waves.query("wave != 't'")

    scores = score_noise(WaveSet("set", [lead]), lose_t_in_noise, list(map(hum, KINDS)), 12)
    assert scores.figures["clean.f1"].value == 100
    assert scores.figures["all.f1_drop"].value == pytest.approx(100 / 3)
