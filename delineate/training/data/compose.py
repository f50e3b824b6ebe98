"""Real waves, recomposed into the rhythms that the databases have little of."""

from dataclasses import dataclass, replace

import numpy as np

from delineate.arrays import Floats, find_runs
from delineate.datasets.simulation import shapes
from delineate.datasets.simulation.heart import Heart, render
from delineate.datasets.simulation.shapes import Complex
from delineate.preprocess.settings import FS
from delineate.training.data.strips import (
    IS_P,
    IS_QRS,
    IS_T,
    Strip,
    appearances,
    marked_strip,
    with_beat_types,
)

_SECONDS = 10
_WIDE_S = 0.135
_U_WAVE_SHARE = 0.35  # of the hearts that are slow enough to show one
# A rhythm's share, and its lowest and highest rate.
_RHYTHMS = {
    "af": (0.08, 45, 190),
    "flutter": (0.16, 60, 160),
    "sinus": (0.15, 28, 175),
    "ectopic": (0.1, 50, 125),
    "bigeminy": (0.04, 50, 110),
    "block": (0.11, 55, 110),
    "complete_block": (0.08, 28, 55),
    "junctional": (0.16, 35, 230),
    "ventricular": (0.08, 70, 200),
    "pause": (0.04, 45, 90),
}


@dataclass(frozen=True)
class _Parts:
    """The waves of one lead, scaled so that its complexes are 1 high."""

    p: list[Floats]
    complexes: list[Complex]


def compose(
    strips: list[Strip], count: int, rng: np.random.Generator, unusual_share: float = 0
) -> list[Strip]:
    """Make `count` new strips from the fully marked waves of `strips`, if they have any."""
    leads = [parts for parts in map(_take_apart, strips) if parts.complexes]
    if not leads or not count:
        return []
    p_waves = [wave for parts in leads for wave in parts.p] or [shapes.draw_p(FS, rng)]
    wide = [beat for parts in leads for beat in parts.complexes if beat.qrs_end > _WIDE_S * FS]
    shares = [share for share, _, _ in _RHYTHMS.values()]
    composed = []
    for rhythm in rng.choice(list(_RHYTHMS), count, p=shares):
        parts = leads[rng.integers(len(leads))]
        own = parts.p if parts.p and rng.random() < 0.6 else p_waves
        bpm = float(np.exp(rng.uniform(*np.log(_RHYTHMS[rhythm][1:]))))
        p = own[rng.integers(len(own))] * rng.uniform(0.7, 1.5)
        p = shapes.stretch(p, len(p) * min(100 / bpm, 1) ** 0.5)
        delay_s = rng.uniform(0.1, 0.26) if bpm < 95 and rng.random() < 0.2 else 0
        pr_s = len(p) / FS + rng.uniform(0.015, 0.08) * min(90 / bpm, 1) + delay_s
        narrow = _vary(parts.complexes[rng.integers(len(parts.complexes))], rng)
        if bpm > 150 and narrow.qrs_end > _WIDE_S * FS:
            bpm = 150
        atrial = rng.uniform(*np.log((0.03, 0.25) if rhythm == "flutter" else (0.006, 0.12)))
        heart = Heart(p, narrow, _ectopic(narrow, wide, rng), pr_s, float(np.exp(atrial)))
        if unusual_share and rng.random() < unusual_share:
            heart, bpm = _make_unusual(heart, str(rhythm), bpm, rng)
        if bpm < 85 and rng.random() < _U_WAVE_SHARE:
            heart = replace(heart, u=shapes.draw_u(narrow.samples[narrow.t_start :], FS, rng))
        composed.append(_draw_strip(heart, str(rhythm), bpm, rng))
    return composed


def _draw_strip(heart: Heart, rhythm: str, bpm: float, rng: np.random.Generator) -> Strip:
    """Draw a heart, and label what its rhythm says of the strip's appearance and of its beats."""
    lead, timing = render(heart, rhythm, _SECONDS, FS, bpm, rng)
    is_svt = rhythm == "junctional" and bpm > 120
    borderline = ["svt"] if rhythm == "junctional" and 100 < bpm <= 120 else []
    looks = appearances("svt" if is_svt else rhythm, unknown=["paced", *borderline])
    strip = replace(marked_strip(lead), appearances=looks)

    # A wide complex of LUDB may have been a paced one, so only the timing can make it a V.
    usual_type = "Q" if is_svt or heart.narrow.qrs_end > _WIDE_S * FS else "N"
    types = np.full(len(timing.qrs_s), usual_type)
    if timing.premature is not None:
        types[timing.premature] = "S"
    types[timing.wide] = "Q" if rhythm == "ventricular" and bpm < 100 else "V"
    middles = (
        timing.qrs_s * FS + np.where(timing.wide, heart.wide.qrs_end, heart.narrow.qrs_end) / 2
    )
    drawn = (middles > 0) & (np.arange(len(middles)) < len(middles) - 1)
    return with_beat_types(strip, middles[drawn], types[drawn])


def _make_unusual(
    heart: Heart, rhythm: str, bpm: float, rng: np.random.Generator
) -> tuple[Heart, float]:
    """Make conducted beats resemble AF or flutter: fast, unsteady, with a small and early P."""
    if rhythm not in ("sinus", "ectopic", "bigeminy"):
        return heart, bpm
    bpm = rng.uniform(75, 135)
    p = shapes.stretch(heart.p, FS * rng.uniform(0.06, 0.11))
    p = p * rng.uniform(0.04, 0.16) / np.abs(p).max()
    pr_s = len(p) / FS + rng.uniform(0.04, min(60 / bpm - 0.36, 0.2))
    return replace(heart, p=p, pr_s=pr_s, sway=rng.uniform(0, 0.09)), bpm


def _take_apart(strip: Strip) -> _Parts:
    qrs_starts, qrs_ends = find_runs(strip.allowed == IS_QRS)
    t_starts, t_ends = find_runs(strip.allowed == IS_T)
    rr_s = float(np.median(np.diff(qrs_starts))) / FS if len(qrs_starts) > 1 else 0.85
    complexes = []
    following = np.searchsorted(t_starts, qrs_ends)
    for start, end, t in zip(qrs_starts, qrs_ends, following, strict=True):
        whole = t < len(t_starts) and t_ends[t] - t_starts[t] > 0.08 * FS and end - start > 8
        if (
            whole
            and t_starts[t] - end < 0.3 * FS
            and not (strip.allowed[end : t_ends[t]] & (IS_P | IS_QRS)).any()
        ):
            samples = _level(strip.signal[start : t_ends[t]])
            complexes.append(Complex(samples, end - start, t_starts[t] - start, rr_s))
    height = np.median([np.abs(beat.samples).max() for beat in complexes] or [0])
    if not height:
        return _Parts([], [])
    p_runs = zip(*find_runs(strip.allowed == IS_P), strict=True)
    p_waves = [
        _level(strip.signal[start:end]) / height for start, end in p_runs if end - start > 12
    ]
    return _Parts(
        [wave for wave in p_waves if 0.018 < np.abs(wave).max() < 0.5],
        [replace(beat, samples=beat.samples / height) for beat in complexes],
    )


def _level(wave: Floats) -> Floats:
    return wave - np.linspace(wave[0], wave[-1], len(wave))


def _vary(beat: Complex, rng: np.random.Generator) -> Complex:
    """Change the size of the T wave, and now and then put a pacing spike before the QRS."""
    samples = beat.samples.copy()
    t_gain = np.exp(rng.normal(0.1, 0.45))
    samples *= np.interp(np.arange(len(samples)), [beat.qrs_end - 1, beat.t_start], [1, t_gain])
    if beat.qrs_end > _WIDE_S * FS and rng.random() < 0.25:
        samples[1:3] += rng.normal(0, 0.8, 2)
    return replace(beat, samples=samples)


def _ectopic(narrow: Complex, wide: list[Complex], rng: np.random.Generator) -> Complex:
    """Return a ventricular beat: a real wide one, a drawn one, or the lead's own made wide."""
    kind = rng.random()
    if wide and kind < 0.45:
        beat = wide[rng.integers(len(wide))]
    elif kind < 0.8:
        beat = shapes.draw_complex(FS, True, rng)
    else:
        drawn = shapes.draw_complex(FS, True, rng)
        qrs = shapes.stretch(narrow.samples[: narrow.qrs_end], drawn.qrs_end)
        rest = np.abs(drawn.samples[drawn.qrs_end :]) * -np.sign(qrs.sum())
        beat = replace(drawn, samples=np.concatenate([_level(qrs), rest]))
    gain = rng.choice([-1, 1]) * np.exp(rng.normal(0.1, 0.5))
    return _vary(replace(beat, samples=beat.samples * gain), rng)
