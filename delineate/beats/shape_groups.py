"""Groups of beats of one QRS shape, so that a reviewer can retype them together."""

import numpy as np

from delineate.arrays import Floats, Ints, divide_up
from delineate.waves.outlines import QRS_PART, unit_rows

_SAME_SHAPE = 0.9  # the correlation with a group's mean shape
_MAX_GROUPS = 12
_SAMPLE = 48  # beats among which the next group's leader is sought


def group_shapes(shapes: Floats) -> Ints:
    """Number the shapes by leader clustering, 0 for the commonest. A stray beat is alone."""
    outlines = unit_rows(shapes[:, QRS_PART].astype(np.float32))
    groups = np.empty(len(shapes), np.int64)
    left = np.arange(len(shapes))
    count = 0
    while len(left) > 1 and count < _MAX_GROUPS:
        sample = outlines[left[:: divide_up(len(left), _SAMPLE)]]
        alike = sample @ sample.T > _SAME_SHAPE
        followers = alike[alike.sum(axis=1).argmax()]
        template = unit_rows(sample[followers].sum(axis=0, keepdims=True))[0]
        members = outlines[left] @ template > _SAME_SHAPE
        if members.sum() < 2:
            break
        groups[left[members]] = count
        left, count = left[~members], count + 1
    groups[left] = count + np.arange(len(left))
    return groups
