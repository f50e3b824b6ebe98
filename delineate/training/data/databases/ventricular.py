"""Ventricular fibrillation and what resembles it: excerpts of CUDB and VFDB, and drawn ones."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np
from scipy.ndimage import gaussian_filter1d
from scipy.signal import find_peaks

from delineate.arrays import Bools, Floats, Ints, fill_runs
from delineate.datasets import cudb, vfdb
from delineate.datasets.simulation.arrest import (
    draw_agonal_rhythm,
    draw_asystole,
    draw_ventricular_fibrillation,
)
from delineate.preprocess.settings import APPEARANCES, BEAT_TYPES, FS
from delineate.preprocess.time_base import TimeBase
from delineate.rhythm.verdict import Span
from delineate.training.data.strips import (
    IS_ISO,
    IS_PAD,
    IS_QRS,
    UNKNOWN,
    Strip,
    appearances,
    unmarked_strip,
)

_LENGTH = 10 * FS
_SHORTEST = 4 * FS  # a shorter stretch of a rhythm gives no excerpt
_EXCERPTS = 40  # of one rhythm in one record, so that no patient dominates
_SIMULATED_SHARE = 0.1  # of CUDB's excerpts
_ASYSTOLE_SHARE = 0.4  # of the drawn arrests; the others have agonal beats
_WITH_BEATS = ("AFIB", "SVTA", "NOD", "B", "PM", "SBR", "VER")  # VFDB's other rhythms

_CYCLE_S = (0.12, 0.6)  # of a ventricular tachycardia or fibrillation
_ALIKE = 0.75  # the correlation of each cycle with the next, from which the complexes are alike
_SEPARATE_BPM = 170  # faster, like complexes merge into the sine wave of ventricular flutter

_QRS_CORE = 4  # samples to each side of a complex's peak
_NEAR_MARK = np.arange(-15, 16)  # samples around a reference beat that hold that peak
_PACED_SHARE = 0.12  # of the tachycardias and fibrillations, through which a pacemaker fires on


def label_cudb(root: Path, rng: np.random.Generator) -> list[Strip]:
    """Cut excerpts of the train fold with and without ventricular fibrillation, and draw some."""
    strips: list[Strip] = []
    for record in cudb.load("train", root):
        recording = record.read()
        whole = unmarked_strip(recording)
        beats = np.rint(TimeBase.of(recording).to_grid(record.beats)).astype(int)
        with_beats = _mark_complexes(whole, _move_to_sharpest(whole.signal, beats))
        inside = record.ventricular_fibrillation
        edges_s = [0, *(edge for span in inside for edge in (span.start_s, span.end_s)), np.inf]
        outside = [Span(*pair) for pair in zip(edges_s[::2], edges_s[1::2], strict=True)]
        strips += map(_with_fibrillation, _cut_excerpts(whole, inside, rng))
        strips += map(_without_fibrillation, _cut_excerpts(with_beats, outside, rng))
    for _ in range(round(_SIMULATED_SHARE * len(strips))):
        signal = draw_ventricular_fibrillation(_LENGTH, FS, rng)
        strips.append(_with_fibrillation(Strip(signal, np.full(_LENGTH, UNKNOWN, np.uint8))))
    return [_pace_now_and_then(strip, rng) for strip in strips]


def label_vfdb(root: Path, rng: np.random.Generator) -> list[Strip]:
    """Cut excerpts of each marked rhythm from both signals of the train fold."""
    labels = {
        vfdb.FIBRILLATION: _with_fibrillation,
        vfdb.TACHYCARDIA: _label_tachycardia,
        vfdb.ASYSTOLE: _without_fibrillation,
        vfdb.SINUS: _label_sinus,
        _WITH_BEATS: _without_fibrillation,
    }
    strips: list[Strip] = []
    for record in vfdb.load("train", root):
        for recording in record.read_leads().leads.values():
            whole = unmarked_strip(recording)
            for names, label in labels.items():
                strips += map(label, _cut_excerpts(whole, record.spans_of(*names), rng))
    return [_pace_now_and_then(strip, rng) for strip in strips if strip.appearances]


def draw_arrests(count: int, rng: np.random.Generator) -> list[Strip]:
    """Draw the dying heart that does not fibrillate: a flat line, or slow and wide beats."""
    strips = []
    for is_asystole in rng.random(count) < _ASYSTOLE_SHARE:
        if is_asystole:
            flat = Strip(draw_asystole(_LENGTH, FS, rng), np.full(_LENGTH, IS_ISO, np.uint8))
            strips.append(replace(flat, appearances={"ventricular_fibrillation": 0.0}))
        else:
            signal, onsets, offsets = draw_agonal_rhythm(_LENGTH, FS, rng)
            may_be_qrs = fill_runs(onsets - FS // 20, offsets + FS // 20, _LENGTH)
            allowed = np.where(may_be_qrs, UNKNOWN, UNKNOWN - IS_QRS).astype(np.uint8)
            looks = appearances(unknown=["paced", "too_slow", "not_ecg"])
            strips.append(Strip(signal, allowed, appearances=looks))
    return strips


def _cut_excerpts(whole: Strip, spans: Sequence[Span], rng: np.random.Generator) -> Iterator[Strip]:
    """Yield excerpts that lie wholly within the spans, and that are mostly signal."""
    parts = []
    for span in spans:
        start, end = int(span.start_s * FS), int(min(span.end_s * FS, len(whole.signal)))
        firsts = range(start, end - _SHORTEST, 2 * FS)
        parts += [slice(first, min(first + _LENGTH, end)) for first in firsts]
    for index in rng.permutation(len(parts))[:_EXCERPTS]:
        excerpt = whole.part(parts[index])
        if (excerpt.allowed == IS_PAD).mean() < 0.5:
            yield excerpt


def _with_fibrillation(strip: Strip) -> Strip:
    return replace(strip, noise=0.0, appearances=appearances("ventricular_fibrillation"))


def _without_fibrillation(strip: Strip) -> Strip:
    unknown = set(APPEARANCES) - {"ventricular_fibrillation", "too_fast", "too_slow"}
    return replace(strip, appearances=appearances(unknown=unknown))


def _label_sinus(strip: Strip) -> Strip:
    return replace(strip, appearances=appearances(unknown=["svt", "paced"]))


def _label_tachycardia(strip: Strip) -> Strip:
    """Sort VFDB's "VT" by its look, since that mark covers fibrillation too. Model-labelled.

    A strip that is neither fast nor of like complexes is returned without a label.
    """
    bpm, likeness = _measure_cycle(strip.signal)
    if likeness < _ALIKE:
        return _with_fibrillation(strip) if bpm > _SEPARATE_BPM and likeness > 0 else strip
    unknown = ["ventricular_fibrillation"] if bpm > _SEPARATE_BPM else []
    if bpm <= _SEPARATE_BPM:
        strip = _mark_complexes(strip, _find_like_complexes(strip.signal, bpm))
    types = np.full(len(strip.signal), BEAT_TYPES.index("V"), np.int8)
    return replace(strip, noise=0.0, appearances=appearances(unknown=unknown), beat_types=types)


def _find_like_complexes(signal: Floats, bpm: float) -> Ints:
    """Return each cycle's crest, or its trough where those reach further."""
    swings = _remove_drift(signal)
    swings *= np.sign(np.mean(swings**3))
    peaks: Ints = find_peaks(swings, height=swings.std(), distance=0.75 * 60 * FS / bpm)[0]
    return peaks


def _move_to_sharpest(signal: Floats, beats: Ints) -> Ints:
    curvature = gaussian_filter1d(signal, 0.02 * FS, order=2)
    near = np.clip(beats[:, None] + _NEAR_MARK, 0, len(signal) - 1)
    moved: Ints = near[np.arange(len(beats)), np.abs(curvature)[near].argmax(axis=1)]
    return moved


def _mark_complexes(strip: Strip, peaks: Ints) -> Strip:
    """Require a QRS at each peak, and none halfway between two that follow each other fast."""

    def around(places: Ints) -> Bools:
        return fill_runs(places - _QRS_CORE, places + _QRS_CORE, len(allowed))

    allowed = strip.allowed.copy()
    halfway = (peaks[1:] + peaks[:-1]) // 2
    allowed[around(halfway[np.diff(peaks) < _CYCLE_S[1] * FS])] = UNKNOWN - IS_QRS
    allowed[around(peaks)] = IS_QRS
    return replace(strip, allowed=np.where(strip.allowed == IS_PAD, strip.allowed, allowed))


def _pace_now_and_then(strip: Strip, rng: np.random.Generator) -> Strip:
    """Add the spikes of a pacemaker that does not sense a ventricular arrhythmia."""
    is_tachycardia = strip.beat_types is not None
    is_ventricular = is_tachycardia or strip.appearances.get("ventricular_fibrillation")
    if not is_ventricular or rng.random() > _PACED_SHARE:
        return strip
    interval = round(60 * FS / rng.uniform(55, 100))
    spikes = np.zeros(len(strip.signal))
    spikes[rng.integers(interval) :: interval] = rng.choice([-1, 1]) * rng.uniform(2, 12)
    spikes = gaussian_filter1d(spikes, rng.uniform(0.5, 1.5))
    spikes -= rng.uniform(0, 0.6) * np.roll(spikes, 3)  # the amplifier overshoots
    height = np.ptp(np.quantile(strip.signal, [0.1, 0.9]))
    looks = {name: value for name, value in strip.appearances.items() if name != "paced"}
    return replace(strip, signal=strip.signal + height * spikes, appearances=looks)


def _remove_drift(signal: Floats) -> Floats:
    swings: Floats = gaussian_filter1d(signal, 0.01 * FS) - gaussian_filter1d(signal, 0.15 * FS)
    return swings


def _measure_cycle(signal: Floats) -> tuple[float, float]:
    """Return the cycles a minute, and the autocorrelation at that lag, with the drift removed."""
    swings = _remove_drift(signal)
    lags = np.arange(int(_CYCLE_S[0] * FS), int(_CYCLE_S[1] * FS))
    likeness = np.array([np.corrcoef(swings[lag:], swings[:-lag])[0, 1] for lag in lags])
    # Two cycles are as alike as one, so take the first lag that comes near the best.
    near_best = likeness >= likeness.max() - 0.1
    return 60 * FS / lags[near_best.argmax()], float(likeness.max())
