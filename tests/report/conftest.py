from dataclasses import replace

import pytest

from delineate.analysis import reanalyze
from delineate.datasets.simulation import simulate
from delineate.recording import Recording
from delineate.rhythm.verdict import Label, Span


@pytest.fixture(scope="session")
def make_analysis():
    """Build a result from a simulated lead's true waves, so that no test leans on the model."""

    def make(rhythm="sinus", duration_s=20, fs=250, seed=0, episodes=(), **attributes):
        lead = simulate(rhythm, duration_s, fs, seed=seed)
        attributes = {"name": "ecg", "units": "mV"} | attributes
        recording = Recording(lead.recording.signal, fs, **attributes)
        waves = lead.waves.astype(dict.fromkeys(["onset", "peak", "offset"], "int64"))
        analysis = reanalyze(recording, waves.assign(confidence=0.9))
        verdict = replace(
            analysis.rhythm,
            label=Label.AF if episodes else Label.NSR,
            episodes=tuple(Span(*episode) for episode in episodes),
        )
        return replace(analysis, rhythm=verdict)

    return make


@pytest.fixture(scope="session")
def sinus(make_analysis):
    return make_analysis()
