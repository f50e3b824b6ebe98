"""Signals that get mistaken for an ECG, to teach and to test that they are refused."""

from collections.abc import Callable

import numpy as np
from scipy.ndimage import gaussian_filter1d

from delineate.arrays import Floats
from delineate.datasets.simulation.shapes import draw_log_uniform

Generator = np.random.Generator


def draw_other_signal(kind: str, duration_s: float, fs: float, rng: Generator) -> Floats:
    """Draw one of `KINDS`, with an SD of about 1.

    >>> draw_other_signal("pulse_wave", 10, 125, np.random.default_rng(0)).shape
    (1250,)
    """
    time_s = np.arange(round(duration_s * fs)) / fs
    signal = KINDS[kind](time_s, fs, rng)
    return signal / float(signal.std() + 1e-12)


def _pulse_wave(time_s: Floats, fs: float, rng: Generator) -> Floats:
    """A finger's pulse or an arterial pressure: an upstroke, a slow fall and a dicrotic wave."""
    beats_s = _draw_heartbeats(time_s[-1], rng)
    pace = min(float(np.median(np.diff(beats_s))) / 0.8, 1.2) ** 0.6
    rise_s, fall_s = rng.uniform(0.025, 0.08) * pace, rng.uniform(0.06, 0.3) * pace
    echo_s, echo_width_s = rng.uniform(0.18, 0.38) * pace, rng.uniform(0.035, 0.11) * pace
    echo, shoulder = rng.uniform(0, 0.6), rng.uniform(0, 0.4) * rng.integers(2)
    signal = np.zeros(len(time_s))
    for beat_s, filling_s in zip(beats_s[1:], np.diff(beats_s), strict=True):
        since_s = time_s - beat_s
        falling = np.exp(-((np.abs(since_s) / fall_s) ** 1.4))
        pulse = np.where(since_s < 0, _bell(since_s, rise_s), falling)
        pulse += echo * _bell(since_s - echo_s, echo_width_s)
        pulse += shoulder * _bell(since_s - 0.4 * echo_s, 0.035)
        signal += pulse * filling_s**0.5 * rng.normal(1, 0.05)
    return _through_pulse_sensor(signal, fs, rng)


def _through_pulse_sensor(signal: Floats, fs: float, rng: Generator) -> Floats:
    """Shape a pulse as sensors do: cheap ones sharpen it, ring after it, and clip it."""
    if rng.random() < 0.3:
        signal = signal - gaussian_filter1d(signal, fs * rng.uniform(0.08, 0.4))
    elif rng.random() < 0.55:
        since_s = np.arange(round(fs)) / fs
        decay = np.exp(-since_s / rng.uniform(0.04, 0.2))
        ringing = decay * np.cos(2 * np.pi * rng.uniform(1.2, 4) * since_s)
        signal = np.convolve(signal - signal.mean(), ringing - decay * ringing.sum() / decay.sum())
        signal = signal[: 1 - len(since_s)]
    elif rng.random() < 0.35:
        signal = np.gradient(signal)
    if rng.random() < 0.4:  # an amplifier that is not linear makes the peaks narrow
        signal = np.exp(rng.uniform(0.1, 0.7) * signal / signal.std())
    if rng.random() < 0.15:
        signal = signal.clip(*np.quantile(signal, [rng.uniform(0, 0.1), rng.uniform(0.9, 1)]))
    return signal


def _ballistocardiogram(time_s: Floats, fs: float, rng: Generator) -> Floats:
    """The recoil of the body at each beat, as a bed or a chair feels it: a swing that dies away."""
    beats_s = _draw_heartbeats(time_s[-1], rng)
    delays_s = (0, *rng.uniform(0.15, 0.45, 2))  # of the ejection's swing, and of two smaller ones
    sizes = (1, *rng.uniform(0, 0.6, 2))
    signal = np.zeros(len(time_s))
    for delay_s, size in zip(delays_s, sizes, strict=True):
        hz, phase = draw_log_uniform(3.5, 14, rng), rng.random()
        rise_s, decay_s = rng.uniform(0.025, 0.08), rng.uniform(0.04, 0.25)
        for beat_s in beats_s:
            since_s = time_s - beat_s - delay_s
            dying = np.exp(-np.abs(since_s) / decay_s)
            envelope = np.where(since_s < 0, _bell(since_s, rise_s), dying)
            swing = envelope * np.sin(2 * np.pi * (hz * since_s + phase))
            signal += size * rng.normal(1, 0.12) * swing
    breathing = rng.uniform(0, 1) * _respiration(time_s, fs, rng)
    recoil: Floats = signal + breathing + rng.uniform(0.01, 0.15) * _band(time_s, fs, 1, 15, rng)
    return recoil


def _heart_sounds(time_s: Floats, fs: float, rng: Generator) -> Floats:
    """Two short vibrations a beat, as a microphone or an accelerometer on the chest gives."""
    beats_s = _draw_heartbeats(time_s[-1], rng)
    systole_s = rng.uniform(0.28, 0.38) * float(np.median(np.diff(beats_s))) ** 0.5
    first_hz = draw_log_uniform(15, 90, rng)
    in_phase = rng.random() < 0.5
    signal = np.zeros(len(time_s))
    for delay_s, hz, size in (
        (0, first_hz, 1),
        (systole_s, first_hz * rng.uniform(1, 1.5), rng.uniform(0.3, 1.2)),
    ):
        width_s, phase = max(rng.uniform(0.01, 0.035), 0.7 / hz), rng.random()
        for beat_s in beats_s:
            since_s = time_s - beat_s - delay_s
            phase = phase if in_phase else rng.random()
            signal += size * _bell(since_s, width_s) * np.sin(2 * np.pi * (hz * since_s + phase))
    return signal


def _respiration(time_s: Floats, fs: float, rng: Generator) -> Floats:
    rate_hz = draw_log_uniform(0.12, 0.8, rng) * (1 + 0.15 * _band(time_s, fs, 0.02, 0.2, rng))
    phase = 2 * np.pi * (np.cumsum(rate_hz) / fs + rng.random())
    breaths: Floats = np.abs(np.sin(phase / 2)) ** rng.uniform(1, 5)
    return breaths


def _emg(time_s: Floats, fs: float, rng: Generator) -> Floats:
    """Muscle noise that comes in bursts, at random or in step with walking."""
    if rng.random() < 0.5:
        effort = np.sin(2 * np.pi * rng.uniform(0.3, 2.5) * time_s)
    else:
        effort = _band(time_s, fs, 0.1, rng.uniform(0.5, 3), rng)
    envelope = rng.uniform(0.02, 0.3) + np.maximum(effort, 0) ** rng.uniform(1, 6)
    bursts: Floats = envelope * _band(time_s, fs, rng.uniform(8, 24), 150, rng)
    return bursts


def _eeg(time_s: Floats, fs: float, rng: Generator) -> Floats:
    """Slow, theta, alpha and beta activity, and now and then blinks."""
    bands_hz = ((0.5, 3), (3, 8), (8, 12), (12, 30))
    sizes = rng.uniform([0.3, 0.1, 0.1, 0.1], [1.5, 0.5, 1.5, 0.5])
    signal = np.zeros(len(time_s))
    for size, (low_hz, high_hz) in zip(sizes, bands_hz, strict=True):
        signal += size * _band(time_s, fs, low_hz, high_hz, rng)
    for blink_s in rng.uniform(0, time_s[-1], int(time_s[-1] * rng.choice([0, 0.6]))):
        signal += rng.uniform(4, 10) * _bell(time_s - blink_s, rng.uniform(0.05, 0.1))
    return signal


def _motion(time_s: Floats, fs: float, rng: Generator) -> Floats:
    """An accelerometer on someone who walks or runs, or who only fidgets."""
    signal = rng.uniform(0.05, 0.5) * _band(time_s, fs, 0.2, rng.uniform(2, 15), rng)
    if rng.random() < 0.7:
        rate_hz = rng.uniform(0.8, 2.8) * (1 + 0.03 * _band(time_s, fs, 0.05, 1, rng))
        phase = 2 * np.pi * np.cumsum(rate_hz) / fs
        for harmonic in range(1, rng.integers(2, 6)):
            size = rng.uniform(0.4, 1) / harmonic**1.5
            signal += size * np.sin(harmonic * phase + rng.uniform(0, 2 * np.pi))
    return signal


def _folded_hum(time_s: Floats, fs: float, rng: Generator) -> Floats:
    """Mains hum that a low sampling rate folded down: a steady tone."""
    tone = np.sin(2 * np.pi * (draw_log_uniform(1, 24, rng) * time_s + rng.random()))
    hum: Floats = tone + draw_log_uniform(0.002, 0.2, rng) * rng.normal(size=len(time_s))
    return hum


def _test_signal(time_s: Floats, fs: float, rng: Generator) -> Floats:
    """A square, sawtooth or triangle wave, as from a signal generator or a counter."""
    phase = (draw_log_uniform(0.3, 4, rng) * time_s + rng.random()) % 1
    shapes = [(phase < rng.uniform(0.2, 0.5)).astype(float), phase, np.abs(phase - 0.5)]
    wave: Floats = shapes[rng.integers(len(shapes))]
    return wave


def _draw_heartbeats(duration_s: float, rng: Generator) -> Floats:
    """Draw the times of beats, steady or as uneven as in AF, from before 0 to beyond the end."""
    rr_s = 60 / draw_log_uniform(42, 160, rng)
    spread = rng.choice([0.02, 0.05, 0.22])
    intervals_s = rr_s * rng.lognormal(0, spread, int(1.3 * duration_s / rr_s) + 6)
    beats_s: Floats = np.cumsum(intervals_s) - rr_s * rng.uniform(2, 3)
    return beats_s


def _band(time_s: Floats, fs: float, low_hz: float, high_hz: float, rng: Generator) -> Floats:
    """Draw noise within a band, with an SD of 1."""
    hz = np.fft.rfftfreq(len(time_s), 1 / fs)
    spectrum = np.fft.rfft(rng.normal(size=len(time_s))) * ((hz >= low_hz) & (hz <= high_hz))
    noise: Floats = np.fft.irfft(spectrum, len(time_s))
    return noise / float(noise.std() + 1e-12)


def _bell(since_s: Floats, width_s: float) -> Floats:
    return np.exp(-((since_s / width_s) ** 2) / 2)


KINDS: dict[str, Callable[[Floats, float, Generator], Floats]] = {
    "pulse_wave": _pulse_wave,
    "ballistocardiogram": _ballistocardiogram,
    "heart_sounds": _heart_sounds,
    "respiration": _respiration,
    "emg": _emg,
    "eeg": _eeg,
    "motion": _motion,
    "folded_hum": _folded_hum,
    "test_signal": _test_signal,
}
