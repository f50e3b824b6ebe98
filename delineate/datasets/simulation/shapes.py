"""The shapes that simulated ECGs are drawn with."""

from dataclasses import dataclass

import numpy as np
from scipy.ndimage import gaussian_filter1d

from delineate.arrays import Floats


@dataclass(frozen=True)
class Complex:
    """A QRS complex with its T wave, from QRS onset to T offset.

    Attributes:
        qrs_end: The index of the first sample after the QRS.
        t_start: The index of the T onset.
        rr_s: The RR interval at which the T wave has this length.
    """

    samples: Floats
    qrs_end: int
    t_start: int
    rr_s: float = 0.85


def stretch(samples: Floats, length: float) -> Floats:
    """Resample a wave to another number of samples."""
    places = np.linspace(0, len(samples) - 1, max(round(length), 2))
    stretched: Floats = np.interp(places, np.arange(len(samples)), samples)
    return stretched


def draw_log_uniform(least: float, most: float, rng: np.random.Generator) -> float:
    """Draw a number, with the same chance for each doubling between the limits."""
    return float(np.exp(rng.uniform(np.log(least), np.log(most))))


def draw_p(fs: float, rng: np.random.Generator) -> Floats:
    """Draw a P wave in mV."""
    return rng.uniform(0.1, 0.18) * _bump(np.linspace(0, 1, round(rng.uniform(0.09, 0.11) * fs)))


def draw_u(t_wave: Floats, fs: float, rng: np.random.Generator) -> Floats:
    """Draw a U wave to follow a T wave: a lower hump, usually the same way up."""
    t_height = float(t_wave[np.abs(t_wave).argmax()])
    height = t_height * rng.uniform(0.1, 0.7) if rng.random() < 0.7 else rng.uniform(0.02, 0.09)
    phase = np.linspace(rng.uniform(-0.3, 0.05), 1, round(rng.uniform(0.14, 0.26) * fs))
    return height * _bump(phase)


def draw_complex(fs: float, wide: bool, rng: np.random.Generator) -> Complex:
    """Draw a normal complex in mV, or a wide one with its T wave opposed."""
    if wide:
        qrs_s, st_s, t_s = rng.uniform(0.13, 0.19), rng.uniform(0.02, 0.06), rng.uniform(0.18, 0.24)
        height = rng.choice([-1, 1]) * rng.uniform(0.9, 1.6)
        parts = [(0, 0.25, rng.uniform(-0.2, 0.1)), (0, 1, 0.4), (rng.uniform(0, 0.3), 0.9, 0.6)]
        t_height = -height * rng.uniform(0.2, 0.5)
    else:
        qrs_s, st_s, t_s = rng.uniform(0.08, 0.1), rng.uniform(0.08, 0.11), rng.uniform(0.17, 0.2)
        height = rng.uniform(0.9, 1.3)
        parts = [(0, 0.3, -0.1), (0.18, 0.7, 1), (0.55, 1, -rng.uniform(0.15, 0.3))]
        t_height = rng.uniform(0.2, 0.35)
    phase = np.linspace(0, 1, round(qrs_s * fs))
    qrs = height * sum(size * _bump((phase - start) / (end - start)) for start, end, size in parts)
    t_wave = t_height * _bump(np.linspace(0, 1, round(t_s * fs)) ** 1.25)
    st = np.zeros(round(st_s * fs))
    return Complex(np.concatenate([qrs, st, t_wave]), len(phase), len(phase) + len(st))


def draw_fibrillation(length: int, fs: float, rng: np.random.Generator) -> Floats:
    """Draw f waves about 1 high: 4.5 to 9 a second, wandering in rate and size."""
    rate_hz = rng.uniform(4.5, 9) + rng.uniform(0.5, 1.8) * draw_wander(length, fs, 0.08, rng)
    phase = 2 * np.pi * np.cumsum(rate_hz) / fs
    waves = np.sin(phase) + rng.uniform(0, 0.4) * np.sin(2 * phase + rng.uniform(0, 2 * np.pi))
    envelope = 0.8 + 0.35 * draw_wander(length, fs, 0.15, rng)
    fibrillation: Floats = waves * envelope + 0.25 * draw_wander(length, fs, 0.02, rng)
    return fibrillation


def draw_flutter(length: int, cycle: float, rng: np.random.Generator) -> Floats:
    """Draw flutter waves about 1 high, `cycle` samples apart: a sawtooth, or separate humps."""
    phase = (np.arange(length) / cycle + rng.random()) % 1
    if rng.random() < 0.3:
        return float(rng.choice([-2, 2])) * _bump(phase / rng.uniform(0.45, 0.8))
    skew = rng.uniform(-0.6, 0.6)
    flutter: Floats = np.sin(2 * np.pi * phase[:, None] * [1, 2, 3]) @ [1, skew, skew**2 / 2]
    return flutter


def draw_wander(length: int, fs: float, seconds: float, rng: np.random.Generator) -> Floats:
    """Draw noise with an SD of 1, smoothed over so many seconds."""
    smooth: Floats = gaussian_filter1d(rng.normal(size=int(length / fs * 25) + 9), 25 * seconds)
    return stretch(smooth / smooth.std(), length)


def _bump(phase: Floats) -> Floats:
    bump: Floats = np.abs(np.sin(np.pi * np.clip(phase, 0, 1))) ** 1.5
    return bump
