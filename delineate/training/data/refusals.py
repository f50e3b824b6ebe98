"""Strips that teach the labeler what to refuse: other signals, and ECGs at a wrong rate."""

import numpy as np
from scipy.ndimage import gaussian_filter1d, map_coordinates

from delineate.datasets.simulation.other_signals import draw_other_signal
from delineate.datasets.simulation.shapes import draw_log_uniform
from delineate.preprocess.settings import FS
from delineate.training.data.augment import heartless_strip
from delineate.training.data.strips import UNKNOWN, Strip, appearances

_SECONDS = 10
_KIND_SHARES = {
    "pulse_wave": 0.36,
    "ballistocardiogram": 0.14,
    "heart_sounds": 0.13,
    "respiration": 0.04,
    "emg": 0.06,
    "eeg": 0.08,
    "motion": 0.09,
    "folded_hum": 0.06,
    "test_signal": 0.04,
}
# A wrong rate is mostly off by 2 or 4. A rat's heart is about 5 times as fast as ours, a mouse's 8.
_SPEEDS = {"too_fast": (2, 9), "too_slow": (1 / 4.5, 1 / 2)}


def draw_other_signals(count: int, rng: np.random.Generator) -> list[Strip]:
    """Draw signals that are no ECG."""
    kinds = rng.choice(list(_KIND_SHARES), count, p=list(_KIND_SHARES.values()))
    signals = [draw_other_signal(kind, _SECONDS, FS, rng) for kind in kinds]
    return [heartless_strip(signal.astype(np.float32)) for signal in signals]


def change_speeds(strips: list[Strip], count: int, rng: np.random.Generator) -> list[Strip]:
    """Play ECGs much too fast or too slowly."""
    changed = []
    for name in rng.choice(list(_SPEEDS), count if strips else 0):
        speed = draw_log_uniform(*_SPEEDS[name], rng)
        signal = strips[rng.integers(len(strips))].signal[: int(_SECONDS * FS * speed) + 2]
        # A short strip is repeated, levelled so that its ends meet.
        signal = signal - np.linspace(signal[0], signal[-1], len(signal))
        if speed > 1:
            signal = gaussian_filter1d(signal, 0.35 * speed)  # against aliasing
        played = map_coordinates(signal, [np.arange(_SECONDS * FS) * speed], mode="wrap")
        allowed = np.full(len(played), UNKNOWN, np.uint8)
        looks = appearances(name, unknown=["flutter", "svt", "paced"])
        changed.append(Strip(played.astype(np.float32), allowed, appearances=looks))
    return changed
