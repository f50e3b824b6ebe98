"""Strips in which the majority misleads: runs of atrial beats, and deep breathing arrhythmia.

The databases have few records of either. These are composed of real waves, so their types are known
by construction.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from delineate.arrays import Bools, Floats
from delineate.datasets.simulation.shapes import Complex, draw_log_uniform, stretch
from delineate.preprocess.settings import FS
from delineate.training.data.compose import take_apart
from delineate.training.data.strips import Strip

_BEATS = 50
_SHORTEST_RR_S = 0.33


class AtrialStrip(NamedTuple):
    """Samples at 250 Hz, the middle of each QRS in seconds, and which beats are ectopic."""

    signal: Floats
    beats_s: Floats
    ectopic: Bools


def compose_atrial_rhythms(
    strips: list[Strip], count: int, rng: np.random.Generator
) -> Iterator[AtrialStrip]:
    """Yield strips of each kind in turn, from the fully marked waves of `strips`."""
    leads = [parts for parts in map(take_apart, strips) if parts.complexes and parts.p]
    kinds = [_draw_runs] * 2 + [_draw_breathing] * 4 + [_draw_pauses]
    for index in range(count):
        lead, other = (leads[choice] for choice in rng.integers(len(leads), size=2))
        rr_s, ectopic = kinds[index % len(kinds)](rng)
        sinus_p = lead.p[rng.integers(len(lead.p))]
        ectopic_p = other.p[rng.integers(len(other.p))] * rng.uniform(-1.2, 1.2)
        beat = lead.complexes[rng.integers(len(lead.complexes))]
        yield _draw_strip(rr_s, ectopic, (sinus_p, ectopic_p), beat, rng)


def _draw_runs(rng: np.random.Generator) -> tuple[Floats, Bools]:
    """Draw sinus beats and runs of atrial ones by turns. A run resets the sinus node."""
    sinus_s = draw_log_uniform(0.7, 2.0, rng)
    atrial_s = max(min(sinus_s * rng.uniform(0.35, 0.75), 1.0), _SHORTEST_RR_S)
    mean_lengths = [draw_log_uniform(1, 8, rng), draw_log_uniform(2, 12, rng)]
    lengths = rng.geometric(1 / np.resize(mean_lengths, 2 * _BEATS))
    ectopic = np.repeat(np.resize([False, True], len(lengths)), lengths)[rng.integers(8) :][:_BEATS]
    after_run = ~ectopic & np.roll(ectopic, 1)
    rr_s = np.where(ectopic, atrial_s, sinus_s * np.where(after_run, rng.uniform(1, 1.35), 1))
    return rr_s * rng.lognormal(0, rng.uniform(0.01, 0.07), _BEATS), ectopic


def _draw_breathing(rng: np.random.Generator) -> tuple[Floats, Bools]:
    """Draw a sinus node that swings by up to a third with each breath, as a child's can."""
    mean_s, depth = draw_log_uniform(0.55, 1.15, rng), rng.uniform(0.12, 0.33)
    beats_a_breath = max(rng.uniform(2.5, 7) / mean_s, 3.7)
    phase = 2 * np.pi * (np.cumsum(rng.lognormal(0, 0.12, _BEATS)) / beats_a_breath + rng.random())
    # Breathing out slows the heart more abruptly than breathing in speeds it up.
    swing = np.sin(phase + rng.uniform(0, 0.7) * np.sin(phase))
    return mean_s * np.exp(depth * swing + rng.normal(0, 0.015, _BEATS)), np.zeros(_BEATS, bool)


def _draw_pauses(rng: np.random.Generator) -> tuple[Floats, Bools]:
    """Draw a sinus node that misses a beat now and then. Unlike a run, it keeps its P wave."""
    missed = rng.random(_BEATS) < draw_log_uniform(0.04, 0.25, rng)
    rr_s = draw_log_uniform(0.6, 1.2, rng) * np.where(missed, rng.uniform(1.6, 2.4), 1)
    return rr_s * rng.lognormal(0, rng.uniform(0.01, 0.04), _BEATS), np.zeros(_BEATS, bool)


def _draw_strip(
    rr_s: Floats,
    ectopic: Bools,
    p_waves: tuple[Floats, Floats],
    beat: Complex,
    rng: np.random.Generator,
) -> AtrialStrip:
    onsets = np.rint((np.cumsum(rr_s) - rr_s[0] + 0.5) * FS).astype(int)
    signal = rng.normal(0, rng.uniform(0.003, 0.02), onsets[-1] + 2 * FS)
    rest = beat.samples[beat.qrs_end :]
    rest = stretch(rest, len(rest) * min(float(np.median(rr_s)) / beat.rr_s, 1.3) ** 0.6)
    qrst = np.concatenate([beat.samples[: beat.qrs_end], rest])[: 2 * FS]
    pr_segments = np.rint(rng.uniform(0.015, 0.09, 2) * FS).astype(int)
    for onset, origin in zip(onsets, ectopic.astype(int), strict=True):
        signal[onset : onset + len(qrst)] += qrst * rng.normal(1, 0.04)
        p_wave, p_end = p_waves[origin][: FS // 4], onset - pr_segments[origin]
        signal[p_end - len(p_wave) : p_end] += p_wave
    return AtrialStrip(signal[: onsets[-1] + FS // 2], (onsets + beat.qrs_end / 2) / FS, ectopic)
