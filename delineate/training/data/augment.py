"""What other patients, devices and electrodes do to a signal.

Signals are at 250 Hz. `distort` first scales a strip so that a beat is 1 from peak to peak, and the
sizes of noise, hum and jumps are in that unit.
"""

from dataclasses import dataclass, replace

import numpy as np
from scipy.ndimage import gaussian_filter1d, map_coordinates
from scipy.signal import lfilter

from delineate.arrays import Floats, divide_up
from delineate.datasets.simulation.shapes import draw_log_uniform
from delineate.datasets.simulation.tremor import draw_tremor
from delineate.preprocess.settings import BLOCK, FS
from delineate.training.data.strips import IS_ISO, IS_P, IS_PAD, IS_T, UNKNOWN, Strip, appearances

LENGTH = 8 * BLOCK  # samples: enough for the local estimates of preprocessing

# Pairs are the least and the most of what is drawn at random.
_NOISE_LEVEL = (0.004, 0.1)  # from a resting ECG to a poor wearable's
_MUSCLE_LEVEL = (0.03, 0.17)  # the SD of heavy muscle noise, in beat heights
_TREMOR_LEVEL = (0.03, 0.6)  # its amplitude
_TREMOR_HIDES = {IS_P: 0.18, IS_T: 0.35}  # the amplitude from which a wave need not be found
_TREMOR_IN_FIBRILLATION = 0.3  # as a share of its chance in other rhythms
_BURST_CHANCE, _BURST_LEVEL = 0.25, (0.05, 0.35)  # about a second of movement
_BREATHING_DEPTH, _BREATHING_HZ = (0, 0.25), (0.1, 0.5)  # breathing changes the beats' height
_DAMAGED_SAMPLES = (8, 600)  # from the shortest gap that is not interpolated, to 2.4 s
_STUCK_MARGIN = 25  # samples beside a stuck stretch, whose waves its jumps may have spoilt
_DROWNING_LEVEL = (0.7, 3)  # so much noise that nobody could mark the waves
_LOW_PASS_SD = (0.5, 1.6)  # samples, of a Gaussian: a cut-off of 66 down to 21 Hz
_HIGH_PASS_HZ = (0.2, 1.2)
_FILTER_CHANCE = 0.6  # of each of those two
_RECORDED_NOISE_CHANCE = 0.7


@dataclass(frozen=True)
class Augmentation:
    """How strips are varied. All but `stretch` are chances, from 0 to 1.

    Attributes:
        stretch: The largest factor by which a strip is played faster or slower.
        mix_leads: Of adding some of a simultaneous lead.
        filter: Of a narrower band.
        noise: Of noise and breathing.
        damage: Of a gap, a stuck value, a jump in gain, hum, coarse steps, or drowning noise.
        invert: Of turning a window upside down.
        muscle: Of heavy muscle noise, through which the beats can still be read.
        tremor: Of a tremor or rhythmic motion, in a strip whose atria are known not to fibrillate.
    """

    stretch: float = 1
    mix_leads: float = 0
    filter: float = 0
    noise: float = 0
    damage: float = 0
    invert: float = 0
    muscle: float = 0
    tremor: float = 0


def crop(strip: Strip, centre: int, stretch: float, rng: np.random.Generator) -> Strip:
    """Cut about eight seconds around a sample, played faster or slower by up to `stretch`."""
    speed = stretch ** rng.triangular(-1, 0, 1)
    span = min(int(LENGTH * speed), len(strip.signal))
    start = int(np.clip(centre - span // 2, 0, len(strip.signal) - span))
    phase = rng.random() * (stretch != 1)  # a fraction of a sample
    places = np.arange(phase, span - 1, speed)[:LENGTH]
    signal = map_coordinates(strip.signal[start : start + span], [places], mode="nearest")
    nearest = start + (places + 0.5).astype(int)
    return replace(strip.part(nearest), signal=signal)


def mix_leads(strip: Strip, other: Strip, rng: np.random.Generator) -> Strip:
    """Look at the heart from between two leads. Where their marks differ, either will do."""
    weight = rng.uniform(-0.9, 0.9) * _slope_size(strip.signal) / _slope_size(other.signal)
    mixed = strip.signal + weight * other.signal
    if _slope_size(mixed) < 0.5 * _slope_size(strip.signal):  # the leads cancel
        return strip
    return replace(strip, signal=mixed, allowed=strip.allowed | other.allowed)


def distort(
    strip: Strip, noises: list[Floats], chances: Augmentation, rng: np.random.Generator
) -> Strip:
    """Filter, add noise, and damage a strip."""
    signal = strip.signal / _beat_height(strip.signal)
    if rng.random() < chances.filter:
        signal = _filter(signal, rng)
    strip = replace(strip, signal=signal)
    if rng.random() < chances.noise:
        strip = _add_noise(strip, noises, rng)
    if chances.muscle and rng.random() < chances.muscle:
        strip = _add_muscle_noise(strip, rng)
    if chances.tremor and rng.random() < _chance_of_tremor(strip, chances):
        strip = _add_tremor(strip, rng)
    if rng.random() < chances.damage:
        strip = _damage(strip, noises, rng)
    return strip


def _add_noise(strip: Strip, noises: list[Floats], rng: np.random.Generator) -> Strip:
    """Add steady noise, sometimes a burst of it, and the swing of breathing."""
    length, noisy = len(strip.signal), strip.noise
    level = draw_log_uniform(*_NOISE_LEVEL, rng)
    signal = strip.signal + level * _draw_noise(length, noises, rng)
    if rng.random() < _BURST_CHANCE:
        from_burst = np.arange(length) / length - rng.random()  # as a share of the strip
        envelope = np.exp(-((from_burst * 10) ** 2))
        signal += rng.uniform(*_BURST_LEVEL) * envelope * _draw_noise(length, noises, rng)
        noisy = noisy or np.nan  # a strip that was clean is no longer known to be
    depth = rng.uniform(*_BREATHING_DEPTH)
    signal *= 1 + depth * _sine(length, rng.uniform(*_BREATHING_HZ), rng)
    return replace(strip, signal=signal, noise=noisy)


def _add_muscle_noise(strip: Strip, rng: np.random.Generator) -> Strip:
    """Add broadband noise of changing size, as an unfiltered limb lead of a tense patient has."""
    white = rng.normal(size=len(strip.signal))
    noise = gaussian_filter1d(white, rng.uniform(0.3, 1.1)) - gaussian_filter1d(white, 4)
    tension = 1 + rng.uniform(0, 0.5) * _sine(len(noise), rng.uniform(0.1, 5), rng)
    level = rng.uniform(*_MUSCLE_LEVEL)
    return replace(strip, signal=strip.signal + level * tension * noise / noise.std())


def _chance_of_tremor(strip: Strip, chances: Augmentation) -> float:
    """Patients in AF tremble too, so that a tremor is no sign of sinus rhythm."""
    if np.isnan(strip.fibrillation):
        return 0
    return chances.tremor * (_TREMOR_IN_FIBRILLATION if strip.fibrillation else 1)


def _add_tremor(strip: Strip, rng: np.random.Generator) -> Strip:
    """Add a tremor. Waves that it hides need no longer be found."""
    level = draw_log_uniform(*_TREMOR_LEVEL, rng)
    signal = strip.signal + level * draw_tremor(len(strip.signal), FS, rng)
    allowed = strip.allowed
    for wave, hiding_level in _TREMOR_HIDES.items():
        if level > hiding_level:
            allowed = np.where(allowed & wave, allowed | IS_ISO, allowed)
    return replace(strip, signal=signal, allowed=allowed)


def _damage(strip: Strip, noises: list[Floats], rng: np.random.Generator) -> Strip:
    """Give a strip one of six faults of a recorder, and change its labels to match."""
    signal, allowed = strip.signal.copy(), strip.allowed.copy()
    start = rng.integers(len(signal))
    part = slice(start, start + rng.integers(*_DAMAGED_SAMPLES))
    match rng.integers(6):
        case 0:  # a gap, bridged as preprocessing would
            allowed[part] = IS_PAD
            signal[part] = np.linspace(signal[part][0], signal[part][-1], len(signal[part]))
        case 1:  # a stuck value that is not taken for a gap
            allowed[max(start - _STUCK_MARGIN, 0) : part.stop + _STUCK_MARGIN] = UNKNOWN
            allowed[part] = IS_ISO
            jump = rng.choice([0, rng.normal(0, 2)])
            signal[part] = signal[start] + jump
        case 2:  # a change of gain, by up to ten times
            signal[start:] *= 10 ** rng.uniform(-1, 1)
        case 3:  # mains hum, a little off its frequency
            hum_hz = rng.choice([50, 60]) + rng.normal(0, 0.15)
            signal += rng.uniform(0, 1.5) * _sine(len(signal), hum_hz, rng)
        case 4:  # a coarse converter, with 20 to 100 steps to a beat
            step = rng.uniform(0.01, 0.05)
            signal = np.round(signal / step) * step
        case 5:  # noise that drowns the waves
            noise = _draw_noise(len(signal), noises, rng)
            signal += rng.uniform(*_DROWNING_LEVEL) * noise / _beat_height(noise)
            allowed = np.where(allowed == IS_PAD, allowed, UNKNOWN)
            has_beats = strip.appearances.get("ventricular_fibrillation") == 0
            looks = {"ventricular_fibrillation": 0.0} if has_beats else {}
            return Strip(signal, allowed, noise=1.0, appearances=looks)
    return replace(strip, signal=signal, allowed=allowed)


def draw_nothing(noises: list[Floats], rng: np.random.Generator) -> Strip:
    """Draw a strip with no heart in it: noise, drift or hum, and half of the time a second one."""
    white = rng.normal(size=LENGTH)
    electrode = _draw_noise(LENGTH, noises, rng)
    random_walk = np.cumsum(rng.normal(size=LENGTH)) / 10
    slow_swing = _sine(LENGTH, draw_log_uniform(0.03, 3, rng), rng)
    hum_hz = rng.choice([50, 60]) + rng.choice([0, rng.normal(0, 0.3)])
    hum = _sine(LENGTH, hum_hz, rng)
    ramp = np.linspace(0, rng.normal(), LENGTH)
    kinds = [white, electrode, random_walk, slow_swing, hum, ramp]
    shares = [0.15, 0.35, 0.15, 0.17, 0.13, 0.05]
    signal = kinds[rng.choice(len(kinds), p=shares)]
    if rng.random() < 0.5:
        gain = 10 ** rng.uniform(-3, 0)
        signal = signal + gain * kinds[rng.integers(len(kinds))]
    return heartless_strip(signal)


def heartless_strip(signal: Floats) -> Strip:
    """Label a signal that holds no ECG."""
    allowed = np.full(len(signal), IS_ISO, np.uint8)
    return Strip(signal, allowed, noise=1.0, appearances=appearances("not_ecg"))


def _filter(signal: Floats, rng: np.random.Generator) -> Floats:
    """Narrow the band, as monitors and watches do."""
    if rng.random() < _FILTER_CHANCE:
        signal = gaussian_filter1d(signal, rng.uniform(*_LOW_PASS_SD))
    if rng.random() < _FILTER_CHANCE:
        pole = np.exp(-2 * np.pi * rng.uniform(*_HIGH_PASS_HZ) / FS)
        signal = lfilter([1, -1], [1, -pole], signal - signal[0])
    return signal


def _draw_noise(length: int, noises: list[Floats], rng: np.random.Generator) -> Floats:
    """Draw recorded noise of about unit size, or coloured noise."""
    if noises and rng.random() < _RECORDED_NOISE_CHANCE:
        noise = noises[rng.integers(len(noises))]
        start = rng.integers(len(noise) - length)
        direction, sign = rng.choice([-1, 1]), float(rng.choice([-1, 1]))
        return noise[start : start + length][::direction] * sign
    coloured: Floats = gaussian_filter1d(rng.normal(size=length), rng.uniform(0.3, 3))
    return 0.5 * coloured / float(coloured.std())


def _sine(length: int, hz: float, rng: np.random.Generator) -> Floats:
    """Draw a sine of amplitude 1, at a random phase."""
    return np.sin(2 * np.pi * (hz / FS * np.arange(length) + rng.random()))


def _slope_size(signal: Floats) -> float:
    """Measure a lead's size by its changes over 16 ms, to which baseline wander adds little."""
    return float(np.std(signal[4:] - signal[:-4])) + 1e-12


def _beat_height(signal: Floats) -> float:
    """Return the usual peak-to-peak size of a beat."""
    seconds = np.resize(signal, (divide_up(len(signal), BLOCK), BLOCK))
    heights = np.ptp(seconds, axis=1)
    # The largest second sets a floor, for a strip that is mostly flat.
    return float(max(np.median(heights), heights.max() / 50, 1e-12))
