import numpy as np
import pytest

from delineate.training.baselines import scores

IS_AF = np.array([1, 1, 0, 1, 0, 0, 0, 0, 1, 0], bool)
PROBABILITY = np.array([0.95, 0.9, 0.8, 0.7, 0.5, 0.4, 0.3, 0.2, 0.15, 0.1])


def test_the_threshold_is_the_one_nearest_the_corner():
    # Squared distances: 0.25 at 0.9, 1/36 + 1/16 at 0.7, 25/36 at 0.15.
    assert scores.roc_corner(IS_AF, PROBABILITY) == 0.7


def test_the_best_f1_threshold_lies_between_two_records():
    # F1 is 4/6 after two records, 6/8 after four, 8/13 after nine.
    assert scores.best_f1_threshold(IS_AF, PROBABILITY) == pytest.approx(0.6)


def test_the_best_f1_threshold_parts_no_tie():
    is_af = np.array([1, 0, 0, 0, 0, 1], bool)
    assert scores.best_f1_threshold(is_af, np.array([0.8] * 5 + [0.4])) == pytest.approx(0.2)


def test_figures_match_a_count_by_hand():
    probabilities = np.column_stack([1 - PROBABILITY, PROBABILITY])
    figures = scores.unit_figures(IS_AF * 1, (PROBABILITY >= 0.5) * 1, probabilities)
    expected = {"f1": 6 / 9, "accuracy": 0.7, "sensitivity": 3 / 4, "specificity": 4 / 6}
    assert figures == pytest.approx(expected | {"precision": 3 / 5, "auc": 18 / 24})
