"""A heart's waves, drawn in a rhythm."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from delineate.arrays import Floats
from delineate.datasets.records.marked import MarkedLead
from delineate.datasets.simulation import shapes
from delineate.datasets.simulation.rhythms import USUAL_BPM, Timing, draw_timing
from delineate.datasets.simulation.shapes import Complex
from delineate.recording import Recording

_DIASTOLE_S = 0.03  # a T wave ends at least so long before the next complex


@dataclass(frozen=True)
class Heart:
    """The waves of one simulated heart. `atrial` is the height of f or flutter waves."""

    p: Floats
    narrow: Complex
    wide: Complex
    pr_s: float
    atrial: float
    sway: float = 0  # see `draw_timing`
    u: Floats | None = None  # a U wave, which starts as a normal T wave ends


def simulate(
    rhythm: str = "sinus",
    duration_s: float = 30,
    fs: float = 250,
    heart_rate: float | None = None,
    noise: float = 0.01,
    seed: int = 0,
) -> MarkedLead:
    """Simulate a lead in mV, with white noise of the given SD and ten times as much drift.

    The rhythms are sinus, af, flutter, ectopic, bigeminy, block, complete_block, junctional,
    ventricular and pause.

    >>> lead = simulate("af", duration_s=10)
    >>> len(lead.recording), sorted(set(lead.waves["wave"]))
    (2500, ['qrs', 't'])
    """
    rng = np.random.default_rng(seed)
    bpm = heart_rate or USUAL_BPM.get(rhythm, 60)
    pace = min(100 / bpm, 1) ** 0.5  # conduction quickens with the rate
    p = shapes.draw_p(fs * pace, rng)
    narrow, wide = shapes.draw_complex(fs, False, rng), shapes.draw_complex(fs, True, rng)
    atrial = 0.1 if rhythm == "flutter" else 0.04
    heart = Heart(p, narrow, wide, rng.uniform(0.14, 0.18) * pace, atrial)
    lead, _ = render(heart, rhythm, duration_s, fs, bpm, rng)
    time_s = np.arange(len(lead.recording)) / fs
    drift = 10 * np.sin(2 * np.pi * (rng.uniform(0.1, 0.25) * time_s + rng.random()))
    signal = lead.recording.signal + noise * (drift + rng.normal(size=len(time_s)))
    recording = Recording(signal, fs, name=f"simulated_{rhythm}", units="mV")
    return MarkedLead(recording, lead.waves, lead.spans, rhythm)


def render(
    heart: Heart, rhythm: str, duration_s: float, fs: float, bpm: float, rng: np.random.Generator
) -> tuple[MarkedLead, Timing]:
    """Draw a heart's waves in a rhythm. Only whole waves are marked, and no P inside a QRS."""
    length = round(duration_s * fs)
    timing = draw_timing(rhythm, duration_s, bpm, heart.pr_s, heart.sway, rng)
    signal = np.zeros(length)
    if rhythm == "af":
        signal += heart.atrial * shapes.draw_fibrillation(length, fs, rng)
    if timing.flutter_cycle_s:
        signal += heart.atrial * shapes.draw_flutter(length, timing.flutter_cycle_s * fs, rng)
    rows, in_qrs = [], np.zeros(length, bool)

    def add(wave: str | None, start: int, samples: Floats) -> None:
        place = slice(max(start, 0), max(start + len(samples), 0))
        signal[place] += samples[max(-start, 0) :][: len(signal[place])]
        hidden = wave == "p" and in_qrs[place].any()
        in_qrs[place] |= wave == "qrs"
        if wave and not hidden and 0 <= start <= length - len(samples):
            rows.append((wave, start, start + np.abs(samples).argmax(), start + len(samples) - 1))

    complexes = _complexes(heart, timing, fs, rng)
    for (start, qrs, st, t), wide in zip(complexes, timing.wide, strict=False):
        add("qrs", start, qrs)
        add(None, start + len(qrs), st)
        add("t", start + len(qrs) + len(st), t)
        if heart.u is not None and not wide:
            add(None, start + len(qrs) + len(st) + len(t), heart.u)
    for onset_s in timing.p_s:
        add("p", round(onset_s * fs), heart.p)
    waves = pd.DataFrame(rows, columns=["wave", "onset", "peak", "offset"])
    waves = waves.sort_values("onset", ignore_index=True)
    spans = np.array([[waves["onset"].min(), waves["offset"].max()]] if rows else [], float)
    return MarkedLead(Recording(signal, fs), waves, spans.reshape(-1, 2), rhythm), timing


def _complexes(
    heart: Heart, timing: Timing, fs: float, rng: np.random.Generator
) -> list[tuple[int, Floats, Floats, Floats]]:
    """Return each beat's first sample, QRS, ST segment and T wave. QT follows the rate."""
    rr = np.diff(timing.qrs_s)
    usual_s = float(np.median(rr))
    beats = []
    for onset_s, room_s, wide in zip(timing.qrs_s, rr, timing.wide, strict=False):
        shape = heart.wide if wide else heart.narrow
        samples = shape.samples * rng.normal(1, 0.04)
        rest = samples[shape.qrs_end :]
        natural = len(rest) * min(usual_s / shape.rr_s, 1.3) ** 0.6
        length = max(min(natural, (room_s - _DIASTOLE_S) * fs - shape.qrs_end), 0.06 * fs)
        split = int((shape.t_start - shape.qrs_end) * length / len(rest))
        st, t = np.split(shapes.stretch(rest, length), [split])
        beats.append((round(onset_s * fs), samples[: shape.qrs_end], st, t))
    return beats
