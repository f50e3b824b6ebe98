"""What other patients, devices and electrodes do to a signal."""

from dataclasses import dataclass, replace

import numpy as np
from scipy.ndimage import gaussian_filter1d, map_coordinates
from scipy.signal import lfilter

from delineate.arrays import Floats
from delineate.preprocess.settings import BLOCK, FS
from delineate.training.data.strips import IS_ISO, IS_PAD, UNKNOWN, Strip, appearances

LENGTH = 8 * BLOCK  # samples: enough for the local estimates of preprocessing


@dataclass(frozen=True)
class Augmentation:
    """How often each change is made, from 0 to 1, and the largest stretch of time."""

    stretch: float = 1
    mix_leads: float = 0
    filter: float = 0
    noise: float = 0
    damage: float = 0
    invert: float = 0


def crop(strip: Strip, centre: int, stretch: float, rng: np.random.Generator) -> Strip:
    """Cut about eight seconds around a sample, played faster or slower by up to `stretch`."""
    speed = stretch ** rng.triangular(-1, 0, 1)
    span = min(int(LENGTH * speed), len(strip.signal))
    start = int(np.clip(centre - span // 2, 0, len(strip.signal) - span))
    places = np.arange(rng.random() * (stretch != 1), span - 1, speed)[:LENGTH]
    signal = map_coordinates(strip.signal[start : start + span], [places], mode="nearest")
    nearest = start + (places + 0.5).astype(int)
    return replace(strip.part(nearest), signal=signal)


def mix_leads(strip: Strip, other: Strip, rng: np.random.Generator) -> Strip:
    """Look at the heart from between two leads. Where their marks differ, either will do."""
    weight = rng.uniform(-0.9, 0.9) * _spread(strip.signal) / _spread(other.signal)
    mixed = strip.signal + weight * other.signal
    if _spread(mixed) < 0.5 * _spread(strip.signal):  # the leads cancel
        return strip
    return replace(strip, signal=mixed, allowed=strip.allowed | other.allowed)


def distort(
    strip: Strip, noises: list[Floats], chances: Augmentation, rng: np.random.Generator
) -> Strip:
    """Filter, add noise, and damage a strip."""
    signal, allowed, noisy = strip.signal / _height(strip.signal), strip.allowed, strip.noise
    if rng.random() < chances.filter:
        signal = _filter(signal, rng)
    if rng.random() < chances.noise:
        level = np.exp(rng.uniform(np.log(0.004), np.log(0.1)))
        signal = signal + level * _draw_noise(len(signal), noises, rng)
        if rng.random() < 0.25:
            burst = np.exp(-(((np.arange(len(signal)) / len(signal) - rng.random()) * 10) ** 2))
            signal += rng.uniform(0.05, 0.35) * burst * _draw_noise(len(signal), noises, rng)
            noisy = noisy or np.nan
        signal *= 1 + rng.uniform(0, 0.25) * _sine(len(signal), rng.uniform(0.1, 0.5), rng)
    if rng.random() < chances.damage:
        start = rng.integers(len(signal))
        part = slice(start, start + rng.integers(8, 600))
        match rng.integers(6):
            case 0:
                allowed = allowed.copy()
                allowed[part] = IS_PAD
                signal[part] = np.linspace(signal[part][0], signal[part][-1], len(signal[part]))
            case 1:  # too short to be taken for a gap
                allowed = allowed.copy()
                allowed[max(start - 25, 0) : part.stop + 25] = UNKNOWN
                allowed[part] = IS_ISO
                signal[part] = signal[start] + rng.choice([0, rng.normal(0, 2)])
            case 2:
                signal[start:] *= 10 ** rng.uniform(-1, 1)
            case 3:
                hum_hz = rng.choice([50, 60]) + rng.normal(0, 0.15)
                signal += rng.uniform(0, 1.5) * _sine(len(signal), hum_hz, rng)
            case 4:
                step = rng.uniform(0.01, 0.05)
                signal = np.round(signal / step) * step
            case 5:  # so much noise that nobody could mark the waves
                noise = _draw_noise(len(signal), noises, rng)
                signal += rng.uniform(0.7, 3) * noise / _height(noise)
                allowed = np.where(allowed == IS_PAD, allowed, UNKNOWN)
                has_beats = strip.appearances.get("ventricular_fibrillation") == 0
                looks = {"ventricular_fibrillation": 0.0} if has_beats else {}
                return Strip(signal, allowed, noise=1.0, appearances=looks)
    return replace(strip, signal=signal, allowed=allowed, noise=noisy)


def draw_nothing(noises: list[Floats], rng: np.random.Generator) -> Strip:
    """Draw a strip with no heart in it: noise, drift or hum."""
    parts = [
        rng.normal(size=LENGTH),
        _draw_noise(LENGTH, noises, rng),
        np.cumsum(rng.normal(size=LENGTH)) / 10,
        _sine(LENGTH, np.exp(rng.uniform(np.log(0.03), np.log(3))), rng),
        _sine(LENGTH, rng.choice([50, 60]) + rng.choice([0, rng.normal(0, 0.3)]), rng),
        np.linspace(0, rng.normal(), LENGTH),
    ]
    signal = parts[rng.choice(len(parts), p=[0.15, 0.35, 0.15, 0.17, 0.13, 0.05])]
    if rng.random() < 0.5:
        signal = signal + 10 ** rng.uniform(-3, 0) * parts[rng.integers(len(parts))]
    return heartless_strip(signal)


def heartless_strip(signal: Floats) -> Strip:
    """Label a signal that holds no ECG."""
    allowed = np.full(len(signal), IS_ISO, np.uint8)
    return Strip(signal, allowed, noise=1.0, appearances=appearances("not_ecg"))


def _filter(signal: Floats, rng: np.random.Generator) -> Floats:
    """Narrow the band, as monitors and watches do."""
    if rng.random() < 0.6:
        signal = gaussian_filter1d(signal, rng.uniform(0.5, 1.6))
    if rng.random() < 0.6:
        pole = np.exp(-2 * np.pi * rng.uniform(0.2, 1.2) / FS)
        signal = lfilter([1, -1], [1, -pole], signal - signal[0])
    return signal


def _draw_noise(length: int, noises: list[Floats], rng: np.random.Generator) -> Floats:
    """Draw recorded noise of about unit size, or coloured noise."""
    if noises and rng.random() < 0.7:
        noise = noises[rng.integers(len(noises))]
        start = rng.integers(len(noise) - length)
        return noise[start : start + length][:: rng.choice([-1, 1])] * float(rng.choice([-1, 1]))
    coloured: Floats = gaussian_filter1d(rng.normal(size=length), rng.uniform(0.3, 3))
    return 0.5 * coloured / float(coloured.std())


def _sine(length: int, hz: float, rng: np.random.Generator) -> Floats:
    return np.sin(2 * np.pi * (hz / FS * np.arange(length) + rng.random()))


def _spread(signal: Floats) -> float:
    return float(np.std(signal[4:] - signal[:-4])) + 1e-12


def _height(signal: Floats) -> float:
    """Return the usual peak-to-peak size of a beat."""
    heights = np.ptp(np.resize(signal, (-(-len(signal) // BLOCK), BLOCK)), axis=1)
    return float(max(np.median(heights), heights.max() / 50, 1e-12))
