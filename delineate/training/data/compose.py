"""Real waves, recomposed into the rhythms that the databases have little of.

Marked leads are taken apart into P waves and *complexes*: a QRS with its ST segment and T wave.
One of each makes a simulated heart, which beats in a rhythm drawn at random. So the shapes are
real, and every label is known by construction. Heights are shares of the lead's usual complex.
"""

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
_WIDE_S = 0.135  # a longer QRS is wide: 120 ms, and a margin for the error of its marks
_U_WAVE_SHARE = 0.35  # of the hearts that are slow enough to show one
_FASTEST_U_BPM = 90
_BUNDLE_BRANCH_SHARE = 0.35  # of the sinus rhythms: tachycardia with a bundle branch block
_LONG_QT_SHARE, _LONGEST_QT = 0.2, 1.4  # of the complexes; the factor on their ST and T
_OWN_P_SHARE = 0.6  # of the hearts; the others borrow another lead's P wave
_LONG_PR_SHARE = 0.2  # of the hearts under 95 a minute, which get a first-degree block
_FASTEST_WIDE_BPM = 150  # faster, a wide conducted beat could not be told from a ventricular one
_FLUTTER_HEIGHT, _F_WAVE_HEIGHT = (0.03, 0.25), (0.006, 0.12)
_P_HEIGHT = (0.018, 0.5)  # a marked P wave outside this is invisible, or a mistake
# Waves that were marked shorter, or an ST segment marked longer, are not used. In samples:
_SHORTEST_P, _SHORTEST_QRS, _SHORTEST_T, _LONGEST_ST = 12, 8, 0.08 * FS, 0.3 * FS
# A rhythm's share, and its lowest and highest rate.
_RHYTHMS = {
    "af": (0.06, 45, 190),
    "flutter": (0.08, 60, 160),
    "sinus": (0.22, 28, 175),
    "ectopic": (0.1, 50, 125),
    "bigeminy": (0.04, 50, 110),
    "block": (0.11, 55, 110),
    "complete_block": (0.08, 28, 55),
    "junctional": (0.15, 35, 230),
    "ventricular": (0.12, 70, 200),
    "pause": (0.04, 45, 90),
}


@dataclass(frozen=True)
class Parts:
    """Waves cut out of leads, each lead scaled so that its complexes are 1 high."""

    p: list[Floats]
    complexes: list[Complex]


def compose(
    strips: list[Strip], count: int, rng: np.random.Generator, unusual_share: float = 0
) -> list[Strip]:
    """Make `count` new strips from the fully marked waves of `strips`, if they have any.

    Args:
        unusual_share: The share of the sinus rhythms that are made to resemble AF or flutter.
    """
    leads = [parts for parts in map(take_apart, strips) if parts.complexes]
    if not leads or not count:
        return []
    p_waves = [wave for parts in leads for wave in parts.p] or [shapes.draw_p(FS, rng)]
    wide = [beat for parts in leads for beat in parts.complexes if _is_wide(beat)]
    shares = [share for share, _, _ in _RHYTHMS.values()]
    composed = []
    for rhythm in rng.choice(list(_RHYTHMS), count, p=shares).tolist():
        lead = leads[rng.integers(len(leads))]
        heart, bpm = _draw_heart(rhythm, lead, Parts(p_waves, wide), rng)
        if unusual_share and rng.random() < unusual_share:
            heart, bpm = _make_unusual(heart, rhythm, bpm, rng)
        elif rhythm == "sinus" and wide and rng.random() < _BUNDLE_BRANCH_SHARE:
            heart, bpm = _make_fast_and_wide(heart, wide, rng)
        if bpm < _FASTEST_U_BPM and rng.random() < _U_WAVE_SHARE:
            t_wave = heart.narrow.samples[heart.narrow.t_start :]
            heart = replace(heart, u=shapes.draw_u(t_wave, FS, rng))
        composed.append(_draw_strip(heart, rhythm, bpm, rng))
    return composed


def _draw_heart(
    rhythm: str, lead: Parts, shared: Parts, rng: np.random.Generator
) -> tuple[Heart, float]:
    """Return a heart with a lead's own complex, and its rate in beats a minute.

    Args:
        shared: The P waves and the wide complexes of all leads.
    """
    p_waves = lead.p if lead.p and rng.random() < _OWN_P_SHARE else shared.p
    bpm = shapes.draw_log_uniform(*_RHYTHMS[rhythm][1:], rng)

    # The P wave shortens above 100 a minute, and the PR segment above 90.
    p = p_waves[rng.integers(len(p_waves))] * rng.uniform(0.7, 1.5)
    p = shapes.stretch(p, len(p) * min(100 / bpm, 1) ** 0.5)
    long_pr = bpm < 95 and rng.random() < _LONG_PR_SHARE
    delay_s = rng.uniform(0.1, 0.26) if long_pr else 0
    pr_segment_s = rng.uniform(0.015, 0.08) * min(90 / bpm, 1)
    pr_s = len(p) / FS + pr_segment_s + delay_s

    conducted = _vary(lead.complexes[rng.integers(len(lead.complexes))], rng)
    if _is_wide(conducted):
        bpm = min(bpm, _FASTEST_WIDE_BPM)
    heights = _FLUTTER_HEIGHT if rhythm == "flutter" else _F_WAVE_HEIGHT
    atrial = shapes.draw_log_uniform(*heights, rng)
    ventricular = _draw_ventricular(conducted, shared.complexes, rng)
    return Heart(p, conducted, ventricular, pr_s, atrial), bpm


def _is_wide(beat: Complex) -> bool:
    return beat.qrs_end > _WIDE_S * FS


def _draw_strip(heart: Heart, rhythm: str, bpm: float, rng: np.random.Generator) -> Strip:
    """Draw a heart, and label what its rhythm says of the strip's appearance and of its beats."""
    lead, timing = render(heart, rhythm, _SECONDS, FS, bpm, rng)
    is_svt = rhythm == "junctional" and bpm > 120
    borderline = ["svt"] if rhythm == "junctional" and 100 < bpm <= 120 else []
    looks = appearances("svt" if is_svt else rhythm, unknown=["paced", *borderline])
    strip = replace(marked_strip(lead), appearances=looks)

    # A wide complex of LUDB may have been a paced one, so only the timing can make it a V.
    # But paced beats are seldom fast, and a fast one that a P wave leads was conducted.
    conducted = not _is_wide(heart.narrow) or (rhythm == "sinus" and bpm > 95)
    usual_type = "N" if conducted and not is_svt else "Q"
    types = np.full(len(timing.qrs_s), usual_type)
    if timing.premature is not None:
        types[timing.premature] = "S"
    types[timing.wide] = "Q" if rhythm == "ventricular" and bpm < 100 else "V"
    qrs_lengths = np.where(timing.wide, heart.wide.qrs_end, heart.narrow.qrs_end)
    middles = timing.qrs_s * FS + qrs_lengths / 2
    drawn = middles > 0
    drawn[-1:] = False  # the last beat is not drawn: it only ends the interval before it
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


def _make_fast_and_wide(
    heart: Heart, wide: list[Complex], rng: np.random.Generator
) -> tuple[Heart, float]:
    """Make sinus rhythm resemble a ventricular run: wide complexes, and P waves on the T waves."""
    bpm = rng.uniform(95, _FASTEST_WIDE_BPM)
    p = shapes.stretch(heart.p, FS * rng.uniform(0.075, 0.11))
    pr_s = len(p) / FS + rng.uniform(0.02, 0.07)
    return replace(heart, p=p, pr_s=pr_s, narrow=wide[rng.integers(len(wide))]), bpm


def take_apart(strip: Strip) -> Parts:
    """Cut a strip's surely marked P waves and complexes out of it."""
    complexes = _cut_complexes(strip)
    height = np.median([np.abs(beat.samples).max() for beat in complexes] or [0])
    if not height:
        return Parts([], [])
    p_waves = []
    for start, end in zip(*find_runs(strip.allowed == IS_P), strict=True):
        if end - start > _SHORTEST_P:
            wave = _level(strip.signal[start:end]) / height
            if _P_HEIGHT[0] < np.abs(wave).max() < _P_HEIGHT[1]:
                p_waves.append(wave)
    return Parts(p_waves, [replace(beat, samples=beat.samples / height) for beat in complexes])


def _cut_complexes(strip: Strip) -> list[Complex]:
    """Return each QRS with its T wave, where no other wave can lie between the two."""
    qrs_starts, qrs_ends = find_runs(strip.allowed == IS_QRS)
    t_starts, t_ends = find_runs(strip.allowed == IS_T)
    rr_s = float(np.median(np.diff(qrs_starts))) / FS if len(qrs_starts) > 1 else 0.85
    next_t = np.searchsorted(t_starts, qrs_ends)
    complexes = []
    for start, end, t in zip(qrs_starts, qrs_ends, next_t, strict=True):
        if t == len(t_starts):
            break
        t_start, t_end = t_starts[t], t_ends[t]
        whole = end - start > _SHORTEST_QRS and t_end - t_start > _SHORTEST_T
        if not whole or t_start - end >= _LONGEST_ST:
            continue
        if not (strip.allowed[end:t_end] & (IS_P | IS_QRS)).any():
            samples = _level(strip.signal[start:t_end])
            complexes.append(Complex(samples, end - start, t_start - start, rr_s))
    return complexes


def _level(wave: Floats) -> Floats:
    """Subtract the line through a wave's ends, so that it can be laid on any baseline."""
    return wave - np.linspace(wave[0], wave[-1], len(wave))


def _vary(beat: Complex, rng: np.random.Generator) -> Complex:
    """Change the size of the T wave. Now and then, lengthen QT or add a pacing spike."""
    samples = beat.samples.copy()
    t_gain = np.exp(rng.normal(0, 0.55))
    samples *= np.interp(np.arange(len(samples)), [beat.qrs_end - 1, beat.t_start], [1, t_gain])
    if _is_wide(beat) and rng.random() < 0.25:
        samples[1:3] += rng.normal(0, 0.8, 2)
    rr_s = beat.rr_s
    if rng.random() < _LONG_QT_SHARE:  # as if the beat had this QT at a faster rate
        rr_s /= rng.uniform(1, _LONGEST_QT) ** 2
    return replace(beat, samples=samples, rr_s=rr_s)


def _draw_ventricular(narrow: Complex, wide: list[Complex], rng: np.random.Generator) -> Complex:
    """Return a ventricular beat: a real wide one, a drawn one, or the lead's own made wide."""
    kind = rng.random()
    if wide and kind < 0.45:
        beat = wide[rng.integers(len(wide))]
    elif kind < 0.8:
        beat = shapes.draw_complex(FS, True, rng)
    else:
        drawn = shapes.draw_complex(FS, True, rng)
        qrs = shapes.stretch(narrow.samples[: narrow.qrs_end], drawn.qrs_end)
        # Its T wave points away from its QRS, as a ventricular beat's does.
        rest = np.abs(drawn.samples[drawn.qrs_end :]) * -np.sign(qrs.sum())
        beat = replace(drawn, samples=np.concatenate([_level(qrs), rest]))
    gain = rng.choice([-1, 1]) * np.exp(rng.normal(0.1, 0.5))
    return _vary(replace(beat, samples=beat.samples * gain), rng)
