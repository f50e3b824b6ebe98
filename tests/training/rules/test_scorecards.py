import numpy as np
import pytest

from delineate.rhythm.rules import logistic
from delineate.training.rules.scorecards import Ramps, cross_entropy, fit_cards


def fit(measured, trends, truth):
    def loss(scores):
        value, slope = cross_entropy(scores[0], truth, np.ones(len(truth)))
        return value, [slope]

    return fit_cards([Ramps.lay_out(measured, trends, truth)], loss, ridge=0.1)[0]


def test_a_card_recovers_a_known_model_and_keeps_to_its_trend():
    rng = np.random.default_rng(0)
    measured = {"beats": rng.uniform(0, 4, 5000), "noise": rng.uniform(0, 1, 5000)}
    chance = logistic(1.5 * measured["beats"] - 3)
    truth = rng.random(5000) < chance
    card = fit(measured, {"beats": "rises", "noise": "either"}, truth)
    assert np.abs(card.score(measured) - chance).mean() < 0.03
    wrong_way = fit(measured, {"beats": "falls"}, truth)
    assert wrong_way.measurements["beats"]["points"] == pytest.approx([0] * 6)
