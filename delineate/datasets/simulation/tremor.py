"""Tremor and rhythmic motion, which can pass for the atrial waves of flutter or AF."""

import numpy as np

from delineate.arrays import Floats
from delineate.datasets.simulation.shapes import draw_log_uniform, draw_wander

_RATE_HZ = (3.0, 8.0)  # from a slow Parkinsonian tremor to a fast essential one


def draw_tremor(length: int, fs: float, rng: np.random.Generator) -> Floats:
    """Draw a tremor about 1 high, of a random rate, steadiness and shape."""
    unsteadiness = draw_log_uniform(0.01, 0.15, rng)
    wander = draw_wander(length, fs, draw_log_uniform(0.1, 1.5, rng), rng)
    rate_hz = rng.uniform(*_RATE_HZ) * (1 + unsteadiness * wander)
    phase = 2 * np.pi * (np.cumsum(rate_hz) / fs + rng.random())
    tremor = np.sin(phase)
    if rng.random() < 0.5:  # a limb does not swing as a pendulum does
        for harmonic in (2, 3, 4):
            shift = rng.uniform(0, 2 * np.pi)
            tremor += rng.uniform(0, 0.9) / harmonic * np.sin(harmonic * phase + shift)
    if rng.random() < 0.25:  # the muscles fire once in each swing
        firing = np.maximum(np.sin(phase + rng.uniform(0, 2 * np.pi)), 0) ** 2
        tremor += rng.uniform(0.1, 0.7) * firing * rng.normal(size=length)
    if rng.random() < 0.6:  # it waxes and wanes, and may stop
        swell = draw_wander(length, fs, draw_log_uniform(0.2, 1.5, rng), rng)
        tremor *= np.clip(1 + rng.uniform(0.1, 0.6) * swell, 0, 1.6)
    return tremor
