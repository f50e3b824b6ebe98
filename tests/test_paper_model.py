"""The paper's system as it is kept in checkpoints/paper, from a file to a verdict."""

import json
from pathlib import Path

import numpy as np
import pytest

import delineate
from delineate.datasets.simulation import simulate
from delineate.model import load_model
from delineate.training.export import load_weights
from delineate.training.paper.network import PaperNetwork

KEPT = Path(__file__).parents[1] / "checkpoints" / "paper"


@pytest.mark.parametrize(("rhythm", "label"), [("sinus", "NSR"), ("af", "AF")])
def test_it_finds_each_beat_and_the_rhythm(rhythm, label):
    lead = simulate(rhythm, 15)
    result = delineate.analyze(lead.recording, model=KEPT, method="paper")
    true = lead.waves.loc[lead.waves["wave"] == "qrs", "peak"].to_numpy(float)
    found = result.beats["r_peak"].to_numpy(float)
    assert result.rhythm.label == label
    assert len(found) == pytest.approx(len(true), abs=1)
    assert np.abs(true[1:-1, None] - found).min(axis=1).max() <= 10


def test_it_marks_the_p_and_t_waves_of_sinus_rhythm():
    beats = delineate.analyze(simulate("sinus", 15).recording, model=KEPT, method="paper").beats
    assert beats["pr_ms"].between(100, 220).mean() > 0.8
    assert beats["qt_ms"].between(280, 460).mean() > 0.8


def test_it_is_small_enough_to_keep():
    assert sum(path.stat().st_size for path in KEPT.iterdir()) < 6e6


def test_training_cannot_start_from_it_and_says_why():
    sizes = json.loads((KEPT / "model.json").read_text())["paper"]["network"]
    with pytest.raises(delineate.InputError, match="can analyse but not be trained on"):
        load_weights(PaperNetwork(**sizes), load_model(KEPT))
