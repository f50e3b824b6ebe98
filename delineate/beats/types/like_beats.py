"""Beats of one shape come from one place, so each helps to tell whether the others are V."""

import numpy as np

from delineate.arrays import Floats, Ints
from delineate.beats.types.classifier import CLASSIFIED
from delineate.waves.outlines import QRS_PART, row_products

_V = CLASSIFIED.index("V")
_BLOCK_S = 1800.0  # like beats are sought within the same half hour
_POSSIBLE = 0.03  # a beat that is less likely to be V is left as it is
_VOTERS, _VOTE = 7, 0.5  # so many of the most alike vote, each with this weight beside the beat's 1
_ALIKE = 0.2  # the most energy that the difference of two complexes has, as a share of one's
_AT_ONCE = 128  # beats, which bounds the memory of comparing them with all


def poll_like_beats(probabilities: Floats, shapes: Floats, times_s: Floats) -> Floats:
    """Return the probabilities of `CLASSIFIED`, with that of V averaged over like complexes."""
    own = probabilities[:, _V]
    polled = own.copy()
    blocks = times_s // _BLOCK_S
    for block in np.unique(blocks[own > _POSSIBLE]):
        rows = np.flatnonzero(blocks == block)
        complexes = shapes[rows, QRS_PART].astype(np.float32)
        possible = np.flatnonzero(own[rows] > _POSSIBLE)
        for first in range(0, len(possible), _AT_ONCE):
            chosen = possible[first : first + _AT_ONCE]
            polled[rows[chosen]] = _poll(chosen, complexes, own[rows])
    # The other types share what is left, in the proportions that they had.
    others = np.delete(probabilities, _V, axis=1) + 1e-9
    others *= ((1 - polled) / others.sum(axis=1))[:, None]
    return np.insert(others, _V, polled, axis=1)


def _poll(chosen: Ints, complexes: Floats, ventricular: Floats) -> Floats:
    """Return the chosen beats' probability of V, after the votes of those most like each."""
    energies = row_products(complexes, complexes)
    own_energies = energies[chosen, None]
    differences = own_energies + energies - 2 * complexes[chosen] @ complexes.T
    differences[np.arange(len(chosen)), chosen] = np.inf
    count = min(_VOTERS, len(complexes))
    nearest = np.argpartition(differences, count - 1, axis=1)[:, :count]
    weights = _VOTE * (np.take_along_axis(differences, nearest, axis=1) < _ALIKE * own_energies)
    votes = ventricular[chosen] + (weights * ventricular[nearest]).sum(axis=1)
    polled: Floats = votes / (1 + weights.sum(axis=1))
    return polled
