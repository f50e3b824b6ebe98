"""Beats of one shape vote on whether they are ventricular."""

import numpy as np
import pytest

from delineate.beats.types.like_beats import poll_like_beats

NARROW, WIDE = (np.exp(-((np.arange(26) - 9) ** 2) / width) for width in (2, 30))


def poll(shapes, ventricular):
    """Return the probabilities of N and V."""
    probabilities = np.zeros((len(shapes), 5))
    probabilities[:, 0], probabilities[:, 2] = 1 - np.array(ventricular), ventricular
    polled = poll_like_beats(probabilities, np.reshape(shapes, (-1, 26)), np.arange(len(shapes)))
    assert polled.sum(axis=1) == pytest.approx(1)
    return polled[:, 2]


def test_a_beat_that_looks_like_the_normal_ones_is_outvoted():
    assert poll([NARROW] * 10, [0] * 9 + [0.9])[-1] == pytest.approx(0.2)


def test_a_doubtful_beat_that_looks_like_the_ventricular_ones_joins_them():
    assert poll([NARROW] * 9 + [WIDE] * 3, [0] * 9 + [1, 1, 0.3])[-1] == pytest.approx(0.65)


@pytest.mark.parametrize("normal_beats", [0, 1, 12])
def test_a_beat_with_a_shape_of_its_own_keeps_its_type(normal_beats):
    polled = poll([NARROW] * normal_beats + [WIDE], [0] * normal_beats + [0.9])
    assert polled == pytest.approx([0] * normal_beats + [0.9])


def test_no_beats_are_no_error():
    assert not len(poll([], []))
