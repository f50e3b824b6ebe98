"""The traces of cardiac arrest: ventricular fibrillation, agonal beats and asystole."""

import numpy as np

from delineate.arrays import Floats, Ints
from delineate.datasets.simulation.shapes import (
    draw_complex,
    draw_log_uniform,
    draw_wander,
    stretch,
)


def draw_ventricular_fibrillation(length: int, fs: float, rng: np.random.Generator) -> Floats:
    """Draw ventricular fibrillation or flutter about 1 high: 3.5 to 7 uneven waves a second."""
    disorder = rng.uniform(0.15, 1)  # ventricular flutter is the orderly end

    def wander(seconds: float) -> Floats:
        return disorder * draw_wander(length, fs, seconds, rng)

    rate_hz = rng.uniform(3.5, 4.5 + 2.5 * disorder) + wander(0.12)
    phase = 2 * np.pi * np.cumsum(rate_hz) / fs
    waves = np.sin(phase)
    for harmonic in (2, 3):
        shift = rng.uniform(0, 2 * np.pi) + wander(0.3)
        waves += rng.uniform(0.15, 0.7) / harmonic * np.sin(harmonic * phase + shift)
    fibrillation: Floats = waves * (1 + 0.35 * wander(0.25)) + 0.2 * wander(0.04)
    return fibrillation


def draw_asystole(length: int, fs: float, rng: np.random.Generator) -> Floats:
    """Draw a flat line that wanders by about 1, with a recorder's noise and now and then steps."""
    line = draw_wander(length, fs, draw_log_uniform(0.15, 1.2, rng), rng)
    line += draw_log_uniform(0.005, 0.1, rng) * draw_wander(length, fs, 0.1, rng)
    line += draw_log_uniform(0.003, 0.15, rng) * rng.normal(size=length)
    if rng.random() < 0.3:  # so small a signal spans few steps of the converter
        step = draw_log_uniform(0.02, 0.4, rng)
        line = np.round(line / step) * step
    return line


def draw_agonal_rhythm(
    length: int, fs: float, rng: np.random.Generator
) -> tuple[Floats, Ints, Ints]:
    """Draw very wide beats at 15 to 80 a minute. Also return where each QRS starts and ends."""
    beat = draw_complex(fs, True, rng)
    widening = rng.uniform(1, 2.6)
    samples = stretch(beat.samples, widening * len(beat.samples))
    rr = max(60 * fs / draw_log_uniform(15, 80, rng), 1.05 * len(samples))
    intervals = np.maximum(rr * rng.lognormal(0, rng.uniform(0, 0.3), 20), len(samples))
    onsets = (np.cumsum(intervals) - intervals[0] * rng.random()).astype(int)
    onsets = onsets[onsets < length]
    signal = draw_log_uniform(0.02, 0.4, rng) * draw_asystole(length, fs, rng)
    for onset in onsets:
        shown = samples[: length - onset]
        signal[onset : onset + len(shown)] += rng.normal(1, 0.1) * shown
    return signal, onsets, onsets + int(widening * beat.qrs_end)
